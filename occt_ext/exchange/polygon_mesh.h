#pragma once

#include <span>

#include "core/mesh/mesh.h"
#include "occt_ext/exchange/model.h"

// What the formats with indexed polygons share.
namespace brepair {

/// The header of a binary STL is free text, but a zero byte follows it soon, as it does a letter of UTF-16.
inline bool beginsAsText(std::string_view bytes) { return bytes.substr(0, 1024).find('\0') == std::string_view::npos; }

/// Gathers points and polygons in any order. Each function throws InputError once a limit is passed.
class PolygonMesh {
public:
    PolygonMesh(double unit, const ReadLimits& limits) : unit_(unit), limits_(limits) {}

    int pointCount() const { return mesh_.pointCount(); }

    /// Those that the polygons so far will make.
    int triangleCount() const { return int(corners_.size() - 2 * ends_.size()); }

    /// \throws InputError if a coordinate is not finite.
    void addPoint(const Vec3& point);
    /// Gives a colour to the last point, which a triangle takes from most of its corners unless it has its own.
    void colourPoint(const Colour& colour);

    /// Gives one to the triangles from `first` on.
    void colourTriangles(int first, const Colour& colour);

    /// Corners count from 0. A polygon with fewer than three is left out, and a warning counts it.
    /// \param line is for messages; 0 if the file has none.
    /// \throws InputError if a corner is no whole number.
    void addPolygon(std::span<const double> corners, size_t line = 0);
    /// Triangle strips, with -1 between each and the next.
    void addStrips(std::span<const double> corners);

    /// The polygons as triangles, in their order. They need be neither convex nor flat.
    /// \throws InputError if a corner names no point.
    Mesh triangles(std::vector<std::string>& warnings) &&;

    /// Likewise. \throws InputError also if there is no polygon.
    Model model() &&;

private:
    /// Which polygon a message is about.
    struct Record {
        size_t face = 0;
        size_t line = 0;

        std::string text() const;
    };

    double unit_;
    ReadLimits limits_;
    Mesh mesh_;
    std::vector<int> corners_;
    std::vector<size_t> ends_;
    int highestCorner_ = -1;
    Record highestAt_;
    size_t tooShort_ = 0;
    Record firstTooShort_;
    Palette palette_;
    std::vector<int> pointColours_;  ///< For the first so many, like the next.
    std::vector<int> triangleColours_;
};

/// Whether `point`, in mm, can be worked with: its squares and products must not overflow.
inline bool isUsable(const Vec3& point) { return norm(point) <= std::numeric_limits<float>::max(); }

/// Throws the InputError for a file that has so many points and no face.
[[noreturn]] void refusePointCloud(size_t points);

/// The mesh of a shape that is to be written.
/// \throws OutputError if it has no triangle.
Mesh meshToWrite(const TopoDS_Shape& shape);

/// The name and the triangles of each part of `options` that has any; the whole mesh if there are no parts.
std::vector<std::pair<std::string, Mesh>> objectsOf(const Mesh& mesh, const WriteOptions& options);

/// A line for each point, with all its digits, and then one for each triangle, whose corners count from `firstIndex`.
void writeLines(const Mesh& mesh, std::string_view pointPrefix, std::string_view trianglePrefix, int firstIndex,
                std::ostream& out);

}  // namespace brepair
