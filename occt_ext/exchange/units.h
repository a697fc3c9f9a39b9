#pragma once

#include <array>
#include <string_view>

#include "occt_ext/exchange/model.h"

namespace brepair {

struct LengthUnit {
    std::string_view symbol;
    std::string_view plural;
    double millimetres;
};

/// Those that a user may give to a file that states none.
inline constexpr std::array<LengthUnit, 6> lengthUnits{{{"um", "micrometres", 1e-3},
                                                        {"mm", "millimetres", 1},
                                                        {"cm", "centimetres", 10},
                                                        {"m", "metres", 1000},
                                                        {"in", "inches", 25.4},
                                                        {"ft", "feet", 304.8}}};

/// A warning if `model` was taken to be in mm, or in the unit that its header suggests, and its size makes that
/// doubtful.
/// \param remedy says how the user names the unit.
std::optional<std::string> unitHint(const Model& model, const ReadOptions& options, std::string_view remedy);

}  // namespace brepair
