#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/mesh/half_edge_mesh.h"

namespace brepair {

/// Neighbouring facets of one curved face bend by less than this. It lies between the 36° of the coarsest circles
/// that exporters write and the 45° of chamfers and octagons.
inline constexpr double maxSmoothBend = 42 * degree;

/// A mesh with what recognition measures once on it and then looks up.
struct Survey : HalfEdgeMesh {
    explicit Survey(Mesh surveyed);
    /// Of a mesh that shares the noise and the size of another, since it is a part or a slight change of that.
    Survey(Mesh surveyed, const Survey& like);
    /// Of the union of some bodies, whose noise it shares.
    /// \param sources for each triangle of `united`, the one of `bodies` that it lies on.
    Survey(Mesh united, const Survey& bodies, std::span<const int> sources);

    std::vector<Vec3> normals;
    std::vector<double> areas;
    std::vector<double> widths;  ///< Each triangle's height over its longest edge.
    std::vector<double> bends;   ///< The dihedral angle at each half-edge; pi on an open border.
    std::vector<bool> creased;   ///< For each half-edge, whether its bend is design however gentle it is.
    std::vector<bool> cut;       ///< For each vertex, whether it is where a union cut the facets. Empty if none did.
    std::vector<bool> joined;    ///< Likewise for each half-edge, whether a union brought its triangles together.
    std::vector<int> bySize;     ///< The triangles, largest first.
    double size = 0;             ///< The diagonal of the bounding box.
    double precision = 0;        ///< How far rounding alone can have moved a vertex off its surface, in mm.

    /// The dihedral pre-segmentation: whether a face may continue across this half-edge.
    bool isSmooth(int halfEdge) const { return bends[halfEdge] <= maxSmoothBend && !creased[halfEdge]; }
    /// Whether its triangles are in one plane, as far as rounding shows.
    bool isFlat(int halfEdge) const {
        return isSmooth(halfEdge) &&
               bends[halfEdge] * std::min(widths[halfEdge / 3], widths[beyond(halfEdge)]) <= precision;
    }
    bool isCut(int vertex) const { return !cut.empty() && cut[vertex]; }

    /// How far a triangle's normal can turn, in radians, if its vertices move by `noise`.
    double wobble(int triangle, double noise) const { return std::atan2(2 * noise, widths[triangle]); }

    /// The distinct vertices of some triangles.
    std::vector<int> verticesOf(std::span<const int> triangles) const;
    std::vector<Vec3> pointsOf(std::span<const int> triangles) const;

private:
    void measure();
};

/// A set of ids that is emptied in constant time.
class Marks {
public:
    explicit Marks(size_t count) : stamps_(count) {}
    void clear() { ++current_; }
    bool has(int id) const { return stamps_[id] == current_; }
    /// \returns whether the id is new.
    bool add(int id) {
        const bool fresh = !has(id);
        stamps_[id] = current_;
        return fresh;
    }
    /// \returns whether the id was there.
    bool remove(int id) {
        const bool present = has(id);
        stamps_[id] = 0;
        return present;
    }

private:
    std::vector<unsigned> stamps_;
    unsigned current_ = 1;
};

}  // namespace brepair
