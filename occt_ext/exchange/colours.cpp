#include "occt_ext/exchange/colours.h"

#include <Quantity_Color.hxx>

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

namespace brepair {
namespace {

double clamped(double value) { return value > 0 ? std::min(value, 1.0) : 0; }

}  // namespace

Colour colourOfSrgb(double red, double green, double blue, double opacity) {
    auto linear = [](double value) { return Quantity_Color::Convert_sRGB_To_LinearRGB(clamped(value)); };
    return {linear(red), linear(green), linear(blue), opacity};
}

std::optional<Colour> colourOfHex(std::string_view text) {
    if (!text.starts_with('#') || (text.size() != 7 && text.size() != 9)) return {};
    Colour shares{0, 0, 0, 1};
    for (size_t i = 0; 2 * i + 1 < text.size(); ++i) {
        const char* digits = text.data() + 2 * i + 1;
        unsigned char byte = 0;
        if (std::from_chars(digits, digits + 2, byte, 16).ptr != digits + 2) return {};
        shares[i] = byte / 255.0;
    }
    return colourOfSrgb(shares[0], shares[1], shares[2], shares[3]);
}

int Palette::numberOf(const std::optional<Colour>& colour) {
    if (!colour) return none;
    if (std::ssize(colours_) > mostColours) return mostColours;
    Colour own{};
    std::ranges::transform(*colour, own.begin(), clamped);
    const int number = int(std::ranges::find(colours_, own) - colours_.begin());
    if (number == std::ssize(colours_)) colours_.push_back(own);
    return number;
}

int commonestOf(const std::vector<int>& numbers) {
    std::array<int, Palette::mostColours + 2> votes{};
    for (const int number : numbers) ++votes.at(number + 1);
    const auto commonest = std::ranges::max_element(numbers, {}, [&](int number) { return votes[number + 1]; });
    return commonest == numbers.end() ? Palette::none : *commonest;
}

Colouring colouringOf(const Palette& palette, std::vector<int> numbers, std::vector<std::string>& warnings) {
    if (std::ranges::all_of(numbers, [](int number) { return number == Palette::none; })) return {};
    if (std::ssize(palette.colours()) <= Palette::mostColours) return {palette.colours(), std::move(numbers)};
    warnings.push_back(fmt::format("the colours were left out: more than {} are taken for shading or a photograph",
                                   Palette::mostColours));
    return {};
}

}  // namespace brepair
