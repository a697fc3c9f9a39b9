#include "core/assemble/mesh_assembly.h"

#include <Message_ProgressScope.hxx>

#include <algorithm>
#include <map>

#include "core/assemble/mesh_layout.h"
#include "core/geometry/errors.h"
#include "core/recognize/settle.h"

namespace brepair {
namespace {

bool isCurved(const Region& region) { return region.surface.kind != SurfaceKind::Plane; }

/// The region to lower so that a failed face may succeed; none if nothing is left to lower.
int culpritOf(const Assembly::Failure& failure, const Layout& layout, const Segmentation& segmentation) {
    const auto& regions = segmentation.regions;
    const Region& own = regions[failure.patch];
    if (isCurved(own) || !own.faceted) return failure.patch;
    return own.triangles.size() > 1 ? failure.patch : Layout::none;
    (void)layout;
}

}  // namespace

Assembly assembleMesh(const Survey& survey, Segmentation& segmentation, const Message_ProgressRange& progress) {
    Message_ProgressScope scope(progress, "Building faces", 1, true);
    for (;; scope.Next()) {
        if (!scope.More()) throw Cancelled();
        const Layout layout = layoutOf(survey, segmentation);
        Assembly assembly = assemble(layout);
        std::map<int, std::string> culprits;
        for (const Assembly::Failure& failure : assembly.failures) {
            if (getenv("BRDEBUG")) { const auto& p = layout.patches[failure.patch]; fprintf(stderr, "fail %s%s r=%g R=%g tris %zu at %g %g %g: %s\n", nameOf(p.surface.kind).data(), p.faceted ? " (facet)" : "", p.surface.radius, p.surface.majorRadius, segmentation.regions[failure.patch].triangles.size(), p.middle.X(), p.middle.Y(), p.middle.Z(), failure.reason.c_str()); }
            if (const int culprit = culpritOf(failure, layout, segmentation); culprit != Layout::none)
                culprits.emplace(culprit, failure.reason);
        }
        if (culprits.empty()) return assembly;
        if (getenv("BRDEBUG")) fprintf(stderr, "--\n");
        for (const auto& [region, reason] : culprits) lower(survey, region, reason, segmentation);
        regroup(survey, segmentation);
    }
}

}  // namespace brepair
