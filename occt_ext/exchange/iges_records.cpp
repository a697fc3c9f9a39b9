#include "occt_ext/exchange/iges_records.h"

#include <IGESBasic_Name.hxx>
#include <IGESData_GlobalSection.hxx>
#include <IGESData_IGESModel.hxx>
#include <IGESData_Protocol.hxx>
#include <IGESSelect_WorkLibrary.hxx>
#include <Interface_EntityIterator.hxx>
#include <Interface_ShareFlags.hxx>
#include <TCollection_HAsciiString.hxx>

#include "core/geometry/errors.h"
#include "occt_ext/exchange/translator.h"
#include "occt_ext/exchange/unicode.h"

namespace brepair {
namespace {

/// The last record is the terminate section, which has a 'T' and its number in the last eight columns.
bool isWhole(std::string_view bytes) {
    const size_t last = bytes.find_last_of("0123456789");
    return last != std::string_view::npos && last >= 7 && bytes[last - 7] == 'T';
}

Handle(TCollection_HAsciiString) text(const std::string& value) {
    return new TCollection_HAsciiString(igesName(value).c_str());
}

/// Other programs take a part's name from a property of its entity, not from the header.
void nameRoots(const Handle(IGESData_IGESModel) & model, const std::string& name) {
    const auto roots = Interface_ShareFlags(model, IGESSelect_WorkLibrary::DefineProtocol()).RootEntities().Content();
    for (const auto& root : *roots) {
        const Handle(IGESBasic_Name) property = new IGESBasic_Name;
        property->Init(1, text(name));
        Handle(IGESData_IGESEntity)::DownCast(root)->AddProperty(property);
        model->AddEntity(property);
    }
}

}  // namespace

std::string igesName(const std::string& name) {
    // OCCT writes a string whole only if it fits in one record.
    constexpr size_t longest = 60;
    std::string ascii;
    for (const char32_t letter : lettersOf(name).substr(0, longest))
        ascii += letter < ' ' || letter > '~' ? '_' : char(letter);
    return ascii;
}

void checkIgesEnd(const Source& source) {
    if (!isWhole(source.bytes)) throw InputError("ends before its IGES terminate section; export it again");
}

void printIges(IGESControl_Writer& writer, const TopoDS_Shape& shape, const WriteOptions& options, std::ostream& out) {
    IGESData_GlobalSection header = writer.Model()->GlobalSection();
    header.SetSendName(text(options.name));
    header.SetFileName(text(options.name));
    header.SetSystemId(text("brepair"));
    header.SetAuthorName(text(""));
    header.SetResolution(declaredToleranceOf(shape, options) / header.UnitValue());
    writer.Model()->SetGlobalSection(header);
    if (options.structure.products.empty()) nameRoots(writer.Model(), options.name);
    if (!writer.Write(out)) throw OutputError("the IGES records cannot be written");
}

}  // namespace brepair
