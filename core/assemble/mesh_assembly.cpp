#include "core/assemble/mesh_assembly.h"

#include <Message_ProgressScope.hxx>

#include <algorithm>
#include <map>
#include <utility>

#include "core/assemble/mesh_layout.h"
#include "core/assemble/remedies.h"
#include "core/geometry/errors.h"
#include "core/recognize/settle.h"

namespace brepair {
namespace {

/// The least trusted region at a failure that can still be lowered; none if there is none.
int culpritOf(const Assembly::Failure& failure, const Layout& layout, const Segmentation& segmentation) {
    const auto& regions = segmentation.regions;
    std::vector<int> suspects{failure.patch};
    for (const int b : failure.borders)
        suspects.insert(suspects.end(), {layout.borders[b].left, layout.borders[b].right});
    std::erase_if(suspects,
                  [&](int r) { return r == Layout::none || (regions[r].faceted && regions[r].triangles.size() == 1); });
    if (suspects.empty()) return Layout::none;
    return std::ranges::min(suspects, {}, [&](int r) {
        const bool exact = regions[r].tolerance <= 2 * segmentation.noise && !regions[r].surface.spline;
        // Lowering a flat changes no geometry, so it comes last.
        return std::pair(regions[r].surface.kind == SurfaceKind::Plane ? 2 : int(exact), regions[r].triangles.size());
    });
}

}  // namespace

MeshAssembly assembleMesh(const Survey& survey, Segmentation segmentation, const Message_ProgressRange& progress) {
    std::map<int, std::string> toLower;
    for (int r = 0; r < int(segmentation.regions.size()); ++r)
        if (Region& region = segmentation.regions[r]; std::exchange(region.faceted, false))
            toLower.emplace(r, "");
        else if (region.rejections > (region.surface.spline ? 0 : 1))
            toLower.emplace(r, "its face was invalid in the written file");
    Remedies remedies;
    Message_ProgressScope scope(progress, "Building faces", 1, true);
    for (;; scope.Next()) {
        if (!scope.More()) throw Cancelled();
        lower(survey, std::exchange(toLower, {}), segmentation);
        Layout layout = layoutOf(survey, segmentation);
        remedies.apply(layout);
        Assembly assembly = assemble(layout);
        bool again = false;
        for (const Assembly::Failure& failure : assembly.failures) {
            if (remedies.answer(failure, layout))
                again = true;
            else if (const int culprit = culpritOf(failure, layout, segmentation); culprit != Layout::none)
                toLower.emplace(culprit, failure.reason);
            else
                again |= remedies.pin(failure.patch, layout);
        }
        if (!again && toLower.empty()) return {std::move(assembly), std::move(segmentation)};
    }
}

}  // namespace brepair
