#pragma once

#include "core/recognize/region.h"
#include "core/recognize/survey.h"

namespace brepair {

struct PlainThread {
    int region = 0;             ///< The one that has become its cylinder.
    std::vector<int> absorbed;  ///< Those that are left without triangles.
    double depth = 0;           ///< Of the thread, in mm.
};

/// Puts a cylinder in the place of threads: at the crests, which is the major diameter of a screw and the minor of a
/// nut. The faces around are to close over the difference.
/// \param points on the threads that are meant; none for all.
/// \param deepest a deeper thread stays.
std::vector<PlainThread> makeThreadsPlain(const Survey& survey, std::span<const Vec3> points, double deepest,
                                          Segmentation& segmentation);

}  // namespace brepair
