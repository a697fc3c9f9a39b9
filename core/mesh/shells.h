#pragma once

#include <span>

#include "core/geometry/box_tree.h"
#include "core/mesh/mesh.h"

namespace brepair {

/// Triangles that hang together by their edges.
struct MeshShell {
    std::vector<int> triangles;
    Box box;
    double volume = 0;  ///< Negative if it faces inwards.
    double area = 0;
    bool closed = true;
};

/// In the order of their first triangles.
std::vector<MeshShell> shellsOf(const Mesh& mesh, std::span<const int> twins);

/// Tells what lies inside a closed shell, by the winding number along a ray. It builds a tree only once it has been
/// asked often enough to gain by that, so it takes one query at a time. The mesh and the shell must outlive it.
class Interior {
public:
    Interior(const Mesh& mesh, const MeshShell& shell) : mesh_(mesh), shell_(shell) {}

    /// Whichever way the shell faces. For a point on the shell the answer is either.
    bool holds(const Vec3& point);

private:
    const Mesh& mesh_;
    const MeshShell& shell_;
    BoxTree tree_;
    int rays_ = 0;
};

}  // namespace brepair
