#include "core/recognize/settle.h"

#include <algorithm>

namespace brepair {
namespace {

/// Vertices decide; the chord height settles a tie, which arises where all three lie on a shared border.
double costOf(const Seat& seat) { return seat.miss + 0.05 * seat.sag; }

}  // namespace

void coverWithPlanes(const Survey& survey, double tolerance, Segmentation& segmentation) {
    Grower grower(survey, segmentation);
    for (const int t : survey.bySize)
        if (segmentation.isFree(t)) segmentation.add(grower.growFlat(t, tolerance));
}

void competeForBorders(const Survey& survey, Segmentation& segmentation) {
    std::vector<int> queue(survey.bySize);
    for (size_t head = 0; head < queue.size(); ++head) {
        const int t = queue[head];
        for (int h = 3 * t; h < 3 * t + 3; ++h) {
            const int other = survey.beyond(h);
            if (other < 0 || segmentation.regionOf[other] == segmentation.regionOf[t]) continue;
            const Region& own = segmentation.regions[segmentation.regionOf[t]];
            const Region& rival = segmentation.regions[segmentation.regionOf[other]];
            const double miss = missOf(survey, own.surface, t);
            if (!liesOn(survey, rival.surface, t, std::max(miss, rival.tolerance))) continue;
            if (costOf(seatOf(survey, rival.surface, t)) >= costOf(seatOf(survey, own.surface, t))) continue;
            segmentation.regionOf[t] = segmentation.regionOf[other];
            for (int g = 3 * t; g < 3 * t + 3; ++g)
                if (survey.beyond(g) >= 0) queue.push_back(survey.beyond(g));
        }
    }
    regroup(survey, segmentation);
}

void lower(const Survey& survey, const std::map<int, std::string>& reasons, Segmentation& segmentation) {
    Grower grower(survey, segmentation);
    for (const auto& [region, reason] : reasons) {
        const Region old = segmentation.regions[region];
        for (const int t : old.triangles) segmentation.regionOf[t] = Segmentation::none;
        for (const int t : old.triangles) {
            if (!segmentation.isFree(t)) continue;
            Region flat = old.faceted ? Region{planeOf(survey, t), {t}} : grower.growFlat(t, survey.precision);
            flat.faceted = true;
            flat.note = old.note.empty() ? reason : old.note;
            segmentation.add(std::move(flat));
        }
    }
    regroup(survey, segmentation);
}

}  // namespace brepair
