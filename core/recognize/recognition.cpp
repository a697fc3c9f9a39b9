#include "core/recognize/recognition.h"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <unordered_map>

#include "core/geometry/parallel.h"
#include "core/recognize/growth.h"
#include "core/recognize/overrule.h"

namespace brepair {
namespace {

uint64_t triangleHash(const Mesh& mesh, int t) {
    return hashOf(mesh.corner(t, 0), mesh.corner(t, 1), mesh.corner(t, 2));
}

/// For each triangle, its region in `known`; empty if there is none for one of them.
std::vector<int> labelsFrom(const Recognition& known, const Survey& survey) {
    constexpr size_t mostNew = 1000;  // Each is compared with every triangle that has gone.
    const Mesh& before = known.survey.mesh;
    const Segmentation& regions = known.segmentation;
    std::unordered_map<uint64_t, int> indexOf(2 * before.triangles.size());
    for (int t = 0; t < before.triangleCount(); ++t) indexOf.emplace(triangleHash(before, t), t);
    std::vector<int> labels(survey.areas.size(), Segmentation::none);
    std::vector<char> stays(before.triangles.size());
    std::vector<int> fresh;
    for (int t = 0; t < survey.mesh.triangleCount(); ++t) {
        const auto same = indexOf.find(triangleHash(survey.mesh, t));
        if (same == indexOf.end() || dot(known.survey.normals[same->second], survey.normals[t]) < 0) {
            fresh.push_back(t);
            continue;
        }
        labels[t] = regions.regionOf[same->second];
        stays[same->second] = 1;
    }
    if (fresh.size() > mostNew) return {};
    std::vector<int> gone = indicesWhere(before.triangleCount(), [&](int t) { return stays[t] == 0; });
    for (const int t : fresh) {
        std::vector<int> candidates;
        auto away = [&](int other) { return squaredDistance(before.centroid(other), survey.mesh.centroid(t)); };
        if (!gone.empty()) candidates.push_back(regions.regionOf[std::ranges::min(gone, {}, away)]);
        for (int h = 3 * t; h < 3 * t + 3; ++h)
            if (survey.beyond(h) >= 0 && labels[survey.beyond(h)] != Segmentation::none)
                candidates.push_back(labels[survey.beyond(h)]);
        const auto host = std::ranges::find_if(candidates, [&](int r) {
            return regions.regions[r].faceted || liesOn(survey, regions.regions[r].surface, t, regions.tolerance);
        });
        if (host == candidates.end()) return {};
        labels[t] = *host;
    }
    return labels;
}

}  // namespace

double distanceOf(const Survey& survey, const Region& region) {
    auto distanceAt = [&](int i) {
        const int t = region.triangles[i];
        return std::max(missOf(survey, region.surface, t), sagOf(survey, region.surface, t));
    };
    return region.faceted
               ? 0
               : foldOver(int(region.triangles.size()), distanceAt, [](double a, double b) { return std::max(a, b); });
}

std::string describe(const Recognition& recognition) {
    const ErrorModel& errors = recognition.errors;
    if (!errors.isScan()) return describe(errors);
    const Mesh& mesh = recognition.survey.mesh;
    const Segmentation& segmentation = recognition.segmentation;
    constexpr int mostSamples = 20000;
    int all = 0;
    int within = 0;
    for (int t = 0; t < mesh.triangleCount(); t += 1 + mesh.triangleCount() / mostSamples, ++all) {
        const Region& region = segmentation.regions[segmentation.regionOf[t]];
        within += int(region.faceted || distance(region.surface, mesh.corner(t, 0)) <= errors.noise);
    }
    return fmt::format(
        "{}; {:.0f}% of it is within {:.2g} mm of the surfaces, and details under {:.2g} mm are left out",
        describe(errors), 100.0 * within / all, errors.noise, 2 * errors.grain);
}

Recognition recognize(Mesh mesh, const SegmentOptions& options, const Message_ProgressRange& progress) {
    Recognition made{Survey(std::move(mesh))};
    made.errors = measureErrors(made.survey, options);
    made.segmentation = segment(made.survey, made.errors, options, progress);
    made.decisions = decisionsFor(made.survey, made.segmentation);
    for (const Decision& decision : made.decisions) made.ids.push_back(decision.id.hash);
    made.distances.resize(made.ids.size());
    tbb::parallel_for(size_t(0), made.ids.size(),
                      [&](size_t r) { made.distances[r] = distanceOf(made.survey, made.segmentation.regions[r]); });
    return made;
}

std::optional<Recognition> carryOver(const Recognition& known, Mesh mesh) {
    Recognition made{Survey(std::move(mesh), known.survey), known.errors, known.segmentation};
    const std::vector<int> labels = made.segmentation.regionOf = labelsFrom(known, made.survey);
    if (labels.empty()) return {};
    regroup(made.survey, made.segmentation);
    std::vector<const Decision*> before;
    for (const Region& region : made.segmentation.regions)
        before.push_back(&known.decisions[labels[region.triangles.front()]]);
    made.decisions = decisionsFor(made.survey, made.segmentation, before);
    for (size_t r = 0; r < before.size(); ++r) {
        // Of a region that has fallen apart, the largest piece comes first.
        made.ids.push_back((r > 0 && before[r] == before[r - 1] ? made.decisions[r].id : before[r]->id).hash);
        made.distances.push_back(made.decisions[r].id == before[r]->id
                                     ? known.distances[before[r] - known.decisions.data()]
                                     : distanceOf(made.survey, made.segmentation.regions[r]));
    }
    return made;
}

}  // namespace brepair
