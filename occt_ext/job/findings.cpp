#include "occt_ext/job/findings.h"

#include <tbb/parallel_invoke.h>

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

Findings inspect(const TopoDS_Shape& shape, std::optional<double> tolerance, const Message_ProgressRange& progress) {
    Findings findings{.audit = audit(shape, tolerance, progress)};
    addFaults(findings.audit.defects, findings.faults);
    return findings;
}

Findings inspect(const TopoDS_Shape& shape, const TopoDS_Shape& source, double tolerance,
                 const Message_ProgressRange& progress) {
    Findings findings;
    Deviation deviation;
    tbb::parallel_invoke([&] { findings = inspect(shape, tolerance, progress); },
                         [&] {
                             deviation = isMesh(source) ? measureDeviation(shape, meshOf(source), tolerance, progress)
                                                        : measureDeviation(shape, source, tolerance, progress);
                         });
    addFaults(deviation.defects, findings.faults);
    findings.deviation = std::move(deviation);
    return findings;
}

}  // namespace brepair
