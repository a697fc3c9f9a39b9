#pragma once

#include <Graphic3d_ArrayOfPrimitives.hxx>

#include "viewer/scene/scene.h"
#include "viewer/scene/selection.h"

namespace brepair::viewer {

/// All that is drawn in one way, as one array.
struct Batch {
    enum class Role : uint8_t {
        Surface,
        Ghost,  ///< A surface out of focus, which is seen through.
        Patch,  ///< A surface that lies on another and must win over it.
        Glaze,  ///< Likewise, and seen through.
        Paint,  ///< A strong glaze.
        Veil,   ///< A faint glaze that shows through all else.
        Lines,
        Points,
    };

    Role role = Role::Surface;
    Handle(Graphic3d_ArrayOfPrimitives) array;
    Colour colour = plainColour;
    Colour backColour = plainColour;
    float width = 1;  ///< Of a line or a point, in pixels.
};

/// What the colours of the surfaces mean.
struct Legend {
    std::string title;
    std::vector<std::pair<Colour, std::string>> entries;
    std::optional<double> scaleTop;  ///< The length, in mm, at the top of a scale from 0.
};

/// What one window shows. A million triangles take too long to draw up on the thread of the user interface.
struct Picture {
    /// Subtracted from every coordinate, so that single precision is enough for a part far from the origin.
    Vec3 origin;
    double size = 1;  ///< Of the part, in mm.
    int triangles = 0;
    std::vector<Batch> batches;
    Legend legend;
    gp_Trsf placement;    ///< As in `Scene`.
    bool closed = false;  ///< No back face shows unless it is cut, but for specks along its outline.
};

Quantity_Color occtColourOf(Colour colour);

Picture pictureOf(const Scene& scene, Side side, const Style& style);

/// What marks a selection in one window.
std::vector<Batch> highlightOf(const Scene& scene, Side side, const Selection& selection);

/// What a hand tool draws over the model.
struct Sketch {
    Mesh area;
    std::vector<Segment> lines;  ///< Each has a dot at its end.
};
std::vector<Batch> highlightOf(const Scene& scene, const Sketch& sketch);

}  // namespace brepair::viewer
