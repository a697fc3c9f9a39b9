#include "core/assemble/mesh_assembly.h"

#include <Message_ProgressScope.hxx>

#include <algorithm>
#include <map>
#include <utility>

#include "core/assemble/mesh_layout.h"
#include "core/geometry/errors.h"
#include "core/recognize/settle.h"

namespace brepair {
namespace {

bool isCurved(const Region& region) { return region.surface.kind != SurfaceKind::Plane; }

/// The region to lower so that a failed face may succeed; none if nothing is left to lower.
int culpritOf(const Assembly::Failure& failure, const Segmentation& segmentation) {
    const Region& own = segmentation.regions[failure.patch];
    return isCurved(own) || !own.faceted || own.triangles.size() > 1 ? failure.patch : Layout::none;
}

}  // namespace

MeshAssembly assembleMesh(const Survey& survey, Segmentation segmentation, const Message_ProgressRange& progress) {
    std::map<int, std::string> kept;
    for (int r = 0; r < int(segmentation.regions.size()); ++r)
        if (std::exchange(segmentation.regions[r].faceted, false)) kept.emplace(r, "");
    lower(survey, kept, segmentation);
    Message_ProgressScope scope(progress, "Building faces", 1, true);
    for (;; scope.Next()) {
        if (!scope.More()) throw Cancelled();
        const Layout layout = layoutOf(survey, segmentation);
        Assembly assembly = assemble(layout);
        std::map<int, std::string> culprits;
        for (const Assembly::Failure& failure : assembly.failures) {
            if (const int culprit = culpritOf(failure, segmentation); culprit != Layout::none)
                culprits.emplace(culprit, failure.reason);
        }
        if (culprits.empty()) return {std::move(assembly), std::move(segmentation)};
        lower(survey, culprits, segmentation);
    }
}

}  // namespace brepair
