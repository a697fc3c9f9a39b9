#pragma once

#include "core/mesh/shells.h"
#include "core/mesh/triangle_tree.h"

namespace brepair {

/// How two closed shells lie to each other, as the solids that they enclose, whichever way they face.
struct Contact {
    enum class Kind : uint8_t {
        Touching,    ///< They have no volume in common.
        Crossing,    ///< Each reaches both into and out of the other. Or a shell crosses, or lies on, itself.
        Enclosing,   ///< The first holds the second.
        Coinciding,  ///< They are the same solid.
    };

    Kind kind = Kind::Touching;
    int first = 0;
    int second = 0;
    /// The triangles that meet, that of the first shell first. None if one encloses the other and is clear of it.
    std::vector<TrianglePair> pairs;
    /// Those of the pairs that lie on each other, with the area in common, in mm².
    std::vector<std::pair<TrianglePair, double>> walls;
};

/// A few roundings of a coordinate of `mesh`, in mm. Surfaces that are no further apart were meant to be one.
double hairOf(const Mesh& mesh);

/// An overlap of this many hairs is one of rounding. It covers closing a gap of one, and parting the vertices there.
inline constexpr double hairsPerTouch = 4;

/// Every closed shell that meets itself, and every two that meet or nest. Shells that reach into each other by
/// `hairsPerTouch` only touch.
/// \param crossings all the pairs of `mesh` that cross.
std::vector<Contact> contactsOf(const Mesh& mesh, const std::vector<MeshShell>& shells,
                                const std::vector<TrianglePair>& crossings, double hair);

/// For each of `count` shells, those that enclose it or coincide with it.
std::vector<std::vector<int>> enclosersOf(const std::vector<Contact>& contacts, size_t count);

/// The lines along which the triangles of a contact meet, or else the outlines of some of them.
std::vector<std::array<Vec3, 2>> linesOf(const Mesh& mesh, const Contact& contact);

/// The shortest way that one of two triangles would have to go to leave the other, in mm.
double penetrationOf(const std::array<Vec3, 3>& a, const std::array<Vec3, 3>& b);

}  // namespace brepair
