#include "core/recognize/freeform.h"

#include <Message_ProgressScope.hxx>

#include <tbb/parallel_for.h>

#include <algorithm>
#include <deque>
#include <numeric>
#include <unordered_map>

#include "core/geometry/errors.h"
#include "core/recognize/division.h"
#include "core/recognize/growth.h"
#include "core/recognize/misfits.h"
#include "core/recognize/rolling_ball.h"
#include "core/recognize/swept.h"

namespace brepair {
namespace {

bool isOrganic(const Survey& survey, const std::vector<Zone>& zones) {
    constexpr double most = 0.75;
    double free = 0;
    for (const Zone& zone : zones)
        for (const int t : zone.triangles) free += survey.areas[t];
    return free > most * std::reduce(survey.areas.begin(), survey.areas.end());
}

/// How high a smooth surface stands over the coarser triangles of a zone, by the angles between them.
double sagWithin(const Survey& survey, std::vector<int> triangles) {
    std::ranges::sort(triangles);
    std::vector<double> sags{0};
    for (const int t : triangles) {
        for (int h = 3 * t; h < 3 * t + 3; ++h) {
            const int other = survey.beyond(h);
            if (other < t || !survey.isSmooth(h) || !std::ranges::binary_search(triangles, other)) continue;
            const double depth = 2 * std::min(survey.areas[t], survey.areas[other]) / (survey.length(h) + 1e-30);
            sags.push_back(survey.bends[h] * depth / 8);
        }
    }
    const auto high = sags.begin() + std::ssize(sags) * 19 / 20;
    std::ranges::nth_element(sags, high);
    return *high;
}

class ZoneCover {
public:
    ZoneCover(const Survey& survey, const Segmentation& segmentation, const SplineLimits& limits, const Zone& zone,
              Message_ProgressScope& scope)
        : survey_(survey),
          segmentation_(segmentation),
          limits_(limits),
          sweptLimits_(limits),
          scope_(scope),
          scratch_(survey.areas.size()) {
        // Small round faces are divided by angle, and so do not show how high the exporter lets a chord be.
        const double own = sagWithin(survey, zone.triangles);
        limits_.sag = std::max(limits.sag, std::min(5 * own, 3e-3 * survey.size));
        // Nothing but this limit keeps a profile from swinging between its points.
        sweptLimits_.sag = std::max(limits.sag, std::min(2 * own, limits_.sag));
    }

    std::deque<Region> cover(const Zone& zone) {
        for (const std::vector<int>& piece : splitAtCreases(survey_, zone.triangles, scratch_))
            coverBlendsFirst({piece, zone.axes});
        return std::move(regions_);
    }

private:
    void keep(Region region) {
        regions_.push_back(std::move(region));
        for (const int t : regions_.back().triangles) fitted_[t] = &regions_.back().surface;
    }

    const Surface* surfaceAt(int t) const {
        if (!segmentation_.isFree(t)) return &segmentation_.regions[segmentation_.regionOf[t]].surface;
        const auto found = fitted_.find(t);
        return found == fitted_.end() ? nullptr : found->second;
    }

    void coverBlendsFirst(Zone zone) {
        if (segmentation_.limit.passed()) return divide(zone);
        std::vector<Region> blends = fitRollingBall(survey_, zone.triangles, limits_, surfaceAt_);
        if (blends.empty()) return divide(zone);
        for (Region& blend : blends) keep(std::move(blend));
        std::erase_if(zone.triangles, [&](int t) { return fitted_.contains(t); });
        for (const std::vector<int>& rest : piecesOf(survey_, zone.triangles, scratch_))
            coverBlendsFirst({rest, zone.axes});
    }

    void divide(const Zone& zone) {
        const std::vector<int>& triangles = zone.triangles;
        constexpr size_t mostTriangles = 2000;  // A larger patch would need more poles than a fit may have.
        constexpr size_t fewestToHalve = 4;
        if (scope_.UserBreak()) return;
        if (segmentation_.limit.passed())
            return regions_.push_back({{}, triangles, segmentation_.noise, true, "the time limit passed"});
        auto meets = [&](const Region& region) { return meetsNeighbours(survey_, segmentation_, region); };
        std::vector<Region> swept = fitSwept(survey_, zone, sweptLimits_, segmentation_.noise);
        if (!swept.empty() && std::ranges::all_of(swept, meets)) {
            for (Region& region : swept) keep(std::move(region));
        } else if (auto patch = triangles.size() <= mostTriangles
                                    ? fitSplinePatch(survey_, triangles, limits_, surfaceAt_)
                                    : std::nullopt) {
            keep(std::move(*patch));
        } else if (triangles.size() < fewestToHalve) {
            regions_.push_back({{}, triangles, segmentation_.noise, true});
        } else {
            for (const std::vector<int>& half : halve(survey_, triangles, scratch_)) divide({half, zone.axes});
        }
    }

    const Survey& survey_;
    const Segmentation& segmentation_;
    SplineLimits limits_;
    SplineLimits sweptLimits_;
    Message_ProgressScope& scope_;
    Marks scratch_;
    std::deque<Region> regions_;
    std::unordered_map<int, const Surface*> fitted_;
    SurfaceAt surfaceAt_ = [this](int t) { return surfaceAt(t); };
};

}  // namespace

void coverZones(const Survey& survey, const std::vector<Zone>& zones, double chord, double limit,
                Segmentation& segmentation, const Message_ProgressRange& progress) {
    Message_ProgressScope scope(progress, "Fitting free-form faces", 1);
    const double aim = std::min(std::max(segmentation.noise, 4e-6 * survey.size), segmentation.tolerance);
    const double sag = chord > 0 ? std::max(chord, 6.5e-4 * survey.size) : 2e-3 * survey.size;
    SplineLimits limits{aim, std::max(aim, segmentation.tolerance / 3), sag};
    if (isOrganic(survey, zones)) {
        // No design lies behind its finest detail, so faces need follow it no better than its own triangles do.
        segmentation.tolerance = std::min(std::max(segmentation.tolerance, 1e-3 * survey.size), limit);
        limits = {segmentation.tolerance / 4, segmentation.tolerance / 2, 3e-3 * survey.size};
    }
    // A face is yet to be bent to its neighbours, and bulges between the points that are tried.
    constexpr double reserve = 0.8;
    limits.deviation = reserve * segmentation.deviation;
    for (const Zone& zone : zones)
        for (const int t : zone.triangles) segmentation.regionOf[t] = Segmentation::none;
    std::vector<std::deque<Region>> covers(zones.size());
    tbb::parallel_for(size_t(0), zones.size(), [&](size_t z) {
        covers[z] = ZoneCover(survey, segmentation, limits, zones[z], scope).cover(zones[z]);
    });
    if (scope.UserBreak()) throw Cancelled();
    for (std::deque<Region>& cover : covers)
        for (Region& region : cover) segmentation.add(std::move(region));
    regroup(survey, segmentation);
}

}  // namespace brepair
