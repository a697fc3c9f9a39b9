#include "occt_ext/exchange/iges_records.h"

#include <IGESData_GlobalSection.hxx>
#include <IGESData_IGESModel.hxx>
#include <TCollection_HAsciiString.hxx>

#include <algorithm>

#include "core/geometry/errors.h"

namespace brepair {
namespace {

/// The last record is the terminate section, which has a 'T' and its number in the last eight columns.
bool isWhole(std::string_view bytes) {
    const size_t last = bytes.find_last_of("0123456789");
    return last != std::string_view::npos && last >= 7 && bytes[last - 7] == 'T';
}

/// IGES holds only printable ASCII, and OCCT writes a string whole only if it fits in one record.
Handle(TCollection_HAsciiString) text(std::string value) {
    constexpr size_t longest = 64;
    value.resize(std::min(value.size(), longest));
    std::ranges::replace_if(
        value, [](char c) { return c < ' ' || c > '~'; }, '_');
    return new TCollection_HAsciiString(value.c_str());
}

}  // namespace

void checkIgesEnd(const Source& source) {
    if (!isWhole(source.bytes)) throw InputError("ends before its IGES terminate section; export it again");
}

void printIges(IGESControl_Writer& writer, const WriteOptions& options, std::ostream& out) {
    IGESData_GlobalSection header = writer.Model()->GlobalSection();
    header.SetSendName(text(options.name));
    header.SetFileName(text(options.name));
    header.SetSystemId(text("brepair"));
    header.SetAuthorName(text(""));
    writer.Model()->SetGlobalSection(header);
    if (!writer.Write(out)) throw OutputError("the IGES records cannot be written");
}

}  // namespace brepair
