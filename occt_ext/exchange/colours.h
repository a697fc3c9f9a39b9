#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace brepair {

/// Linear red, green and blue, and opacity.
using Colour = std::array<double, 4>;

/// From the values, 0 to 1, that a screen is given. Others are clamped.
Colour colourOfSrgb(double red, double green, double blue, double opacity = 1);

/// From "#RRGGBB" or "#RRGGBBAA"; empty for any other text.
std::optional<Colour> colourOfHex(std::string_view text);

/// The distinct colours of a file, numbered as they are met.
class Palette {
public:
    static constexpr int none = -1;
    /// More than these are shading or a photograph, and say nothing about the design.
    static constexpr int mostColours = 64;

    /// Each colour after `mostColours` gets the same number.
    int numberOf(const std::optional<Colour>& colour);

    const std::vector<Colour>& colours() const { return colours_; }

private:
    std::vector<Colour> colours_;
};

/// The number that most of a polygon's corners have; of several, that which comes first.
int commonestOf(const std::vector<int>& numbers);

/// The colours of a mesh. Both members are empty if it has none.
struct Colouring {
    std::vector<Colour> palette;
    std::vector<int> numbers;  ///< For each triangle; `Palette::none` if it has no colour.
};

/// Leaves out the colours, with a warning, if there are too many.
Colouring colouringOf(const Palette& palette, std::vector<int> numbers, std::vector<std::string>& warnings);

}  // namespace brepair
