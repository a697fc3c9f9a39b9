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
    if (model.statesUnit || options.unit || model.shape.IsNull()) return {};
    Bnd_Box box;
    BRepBndLib::Add(model.shape, box);
    if (box.IsVoid()) return {};
    box.SetGap(0);
    const gp_XYZ sides = box.CornerMax().XYZ() - box.CornerMin().XYZ();
    const double length = std::max({sides.X(), sides.Y(), sides.Z()});
    auto isUsual = [](double size) { return size >= smallestUsual && size <= largestUsual; };
    if (isUsual(length)) return {};
    std::vector<std::string> guesses;
    for (const auto& [symbol, plural, millimetres] : lengthUnits)
        if ((symbol == "um" || symbol == "m" || symbol == "in") && isUsual(length * millimetres))
            guesses.push_back(fmt::format("{:.4g} mm in {}", length * millimetres, plural));
    if (guesses.empty()) return {};
    return fmt::format("the file states no unit, and read in mm the part is {:.6g} mm long; it would be {}; {}", length,
                       fmt::join(guesses, " or "), remedy);
}

}  // namespace brepair
