#include "core/stitch/gaps.h"

#include <algorithm>

#include "core/geometry/collect.h"

namespace brepair::stitching {
namespace {

/// A round serves this share of the cracked loops; the rest, which may be holes, are surveyed again after it.
constexpr double servedShare = 0.9;
/// The tolerance over the typical gap. Gaps of twice the tolerance close, which takes in the tail of the cluster.
constexpr double headroom = 1.5;
/// A guess at the other side of a gap is worth following if it is this many times nearer than the search may go.
constexpr double closeGuess = 8;

}  // namespace

double quantile(std::vector<double>& values, double share) {
    const auto chosen = values.begin() + long(std::ceil(share * double(values.size()))) - 1;
    std::nth_element(values.begin(), chosen, values.end());
    return *chosen;
}

BoxTree treeOf(const Borders& borders, std::span<const int> stretches) {
    std::vector<Box> boxes;
    boxes.reserve(stretches.size());
    for (const int stretch : stretches) boxes.push_back(borders.boxOf(stretch));
    return BoxTree(boxes);
}

std::vector<Gap> measureGaps(const Borders& borders, std::span<const int> from, std::span<const int> to,
                             const Borders::Search& search) {
    const BoxTree tree = treeOf(borders, to);
    // Until the end, `across` is an index into `to`.
    auto all = collect<Gap>(int(from.size()), 1024, [&](int i, std::vector<Gap>& gaps) {
        const int stretch = from[i];
        const Borders::Search own{search.asked ? search.limit : std::min(search.limit, borders.widestCrackAt(stretch)),
                                  search.asked};
        const double none = own.limit * own.limit;
        const Vec3 middle = borders.middleOf(stretch);
        auto measure = [&](int j) {
            return to[j] == stretch ? none : std::min(none, borders.squaredOffset(stretch, to[j], own));
        };
        // Along a crack the next stretch faces the next one across, and that bounds the search from the start.
        BoxTree::Nearest nearest{-1, none};
        auto consider = [&](int j) {
            if (const double squared = measure(j); squared < nearest.squaredDistance) nearest = {j, squared};
        };
        if (!gaps.empty() && gaps.back().across >= 0)
            for (const int j : {gaps.back().across - 1, gaps.back().across + 1})
                if (j >= 0 && j < int(to.size())) consider(j);
        if (nearest.index < 0 || nearest.squaredDistance > none / closeGuess / closeGuess) {
            nearest = tree.nearest(middle, measure);
        } else {
            const double reach = std::sqrt(nearest.squaredDistance);
            tree.forEachOverlap(Box{middle, middle}.grown(reach), consider);
        }
        gaps.emplace_back();
        if (nearest.squaredDistance < none)
            gaps.back() = {nearest.index, borders.widthBetween(stretch, to[nearest.index], own)};
    });
    for (Gap& gap : all)
        if (gap.across >= 0) gap.across = to[gap.across];
    return all;
}

GapSurvey surveyGaps(const Borders& borders, double size, double tried) {
    GapSurvey survey;
    const std::vector<int> open = borders.openStretches();
    if (open.empty()) return survey;
    const std::vector<Gap> gaps = measureGaps(borders, open, open, {widestCrackShare * size});
    Loops loops{borders.openLoops(), std::vector<int>(borders.stretchCount(), -1),
                std::vector<Gap>(borders.stretchCount())};
    for (size_t i = 0; i < open.size(); ++i) {
        loops.gaps[open[i]] = gaps[i];
        if (gaps[i].across >= 0) survey.widths.push_back(gaps[i].width);
    }
    for (int loop = 0; loop < int(loops.all.size()); ++loop)
        for (const int stretch : loops.all[loop]) loops.loopOf[stretch] = loop;

    std::vector<double> widths;
    std::vector<int> cracked;
    for (int loop = 0; loop < int(loops.all.size()); ++loop) {
        const double width = borders.crackWidth(loops, loop);
        if (width == Box::huge || width <= tried) continue;
        widths.push_back(width);
        cracked.insert(cracked.end(), loops.all[loop].begin(), loops.all[loop].end());
    }
    if (widths.empty()) return survey;
    survey.tolerance = headroom * quantile(widths, servedShare);
    survey.stretches = borders.startsAmong(std::move(cracked));
    return survey;
}

}  // namespace brepair::stitching
