#include "core/pipeline/beautify_parts.h"

#include <BRep_Tool.hxx>
#include <Message_ProgressScope.hxx>
#include <TopExp.hxx>

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "core/audit/validity.h"
#include "core/beautify/beautify.h"
#include "core/geometry/errors.h"
#include "core/geometry/failure.h"
#include "core/heal/parts.h"

namespace brepair {
namespace {

/// The faces of `part` that are among the `locked` faces of the whole, in any instance.
std::vector<int> lockedIn(const Part& part, const std::vector<int>& locked) {
    std::vector<int> own;
    for (int face = 0; face < int(part.faces.size()); ++face)
        if (std::ranges::find_first_of(part.faces[face], locked) != part.faces[face].end()) own.push_back(face);
    return own;
}

Outcome leftAlone(const Part& part, const std::string& why) {
    const Box box = boundsOf(part.shape);
    std::vector<int> faces(part.faces.size());
    std::iota(faces.begin(), faces.end(), 0);
    return {
        .shape = part.shape,
        .faults = {{FaultKind::InvalidShape,
                    fmt::format("the part that starts with face {} is left as it was: {}", part.firstFace() + 1, why),
                    box.diagonal(),
                    {box.centre(), box, {}, faces, faces}}}};
}

Outcome beautifyInTime(const TopoDS_Shape& solid, const BeautifyOptions& options, const Overrides& overrides,
                       const Message_ProgressRange& progress) {
    try {
        return beautify(solid, options, overrides, progress);
    } catch (const OutOfTime&) {
        return {.shape = solid,
                .history = new BRepTools_History,
                .tolerance = options.tolerance.value_or(BRep_Tool::MaxTolerance(solid, TopAbs_VERTEX)),
                .shortfall = "the solid is as it was"};
    }
}

}  // namespace

Outcome beautifyParts(const TopoDS_Shape& input, const std::vector<TopoDS_Shape>& parts, const PipelineOptions& options,
                      const Overrides& overrides, const TimeLimit& limit, const Message_ProgressRange& progress) {
    const BeautifyOptions common{options.repair.tolerance, options.regularity, options.lockedFaces, 0, limit};
    const std::vector<TopoDS_Shape> solids = withFaces(parts);
    if (solids.empty()) return beautifyInTime(input, common, overrides, progress);
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(input, TopAbs_FACE, faces);
    checkOptions(common, faces.Extent());

    Message_ProgressScope scope(progress, nullptr, double(solids.size()));
    Outcome outcome = forEachPart(input, solids, [&](const Part& part) {
        const BeautifyOptions own{common.tolerance, common.regularity, lockedIn(part, common.lockedFaces),
                                  part.firstFace(), limit};
        if (solids.size() == 1) return beautifyInTime(part.shape, own, overrides, scope.Next());
        try {
            return beautifyInTime(part.shape, own, overrides, scope.Next());
        } catch (const InputError& error) {
            return leftAlone(part, error.what());
        } catch (const Standard_Failure& failure) {
            return leftAlone(part, describe(failure));
        }
    });
    outcome.reference.Nullify();  // Nothing was healed.
    return outcome;
}

}  // namespace brepair
