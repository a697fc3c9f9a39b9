#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <optional>
#include <set>

namespace brepair::viewer {

/// 0xRRGGBB in sRGB. The colours are Okabe and Ito's and Paul Tol's, which colour-blind eyes can tell apart.
using Colour = uint32_t;

inline constexpr Colour plainColour = 0x9ea8b3;
inline constexpr Colour highlightColour = 0xffffff;
inline constexpr Colour paintColour = 0xff7a1a;
inline constexpr std::array<Colour, 3> axisColours{0xee8866, 0x44bb99, 0x77aadd};

/// The error window shows the input, and the repair window the result.
enum class Side : uint8_t { Input, Result };

enum class Layer : uint8_t {
    FaultLines,
    BucketLines,
    MergedEdges,
    TJoints,
    Holes,
    Unions,
    Open,
    Dangling,
    ZeroVolume,
    BackFaces,
    Edges,
};

struct LayerLook {
    const char* name;
    const char* meaning;
    Colour colour;
    bool isLine;
    bool canFocus;
};

inline constexpr size_t layerCount = size_t(Layer::Edges) + 1;
const LayerLook& lookOf(Layer layer);

/// What decides the colour of the surfaces that no layer claims.
enum class Colouring : uint8_t { Plain, Components, SurfaceTypes, Curvature, Deviation };

inline constexpr std::array colouringNames{"One colour", "Component", "Surface type", "Curvature class", "Deviation"};

/// Colours that follow each other in turn.
Colour componentColour(int component);

/// The viridis scale, from 0 to 1.
Colour scaleColour(double share);

struct Style {
    std::bitset<layerCount> hidden;
    Colouring colouring = Colouring::SurfaceTypes;
    std::optional<Layer> focus;  ///< All else is ghosted.

    std::set<int> hiddenBodies;

    bool shows(Layer layer) const { return focus ? focus == layer : !hidden[size_t(layer)]; }
    /// Their marks would bury the seams of the result, in which they are ordinary vertices.
    bool marksTJoints(Side side) const { return shows(Layer::TJoints) && (side == Side::Input || focus); }
    bool operator==(const Style&) const = default;
};

}  // namespace brepair::viewer
