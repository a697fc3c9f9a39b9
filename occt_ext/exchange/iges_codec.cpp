#include <IGESControl_Controller.hxx>
#include <IGESControl_Reader.hxx>

#include "occt_ext/exchange/iges_records.h"
#include "occt_ext/exchange/quiet_occt.h"
#include "occt_ext/exchange/translator.h"

namespace brepair {
namespace {

Model readIges(const Source& source) {
    checkIgesEnd(source);
    const QuietOcct quiet;
    IGESControl_Reader reader;
    return translate(reader, source);
}

void writeIges(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& options) {
    const QuietOcct quiet;
    IGESControl_Controller::Init();
    const TranslatorSetting shapeUnit("xstep.cascade.unit", "MM");
    constexpr int asSolids = 1;
    IGESControl_Writer writer("MM", asSolids);
    if (!writer.AddShape(shape)) throw OutputError("the shape cannot be expressed in IGES");
    printIges(writer, shape, options, out);
}

}  // namespace

extern "C" const Codec brepairCodec{readIges, writeIges};

}  // namespace brepair
