#pragma once

#include "viewer/scene/easel.h"

namespace brepair::viewer {

/// A click of the measure tool.
struct Touch {
    Side side = Side::Input;
    int triangle = -1;
    Vec3 point;
};

struct Reading {
    std::string name;
    double value = 0;  ///< In mm or degrees.
    bool angular = false;
};

struct Measurement {
    std::string subject;  ///< "Cylinder Ø20 on the input".
    std::vector<Reading> readings;
    Vec3 position;  ///< Of the last touch, in the coordinates of the export.
    Sketch sketch;
};

/// One touch gives the size of its face and the wall under it, and two the distance and the angle between their faces.
/// On a mesh, a face is the surface that grows from the touch.
Measurement measure(const Scene& scene, Easel& easel, std::span<const Touch> touches);

}  // namespace brepair::viewer
