#pragma once

#include <functional>
#include <optional>

#include "core/geometry/surface.h"
#include "core/recognize/survey.h"

namespace brepair {

/// A few connected triangles, in the order in which they were reached, and their distinct vertices.
struct PointArea {
    std::vector<int> triangles;
    std::vector<Vec3> points;
};

enum class AreaShape {
    Strip,  ///< Across long edges first, which follows a ruled face around its axis.
    Round,  ///< Ring by ring.
};

/// Collects point areas without crossing a sharp edge.
class AreaGatherer {
public:
    explicit AreaGatherer(const Survey& survey);

    /// Gathers `usable` triangles around `seed` until there are `points` vertices and they rise clearly, by the
    /// measure of `tolerance`, from their plane. Where the usable triangles run out, the area is smaller. With a
    /// negative tolerance, they need not rise.
    PointArea gather(int seed, AreaShape shape, size_t points, double tolerance,
                     const std::function<bool(int)>& usable);

private:
    const Survey& survey_;
    Marks triangles_;
    Marks vertices_;
};

/// Rough surfaces of a curved kind for a point area.
/// \param exact whether three vertices in a row may give an axis; else that comes from the normals of all.
std::vector<std::optional<Surface>> startsFor(const Survey& survey, const PointArea& area, SurfaceKind kind,
                                              bool exact);

/// Vertices alone also fit surfaces that cut through the facets, so the facets' tilt counts against a start.
bool followsFacets(const Survey& survey, const PointArea& area, const Surface& surface, double tolerance);

/// The curved surface of the given kind that best fits a point area, however badly. Several axes are proposed, from
/// the facets' normals, from arcs of vertices and from the principal curvatures, and the best are refined.
std::optional<Surface> fitSeed(const Survey& survey, const PointArea& area, SurfaceKind kind, double tolerance);

/// The simplest curved surface within `tolerance` of all the points of a large area; none if the area is nearly flat.
std::optional<Surface> fitWideSeed(const Survey& survey, const PointArea& area, double tolerance);

}  // namespace brepair
