#include "occt_ext/exchange/read_flags.h"

#include <fmt/format.h>

#include <cmath>

#include "occt_ext/exchange/text.h"
#include "occt_ext/exchange/units.h"

namespace brepair {
namespace {

bool setUnit(std::string_view word, ReadOptions& options) {
    for (const LengthUnit& unit : lengthUnits) {
        if (!isKeyword(word, unit.symbol)) continue;
        options.unit = unit.millimetres;
        return true;
    }
    return false;
}

bool setField(std::string_view word, ReadOptions& options) {
    if (!word.empty()) options.warp.field = word;
    return !word.empty();
}

bool setScale(std::string_view word, ReadOptions& options) {
    const auto scale = parseNumber(word);
    if (scale) options.warp.scale = *scale;
    return scale.has_value();
}

template <auto limit>
bool setLimit(std::string_view word, ReadOptions& options) {
    // A comma here would more likely part thousands than decimals.
    const double value = word.find(',') == std::string_view::npos ? parseNumber(word).value_or(0) : 0;
    if (value < 1 || value > ReadLimits::widest().*limit || value != std::floor(value)) return false;
    options.limits.*limit = value;
    return true;
}

template <auto limit>
ReadFlag limitFlag(std::string_view name, const char* valueName, std::string_view refused) {
    return {name, valueName, fmt::format("Refuse an input {} (default: {:.0f})", refused, double(ReadLimits().*limit)),
            fmt::format("a whole number from 1 to {:.0f}", double(ReadLimits::widest().*limit)), setLimit<limit>};
}

}  // namespace

std::span<const ReadFlag> readFlags() {
    static const std::array<ReadFlag, 6> table{{
        {"units", "UNIT", "The unit of a DXF, or an input that states none: um, mm (default), cm, m, in or ft",
         "one of um, mm, cm, m, in, ft", setUnit},
        {"warp", "FIELD", "Move the points of a VTK input by this displacement field", "the name of a field", setField},
        {"warp-scale", "FACTOR", "Multiply the displacements by this (default: 1)", "a number", setScale},
        limitFlag<&ReadLimits::triangles>("max-triangles", "N", "with more triangles"),
        limitFlag<&ReadLimits::megabytes>("max-size", "MB", "that is larger, or unpacks to more"),
        limitFlag<&ReadLimits::depth>("max-depth", "N", "whose components nest deeper"),
    }};
    return table;
}

}  // namespace brepair
