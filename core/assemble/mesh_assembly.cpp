#include "core/assemble/mesh_assembly.h"

#include <Message_ProgressScope.hxx>

#include <tbb/parallel_for.h>

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "core/assemble/mesh_layout.h"
#include "core/assemble/remedies.h"
#include "core/assemble/tessellable.h"
#include "core/geometry/errors.h"
#include "core/geometry/parallel.h"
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

/// Of the patches that are free-form or had an edge led aside, those that cannot be tessellated. Their faces are valid,
/// so they are not worth lowering.
std::vector<int> findUntessellable(const Layout& layout, const Assembly& assembly, double size) {
    constexpr double usualDeflection = 1e-4;  // As a share of the part's size.
    std::vector<char> fails(layout.patches.size());
    tbb::parallel_for(0, int(fails.size()), [&](int patch) {
        if (!layout.patches[patch].surface.spline &&
            std::ranges::count(layout.grazes, patch, &Layout::Graze::patch) == 0)
            return;
        fails[patch] = char(!std::ranges::all_of(assembly.facesOfPatch[patch], [&](const TopoDS_Face& face) {
            // Remedies cost a free-form face no gap, so it is worth a second trial.
            return isTessellable(face, usualDeflection * size) &&
                   (!layout.patches[patch].pliant || isTessellable(face, usualDeflection * size / 2));
        }));
    });
    return indicesWhere(int(fails.size()), [&](int patch) { return fails[patch] != 0; });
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
    std::optional<Layout> plain;  // Before the remedies.
    Message_ProgressScope scope(progress, "Building faces", 1, true);
    for (;; scope.Next()) {
        if (!scope.More()) throw Cancelled();
        if (!plain || !toLower.empty()) {
            lower(survey, std::exchange(toLower, {}), segmentation);
            plain = layoutOf(survey, segmentation);
        }
        Layout layout = *plain;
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
        for (const Layout::Graze& touch : assembly.touches) again |= remedies.part(touch, layout);
        if (again || !toLower.empty()) continue;
        std::vector<int> untessellable = findUntessellable(layout, assembly, survey.size);
        for (const int patch : untessellable) again |= remedies.answerTessellation(patch, layout);
        if (!again) return {std::move(assembly), std::move(segmentation), std::move(untessellable), std::move(layout)};
    }
}

}  // namespace brepair
