#pragma once

#include <span>

#include "core/mesh/mesh.h"
#include "occt_ext/exchange/model.h"

// What the formats with indexed polygons share.
namespace brepair {

/// Gathers points and polygons in any order.
class PolygonMesh {
public:
    explicit PolygonMesh(double unit) : unit_(unit) {}

    int pointCount() const { return mesh_.pointCount(); }
    size_t polygonCount() const { return ends_.size(); }

    /// \throws InputError if a coordinate is not finite.
    void addPoint(const Vec3& point);
    /// Corners count from 0.
    /// \throws InputError if there are fewer than three, or one is no whole number.
    void addPolygon(std::span<const double> corners);

    /// The polygons as triangles, in their order. They need be neither convex nor flat.
    /// \throws InputError if there is none, or a corner names no point.
    Model model() &&;

private:
    double unit_;
    Mesh mesh_;
    std::vector<int> corners_;
    std::vector<size_t> ends_;
};

/// The lines of a text that hold anything, without their comments, which start with '#'.
class Lines {
public:
    explicit Lines(std::string_view text) : rest_(text) {}

    /// Empty at the end of the text.
    std::string_view next();

    /// The number that `word` spells.
    /// \throws InputError, naming the last line and what was `expected`, if it spells none.
    double number(std::string_view word, std::string_view expected) const;

private:
    std::string_view rest_;
    size_t line_ = 0;
};

/// The mesh of a shape that is to be written.
/// \throws OutputError if it has no triangle.
Mesh meshToWrite(const TopoDS_Shape& shape);

/// A line for each point, with all its digits, and then one for each triangle, whose corners count from `firstIndex`.
void writeLines(const Mesh& mesh, std::string_view pointPrefix, std::string_view trianglePrefix, int firstIndex,
                std::ostream& out);

}  // namespace brepair
