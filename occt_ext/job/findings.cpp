#include "occt_ext/job/findings.h"

#include <Message_ProgressScope.hxx>
#include <TopExp_Explorer.hxx>

#include <fmt/format.h>

#include <algorithm>

#include "core/audit/interference.h"
#include "core/geometry/together.h"
#include "core/heal/parts.h"
#include "core/mesh/mesh_shape.h"

namespace brepair {
namespace {

FaultKind faultKindOf(DefectKind kind) {
    switch (kind) {
        case DefectKind::Open: return FaultKind::Hole;
        case DefectKind::NonManifold: return FaultKind::NonManifoldEdge;
        case DefectKind::NoSolid: return FaultKind::OpenSheet;
        case DefectKind::InsideOut: return FaultKind::Flipped;
        case DefectKind::WideTolerance: return FaultKind::Crack;
        case DefectKind::Deviation: return FaultKind::Deviation;
        case DefectKind::Degenerate: return FaultKind::Degenerate;
        case DefectKind::Intersection: return FaultKind::Intersection;
        default: return FaultKind::InvalidShape;
    }
}

void addFaults(const std::vector<Defect>& defects, std::vector<Fault>& faults) {
    for (const Defect& defect : defects) {
        Place place{.point = defect.point, .box = defect.box};
        if (defect.face >= 0) place.resultElements = {defect.face};
        faults.push_back({faultKindOf(defect.kind), defect.description, defect.size, std::move(place)});
    }
}

}  // namespace

Findings inspect(const TopoDS_Shape& shape, const Criteria& criteria, const Message_ProgressRange& progress) {
    Findings findings;
    std::vector<Defect> crossings;
    Message_ProgressScope scope(progress, nullptr, 3);
    const std::array ranges{scope.Next(), scope.Next(), scope.Next()};
    auto measure = [&, &source = criteria.source] {
        if (source.IsNull()) return;
        findings.deviation =
            isMesh(source) ? measureDeviation(shape, meshOf(source), criteria.tolerance, ranges[1])
                           : measureDeviation(shape, source, criteria.tolerance, ranges[1], criteria.buriesSource);
    };
    auto search = [&] {
        if (!criteria.searched) crossings = findInterference(shape, criteria.parts, ranges[2]);
    };
    runTogether([&] { findings.audit = audit(shape, criteria.widestGap, ranges[0]); }, measure, search);

    auto isBetweenParts = [](const Defect& defect) { return defect.kind == DefectKind::PartsOverlap; };
    if (const auto first = std::ranges::find_if(crossings, isBetweenParts); first != crossings.end()) {
        const Vec3 at = first->point;
        const size_t more = std::erase_if(crossings, isBetweenParts) - 1;
        findings.warnings.push_back(
            fmt::format("different parts overlap at {:.6g} {:.6g} {:.6g}{}; --unite makes them one body", at.X(),
                        at.Y(), at.Z(), more > 0 ? fmt::format(" and in {} more places", more) : ""));
    }
    addFaults(findings.audit.defects, findings.faults);
    addFaults(crossings, findings.faults);
    if (findings.deviation) addFaults(findings.deviation->defects, findings.faults);
    return findings;
}

std::vector<int> partsOfElements(const Model& model) {
    // IGES cannot tell the parts of an assembly from the bodies of a part.
    if (model.format == "IGES") {
        std::vector<TopoDS_Shape> solids;
        for (TopExp_Explorer solid(model.shape, TopAbs_SOLID); solid.More(); solid.Next())
            solids.push_back(solid.Current());
        return partsOfFaces(model.shape, solids, model.shape);
    }
    if (!isMesh(model.shape)) return partsOfFaces(model.shape, model.structure.parts(), model.shape);
    if (model.parts.size() < 2) return {};
    std::vector<int> parts(meshOf(model.shape).triangles.size());
    for (int t = 0; t < int(parts.size()); ++t) parts[t] = model.parts[runOf(model.parts, t)].part;
    return parts;
}

}  // namespace brepair
