#include <IGESCAFControl_Reader.hxx>
#include <IGESCAFControl_Writer.hxx>
#include <IGESControl_Controller.hxx>
#include <IGESData_IGESModel.hxx>

#include "occt_ext/exchange/iges_records.h"
#include "occt_ext/exchange/quiet_occt.h"
#include "occt_ext/exchange/translator.h"
#include "occt_ext/exchange/xcaf.h"

namespace brepair {
namespace {

Model readIges(const Source& source) {
    checkIgesEnd(source);
    const QuietOcct quiet;
    XcafDocument document;
    IGESCAFControl_Reader reader;
    return translate(reader, source, [&](Model& model) {
        if (!reader.Transfer(document.handle())) return;
        document.read(model);
        model.structure.unit = reader.IGESModel()->GlobalSection().UnitValue();
    });
}

WriteOptions withIgesNames(WriteOptions options) {
    options.name = igesName(options.name);
    for (Structure::Product& product : options.structure.products) {
        product.label.name = igesName(product.label.name);
        for (Structure::Instance& instance : product.instances) instance.label.name = igesName(instance.label.name);
        for (Structure::Detail& detail : product.details) detail.label.name = igesName(detail.label.name);
    }
    return options;
}

void writeIges(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& options) {
    const QuietOcct quiet;
    IGESControl_Controller::Init();
    const TranslatorSetting shapeUnit("xstep.cascade.unit", "MM");
    const TranslatorSetting fileUnit("write.iges.unit", unitNameOf(options.structure.unit));
    const TranslatorSetting asSolids("write.iges.brep.mode", "BRep");
    XcafDocument document;
    document.add(shape, withIgesNames(options));
    IGESCAFControl_Writer writer;
    if (!writer.Transfer(document.handle())) throw OutputError("the shape cannot be expressed in IGES");
    printIges(writer, shape, options, out);
}

}  // namespace

extern "C" const Codec brepairCodec{readIges, writeIges};

}  // namespace brepair
