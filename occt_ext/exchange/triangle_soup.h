#pragma once

#include "core/mesh/mesh.h"

namespace brepair {

/// Gathers loose triangles into a mesh in which corners with the very same coordinates are one point. No point moves,
/// no triangle is dropped, and both keep the order in which they first came.
class TriangleSoup {
public:
    explicit TriangleSoup(size_t expectedTriangles);

    void add(const Vec3& a, const Vec3& b, const Vec3& c) { mesh_.triangles.push_back({idOf(a), idOf(b), idOf(c)}); }

    /// Adds the triangles of another soup's mesh, which is quicker than adding them one by one.
    void add(const Mesh& other);

    const Mesh& mesh() const { return mesh_; }

private:
    int idOf(const Vec3& point);
    int idOf(const Vec3& point, size_t hash);
    int& slotOf(const Vec3& point, size_t hash);

    Mesh mesh_;
    /// Point ids under open addressing, -1 where free; a power of two long and at most half full.
    std::vector<int> slots_;
};

}  // namespace brepair
