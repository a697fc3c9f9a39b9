#pragma once

#include "core/geometry/screw.h"
#include "core/recognize/survey.h"

namespace brepair {

/// The screws that the sharp edges of a mesh show.
std::vector<Helices> screwsOf(const Survey& survey, double tolerance);

/// The profile that a screw sweeps, as one section of the mesh has it. X is the radius, and Y the height of an image
/// times `slant`.
struct HelicalSection {
    double slant = 1;
    double period = 0;  ///< In Y, from one tooth or start to the next.
    /// From one sharp edge to the next; the ends are exact, and so are the `rows` of vertices that run along the screw.
    struct Stretch {
        std::vector<Vec3> points;
        std::vector<bool> rows;
    };
    std::vector<Stretch> stretches;

    Vec3 placeOf(const Screw::Image& image) const { return {image.radius, image.height * slant, 0}; }
};

HelicalSection sectionOf(const Survey& survey, const Helices& family, double tolerance);

/// The sine of the angle by which a triangle leans along the screw.
double leanOf(const Survey& survey, const Screw& screw, int triangle);

}  // namespace brepair
