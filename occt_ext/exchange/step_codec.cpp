#include <STEPControl_Controller.hxx>
#include <STEPControl_Reader.hxx>

#include "occt_ext/exchange/light_healing.h"
#include "occt_ext/exchange/quiet_occt.h"
#include "occt_ext/exchange/step_records.h"

namespace brepair {
namespace {

/// Only the audit reads a bare shape; an input goes through XCAF.
Model readStep(const Source& source) {
    checkStepEnds(source);
    const QuietOcct quiet;
    STEPControl_Reader reader;
    const LightHealing healing;
    return translate(reader, source);
}

void writeStep(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& options) {
    const QuietOcct quiet;
    STEPControl_Controller::Init();
    const StepSettings settings(shape, options, "MM", false);
    STEPControl_Writer writer;
    if (writer.Transfer(shape, STEPControl_AsIs) != IFSelect_RetDone)
        throw OutputError("the shape cannot be expressed in STEP");
    printStep(writer, shape, options, out);
}

}  // namespace

extern "C" const Codec brepairCodec{readStep, writeStep};

}  // namespace brepair
