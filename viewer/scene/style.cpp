#include "viewer/scene/style.h"

#include <algorithm>
#include <cmath>

namespace brepair::viewer {

const LayerLook& lookOf(Layer layer) {
    static constexpr std::array<LayerLook, layerCount> looks{{
        {"Fault lines", "The borders of the input, and those that stay open in the result", 0xe8590c, true, true},
        {"Bucket lines", "From each vertex that moved to where it went", 0x000000, true, false},
        {"Merged edges", "Where two borders were joined", 0x0060c0, true, true},
        {"T-joints", "Vertices that lie on a neighbour's edge", 0xcc79a7, true, true},
        {"Filled holes", "Surface that the repair added", 0x009e73, false, true},
        {"Unions", "Where bodies overlap or touch, and were made one or kept apart", 0x6a3d9a, true, true},
        {"Open pieces", "Sheets that are kept open", 0x56b4e9, false, true},
        {"Dangling pieces", "Sheets that hang on a body, and all else that is discarded", 0xe69f00, false, true},
        {"Zero-volume pieces", "Closed shells with no inside", 0x882255, false, true},
        {"Back faces", "The inner side of a surface, seen through a crack or because it is flipped", 0xf0e442, false,
         false},
        {"Edges", "Of faces, and of the triangles of a mesh that has few enough to tell apart", 0x3a424c, true, false},
    }};
    return looks[size_t(layer)];
}

Colour componentColour(int component) {
    constexpr std::array<Colour, 8> colours{0x77aadd, 0xee8866, 0x44bb99, 0xffaabb,
                                            0xaaaa00, 0x99ddff, 0xeedd88, 0xaa4499};
    return colours[component % colours.size()];
}

Colour scaleColour(double share) {
    constexpr std::array<Colour, 5> stops{0x440154, 0x3b528b, 0x21918c, 0x5ec962, 0xfde725};
    const double place = std::clamp(share, 0.0, 1.0) * (stops.size() - 1);
    const size_t below = std::min(size_t(place), stops.size() - 2);
    Colour colour = 0;
    for (const int shift : {16, 8, 0}) {
        const double from = (stops[below] >> shift) & 0xff;
        const double to = (stops[below + 1] >> shift) & 0xff;
        colour |= Colour(std::lround(std::lerp(from, to, place - double(below)))) << shift;
    }
    return colour;
}

}  // namespace brepair::viewer
