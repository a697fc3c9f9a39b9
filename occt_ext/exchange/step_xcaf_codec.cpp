#include <STEPCAFControl_Controller.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <STEPCAFControl_Writer.hxx>
#include <STEPConstruct_UnitContext.hxx>
#include <StepGeom_GeomRepContextAndGlobUnitAssCtxAndGlobUncertaintyAssCtx.hxx>
#include <StepGeom_GeometricRepresentationContextAndGlobalUnitAssignedContext.hxx>
#include <StepRepr_GlobalUnitAssignedContext.hxx>

#include "occt_ext/exchange/quiet_occt.h"
#include "occt_ext/exchange/step_records.h"
#include "occt_ext/exchange/xcaf.h"

namespace brepair {
namespace {

/// The length unit of the first context that has one, in mm.
double unitOf(const Interface_InterfaceModel& records) {
    using WithUncertainty = StepGeom_GeomRepContextAndGlobUnitAssCtxAndGlobUncertaintyAssCtx;
    using Without = StepGeom_GeometricRepresentationContextAndGlobalUnitAssignedContext;
    for (int i = 1; i <= records.NbEntities(); ++i) {
        Handle(StepRepr_GlobalUnitAssignedContext) units;
        if (const auto full = Handle(WithUncertainty)::DownCast(records.Value(i)))
            units = full->GlobalUnitAssignedContext();
        if (const auto bare = Handle(Without)::DownCast(records.Value(i))) units = bare->GlobalUnitAssignedContext();
        if (units.IsNull()) continue;
        STEPConstruct_UnitContext context;
        context.ComputeFactors(units);
        if (context.LengthDone()) return context.LengthFactor();
    }
    return 1;
}

Model readStep(const Source& source) {
    checkStepEnds(source);
    const QuietOcct quiet;
    XcafDocument document;
    STEPCAFControl_Reader reader;
    reader.SetGDTMode(false);
    reader.SetViewMode(false);
    reader.SetPropsMode(false);
    return translate(reader.ChangeReader(), source, [&](Model& model) {
        if (!reader.Transfer(document.handle())) return;
        document.read(model);
        model.structure.unit = unitOf(*reader.Reader().Model());
    });
}

void writeStep(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& options) {
    const QuietOcct quiet;
    STEPCAFControl_Controller::Init();
    const StepSettings settings(shape, options, unitNameOf(options.structure.unit), true);
    XcafDocument document;
    document.add(shape, options);
    STEPCAFControl_Writer writer;
    if (!writer.Transfer(document.handle())) throw OutputError("the shape cannot be expressed in STEP");
    printStep(writer.ChangeWriter(), shape, options, out);
}

}  // namespace

extern "C" const Codec brepairCodec{readStep, writeStep};

}  // namespace brepair
