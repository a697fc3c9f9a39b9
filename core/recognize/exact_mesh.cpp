#include "core/recognize/exact_mesh.h"

#include <Message_ProgressScope.hxx>

#include <tbb/parallel_for.h>

#include <algorithm>
#include <deque>

#include "core/geometry/errors.h"
#include "core/geometry/parallel.h"
#include "core/mesh/shells.h"
#include "core/recognize/blends.h"
#include "core/recognize/contest.h"
#include "core/recognize/freeform.h"
#include "core/recognize/helical.h"
#include "core/recognize/merge.h"
#include "core/recognize/prisms.h"
#include "core/recognize/settle.h"
#include "core/recognize/strays.h"

namespace brepair {
namespace {

/// One shell while its regions are found, or all of a mesh.
struct Body {
    const Survey& survey;
    Segmentation segmentation;
    Fineness fineness;
    bool gained = false;  ///< In the last contest.
};

/// Takes a step on each body in parallel. All come from one exporter, so each then learns how fine the others are.
template <class Step>
void forEach(std::vector<Body>& bodies, const Step& step) {
    tbb::parallel_for(size_t(0), bodies.size(), [&](size_t b) { step(bodies[b]); });
    Fineness all;
    for (const Body& body : bodies)
        all = {std::max(all.step, body.fineness.step), std::max(all.sag, body.fineness.sag)};
    for (Body& body : bodies) body.fineness = all;
}

/// First what fits as exactly as the mesh's noise allows, then at wider tolerances what strays have spoilt.
void findSimpleSurfaces(const ErrorModel& errors, std::vector<Body>& bodies, const Message_ProgressRange& progress) {
    Message_ProgressScope scope(progress, "Recognising surfaces", 1, true);
    for (double tolerance = errors.noise;; tolerance = std::min(8 * tolerance, errors.stray), scope.Next()) {
        if (!scope.More()) throw Cancelled();
        const bool strict = tolerance == errors.noise;
        auto contest = [&](Body& body) {
            body.gained = holdContest(body.survey, tolerance, strict, body.segmentation, body.fineness);
        };
        forEach(bodies, contest);
        // What the first contest leaves is hemmed in by known faces, and so gives cleaner seeds.
        const bool again = strict && std::ranges::any_of(bodies, &Body::gained);
        forEach(bodies, [&](Body& body) {
            if (again) contest(body);
            mergeAlike(body.survey, body.segmentation);
            refitSimplest(body.survey, body.segmentation);
            extendOverStrays(body.survey, body.fineness, body.segmentation);
        });
        if (2 * tolerance >= errors.stray) return;
    }
}

/// Gives every triangle that the simple surfaces have left a region.
void coverTheRest(const SegmentOptions& options, Body& body, const Message_ProgressRange& progress) {
    auto& [survey, segmentation, fineness, gained] = body;
    const double limit = std::min(options.tolerance.value_or(Box::huge), segmentation.deviation);
    coverWithPlanes(
        survey,
        options.mending.shifts.empty() ? segmentation.noise : std::max(segmentation.noise, segmentation.slight / 2),
        segmentation);
    double depth = 0;
    if (!options.limit.passed()) {
        competeForBorders(survey, segmentation);
        mergeAlike(survey, segmentation);
        refitSimplest(survey, segmentation);
        settleSmallFaces(survey, fineness, segmentation);
        depth = roundOffPrisms(survey, limit, segmentation);
    }
    coverZones(survey, findZones(survey, fineness, segmentation),
               fineness.step > 0 ? std::max(3 * fineness.sag, 1e-30) : 0, limit, segmentation, progress);
    absorbSlivers(survey, segmentation);
    // A vertex that lies under its surface is further still from the edge in which two surfaces meet.
    segmentation.tolerance = std::max(segmentation.tolerance, std::min(2 * depth, limit));
    absorbPrismSlivers(survey, depth, segmentation);
}

}  // namespace

void segmentExactMesh(const Survey& survey, const ErrorModel& errors, const SegmentOptions& options,
                      Segmentation& whole, const Message_ProgressRange& progress) {
    auto emptyFor = [&](const Survey& own) {
        return Segmentation{{},
                            std::vector<int>(own.areas.size(), Segmentation::none),
                            errors.noise,
                            errors.stray,
                            errors.slight,
                            errors.deviation,
                            options.limit};
    };
    std::vector<MeshShell> shells = options.together ? std::vector<MeshShell>() : shellsOf(survey.mesh, survey.twins);
    // Every narrow strip of a thread fits some cone, so the helical faces are taken out first.
    HelicalFaces helical = findHelicalFaces(survey, errors.stray);
    for (Region& region : helical.regions) whole.add(std::move(region));
    if (!whole.regions.empty()) {
        if (shells.empty()) shells.push_back({indicesWhere(survey.mesh.triangleCount(), [](int) { return true; })});
        for (MeshShell& shell : shells) std::erase_if(shell.triangles, [&](int t) { return !whole.isFree(t); });
        std::erase_if(shells, [](const MeshShell& shell) { return shell.triangles.empty(); });
        if (shells.empty()) return;
    } else if (shells.size() == 1) {
        shells.clear();
    }
    std::deque<Survey> surveys;
    std::vector<Body> bodies;
    for (MeshShell& shell : shells) {
        std::ranges::sort(shell.triangles);
        Survey& own = surveys.emplace_back(subMeshOf(survey.mesh, shell.triangles), survey);
        for (int h = 0; h < own.halfEdgeCount(); ++h)
            own.creased[h] = survey.creased[3 * shell.triangles[h / 3] + h % 3];
        bodies.push_back({own, emptyFor(own)});
    }
    if (shells.empty()) bodies.push_back({survey, whole});

    Message_ProgressScope scope(progress, nullptr, 2 * double(bodies.size()));
    findSimpleSurfaces(errors, bodies, scope.Next(double(bodies.size())));
    std::vector<Message_ProgressRange> ranges(bodies.size());
    for (Message_ProgressRange& range : ranges) range = scope.Next();
    forEach(bodies, [&](Body& body) { coverTheRest(options, body, ranges[&body - bodies.data()]); });
    if (shells.empty()) whole = std::move(bodies.front().segmentation);
    for (size_t s = 0; s < shells.size(); ++s) {
        whole.tolerance = std::max(whole.tolerance, bodies[s].segmentation.tolerance);
        for (Region& region : bodies[s].segmentation.regions) {
            for (int& t : region.triangles) t = shells[s].triangles[t];
            whole.add(std::move(region));
        }
    }
    for (const Surface& cylinder : helical.cylinders) uniteOn(survey, cylinder, errors.stray, whole);
}

}  // namespace brepair
