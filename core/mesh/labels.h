#pragma once

#include "core/mesh/mesh.h"

namespace brepair {

/// A mesh with a number on each triangle, such as that of its colour or its face.
struct LabelledMesh {
    Mesh mesh;
    std::vector<int> labels;

    /// For each triangle of a mesh that was made from this one, the label of the same triangle here, or else that of
    /// the nearest. Two walls that lie on each other are told apart by the way they face.
    /// \pre There is a triangle.
    std::vector<int> labelsOn(const Mesh& other) const;
};

}  // namespace brepair
