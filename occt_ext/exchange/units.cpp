#include "occt_ext/exchange/units.h"

#include <BRepBndLib.hxx>
#include <Bnd_Box.hxx>

#include <fmt/format.h>

#include <algorithm>

namespace brepair {

std::optional<std::string> unitHint(const Model& model, const ReadOptions& options, std::string_view remedy) {
    // Nearly all parts that are machined, moulded or printed lie between these, in mm.
    constexpr double smallestUsual = 5;
    constexpr double largestUsual = 10'000;
    if (model.statesUnit || model.suggestedUnit == 1 || options.unit || model.shape.IsNull()) return {};
    Bnd_Box box;
    BRepBndLib::Add(model.shape, box);
    if (box.IsVoid()) return {};
    box.SetGap(0);
    const gp_XYZ sides = box.CornerMax().XYZ() - box.CornerMin().XYZ();
    const double length = std::max({sides.X(), sides.Y(), sides.Z()});
    auto isUsual = [](double size) { return size >= smallestUsual && size <= largestUsual; };
    const double read = model.suggestedUnit.value_or(1);
    // Metres are what some programs write by default, and a part of several is more likely one of several mm.
    const bool mayBeDefault = read == 1000 && model.format == "DXF" && isUsual(length / read);
    if (isUsual(length) && !mayBeDefault) return {};
    std::vector<std::string> guesses;
    for (const auto& [symbol, plural, millimetres] : lengthUnits)
        if (symbol != "cm" && symbol != "ft" && millimetres != read && isUsual(length / read * millimetres))
            guesses.push_back(fmt::format("{:.4g} mm in {}", length / read * millimetres, plural));
    if (guesses.empty()) return {};
    return fmt::format("{} the part is {:.6g} mm long; it would be {}; {}",
                       model.suggestedUnit
                           ? (model.format == "DXF" ? "in the unit of the file's header" : "in the metres of glTF")
                           : "the file states no unit, and read in mm",
                       length, fmt::join(guesses, " or "), remedy);
}

}  // namespace brepair
