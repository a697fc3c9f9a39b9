#pragma once

#include "core/regularity/scene.h"

namespace brepair::regular {

/// A direction that some surfaces fix, though none of them need have it.
struct Heading {
    std::vector<int> operands;
    std::function<Vec3(Operands)> of;  ///< Of length 1.
    Vec3 now;                          ///< As the scene has it.
};

Heading headingOf(const Scene& scene, std::vector<int> operands, std::function<Vec3(Operands)> of);

/// A bearing, in one of its two senses.
struct Arrow {
    int bearing = 0;
    double sense = 1;
};

Heading along(const Scene& scene, int bearing);
Heading squareTo(const Scene& scene, int a, int b);
/// Half way between two directions.
Heading bisecting(const Scene& scene, const Arrow& a, const Arrow& b);
/// The axis of the cone through three directions.
Heading axisThrough(const Scene& scene, const std::array<Arrow, 3>& arrows);

/// A quantity of a heading and of the directions of some bearings, which are passed to `of` after it.
Quantity angleFrom(const Scene& scene, const Heading& heading, const std::vector<int>& bearings,
                   std::function<double(const Vec3&, Operands)> of);

}  // namespace brepair::regular
