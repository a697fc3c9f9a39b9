#include "core/assemble/mesh_assembly.h"

#include <Message_ProgressScope.hxx>

#include <algorithm>
#include <map>
#include <utility>

#include "core/assemble/mesh_layout.h"
#include "core/decisions/decision_id.h"
#include "core/geometry/errors.h"
#include "core/recognize/settle.h"

namespace brepair {
namespace {

using Hold = Layout::Hold;

/// Names a border by its first edge, so that it is known again when the regions are numbered anew.
uint64_t keyOf(const Layout::Border& border) { return scramble(hashOf(border.guide[0])) + hashOf(border.guide[1]); }

/// Answers each failure with the least that may cure it: first its edges are held nearer to the mesh, whose own
/// borders are sound; then the least trusted region at the place is lowered.
class Remedies {
public:
    explicit Remedies(const Segmentation& segmentation) : segmentation_(segmentation) {}

    void applyHolds(Layout& layout) const {
        for (Layout::Border& border : layout.borders)
            if (const auto found = holds_.find(keyOf(border)); found != holds_.end())
                border.hold = std::max(border.hold, found->second);
    }

    /// \returns whether there is anything left to try.
    bool answer(const Assembly::Failure& failure, const Layout& layout, std::map<int, std::string>& toLower) {
        std::vector<int> borders = failure.borders;
        for (int b = 0; failure.borders.empty() && b < int(layout.borders.size()); ++b)
            if (layout.borders[b].left == failure.patch || layout.borders[b].right == failure.patch)
                borders.push_back(b);
        if (!failure.apart && tighten(borders, layout)) return true;

        std::vector<int> suspects{failure.patch};
        for (const int b : failure.borders)
            suspects.insert(suspects.end(), {layout.borders[b].left, layout.borders[b].right});
        std::erase_if(suspects, [&](int r) { return r == Layout::none || isLowest(segmentation_.regions[r]); });
        if (suspects.empty()) return false;
        toLower.emplace(std::ranges::min(suspects, {}, [&](int r) { return trustIn(segmentation_.regions[r]); }),
                        failure.reason);
        return true;
    }

private:
    static bool isLowest(const Region& region) { return region.faceted && region.triangles.size() == 1; }

    /// Lowering a flat changes no geometry, so it comes last.
    std::pair<int, size_t> trustIn(const Region& region) const {
        const bool flat = region.surface.kind == SurfaceKind::Plane;
        return {flat ? 2 : int(region.tolerance <= 2 * segmentation_.noise && !region.surface.spline),
                region.triangles.size()};
    }

    bool tighten(const std::vector<int>& borders, const Layout& layout) {
        bool any = false;
        for (const int b : borders) {
            const Layout::Border& border = layout.borders[b];
            if (border.hold == Hold::Straight) continue;
            holds_[keyOf(border)] = border.hold == Hold::Free ? Hold::Close : Hold::Straight;
            any = true;
        }
        return any;
    }

    const Segmentation& segmentation_;
    std::map<uint64_t, Hold> holds_;
};

}  // namespace

MeshAssembly assembleMesh(const Survey& survey, Segmentation segmentation, const Message_ProgressRange& progress) {
    std::map<int, std::string> toLower;
    for (int r = 0; r < int(segmentation.regions.size()); ++r)
        if (Region& region = segmentation.regions[r]; std::exchange(region.faceted, false))
            toLower.emplace(r, "");
        else if (region.rejections > (region.surface.spline ? 0 : 1))
            toLower.emplace(r, "its face was invalid in the written file");
    Remedies remedies(segmentation);
    Message_ProgressScope scope(progress, "Building faces", 1, true);
    for (;; scope.Next()) {
        if (!scope.More()) throw Cancelled();
        lower(survey, std::exchange(toLower, {}), segmentation);
        Layout layout = layoutOf(survey, segmentation);
        remedies.applyHolds(layout);
        Assembly assembly = assemble(layout);
        bool again = false;
        for (const Assembly::Failure& failure : assembly.failures) again |= remedies.answer(failure, layout, toLower);
        if (!again) return {std::move(assembly), std::move(segmentation)};
    }
}

}  // namespace brepair
