#include "occt_ext/exchange/brep_format.h"

#include <BRepBuilderAPI_Transform.hxx>
#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <TopExp_Explorer.hxx>

#include <sstream>

#include "core/geometry/errors.h"
#include "occt_ext/exchange/crash_guard.h"
#include "occt_ext/exchange/quiet_occt.h"

namespace brepair {
namespace {

/// A whole file ends with the '*' that closes its last shape, and then a line that refers to the top shape. OCCT's
/// reader does not notice when a file stops short, and goes on with whatever is in its variables.
bool isWhole(std::string_view bytes) {
    const size_t star = bytes.rfind('*');
    if (star == std::string_view::npos) return false;
    std::istringstream rest{std::string(bytes.substr(star + 1))};
    char orientation = 0;
    int shape = 0;
    int location = 0;
    return bool(rest >> orientation >> shape >> location) && std::string_view("+-ie").find(orientation) < 4;
}

}  // namespace

bool isBrep(std::string_view bytes) {
    constexpr size_t reach = 64;  // DRAW puts a line of its own first
    return bytes.substr(0, reach).find("CASCADE Topology V") != std::string_view::npos;
}

Model readBrep(const Source& source) {
    if (!isBrep(source.bytes)) throw InputError("is not BREP: it does not begin with 'CASCADE Topology'");
    if (!isWhole(source.bytes)) throw InputError("ends before its last shape; export it again");
    const QuietOcct quiet;
    std::istringstream in{std::string(source.bytes)};
    in.exceptions(std::ios::failbit);
    Model model;
    try {
        readGuarded([&] { BRepTools::Read(model.shape, in, BRep_Builder()); });
    } catch (const std::ios::failure&) {
        throw InputError("is damaged: a number is missing or malformed; export it again");
    }
    if (model.shape.IsNull() || !TopExp_Explorer(model.shape, TopAbs_FACE).More()) throw InputError("holds no faces");
    if (source.unit != 1) {
        gp_Trsf scaling;
        scaling.SetScaleFactor(source.unit);
        model.shape = BRepBuilderAPI_Transform(model.shape, scaling, true).Shape();
    }
    return model;
}

void writeBrep(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& /*options*/) {
    // DRAW's `restore` needs this line to know what the file holds.
    out << "DBRep_DrawableShape\n";
    BRepTools::Write(shape, out, false, false, TopTools_FormatVersion_VERSION_1);
    out << '\n';
}

}  // namespace brepair
