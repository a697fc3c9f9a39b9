#include "core/stitch/stitch.h"

#include "core/stitch/seams.h"

namespace brepair::stitching {

Stitching stitch(const BorderSet& borders, const StitchOptions& options, const Overrides& overrides,
                 const Message_ProgressRange& progress, std::shared_ptr<const FirstRound>* memory) {
    Outline outline(borders);
    StitchLog log = mergeBorders(outline, options, overrides, progress, memory);
    Stitching result{.stretches = outline.stretches(),
                     .splits = outline.splits(),
                     .tolerance = log.tolerance,
                     .gaps = std::move(log.gaps),
                     .unapplied = std::move(log.unapplied)};
    recordSeams(outline, log.meetings, overrides, result);
    for (int p = 0; p < outline.pointCount(); ++p) result.positions.push_back(outline.position(p));
    for (int c = 0; c < borders.componentCount; ++c) result.turned.push_back(outline.sides().find(c).turned);
    return result;
}

}  // namespace brepair::stitching
