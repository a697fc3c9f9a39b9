#pragma once

#include <gp_Mat.hxx>

#include "core/mesh/mesh.h"
#include "occt_ext/exchange/model.h"

namespace brepair {

/// Any affine map, a shear or a mirror included.
struct Affine {
    gp_Mat linear{1, 0, 0, 0, 1, 0, 0, 0, 1};
    Vec3 shift;

    Vec3 operator()(const Vec3& point) const { return point.Multiplied(linear) + shift; }
    /// `inner` first.
    Affine operator*(const Affine& inner) const { return {linear * inner.linear, (*this)(inner.shift)}; }
};

/// A mesh that places copies of others, as an object of 3MF or a block of DXF does.
struct MeshNode {
    enum class Role : uint8_t {
        Part,      ///< Its mesh is a part of its own.
        Volume,    ///< Its mesh is a volume of the part that uses it.
        Negative,  ///< All under it is taken away from what else its item of the first node holds.
    };

    /// A grid of copies, which is mostly of one.
    struct Use {
        int node = 0;
        Affine placement;
        int columns = 1;
        int rows = 1;
        Vec3 columnStep;
        Vec3 rowStep;
        Role role = Role::Part;
        std::string name;  ///< In place of that of the node, unless it is empty.
    };

    std::string label;  ///< What a message calls it: "object 3".
    std::string name;
    Mesh mesh;
    std::vector<Use> uses;
    std::vector<int> colours;  ///< Their numbers in a `Palette`, for the first so many triangles.
};

struct FlatMesh {
    Mesh mesh;
    std::vector<MeshPart> parts;
    std::vector<int> colours;  ///< For each triangle; empty if no node has any.
};

/// Every copy under `nodes[0]`, placed, with the triangles of a mirrored one turned. All are counted before any is
/// made. \throws InputError if a node holds itself, a limit is passed, or a placement leaves no usable coordinate.
FlatMesh flatten(const std::vector<MeshNode>& nodes, double unit, const ReadLimits& limits);

}  // namespace brepair
