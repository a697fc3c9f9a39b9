#include "occt_ext/exchange/polygon_mesh.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/geometry/errors.h"
#include "core/mesh/mesh_shape.h"
#include "core/mesh/patch.h"
#include "occt_ext/exchange/text.h"

namespace brepair {

void PolygonMesh::addPoint(const Vec3& point) {
    if (!(norm(point) * unit_ <= std::numeric_limits<float>::max()))
        throw InputError(
            fmt::format("vertex {} has a coordinate that is not a usable number; export it again", pointCount() + 1));
    mesh_.points.push_back(point * unit_);
}

void PolygonMesh::addPolygon(std::span<const double> corners) {
    if (corners.size() < 3)
        throw InputError(fmt::format("face {} has fewer than three corners; export it again", polygonCount() + 1));
    for (const double corner : corners) {
        if (corner != std::floor(corner) || corner < 0 || corner > std::numeric_limits<int>::max())
            throw InputError(
                fmt::format("face {} names a vertex that the file lacks; export it again", polygonCount() + 1));
        corners_.push_back(int(corner));
    }
    ends_.push_back(corners_.size());
}

Model PolygonMesh::model() && {
    if (ends_.empty()) throw InputError("holds no faces; export it again");
    constexpr double aspectWeight = 1e-3;  // Only to choose among the ways to split a flat polygon.
    for (size_t face = 0, first = 0; face < ends_.size(); first = ends_[face++]) {
        const std::span corners(corners_.data() + first, ends_[face] - first);
        if (std::ranges::max(corners) >= pointCount())
            throw InputError(fmt::format("face {} names a vertex that the file lacks; export it again", face + 1));
        if (corners.size() == 3) {
            mesh_.triangles.push_back({corners[0], corners[1], corners[2]});
            continue;
        }
        patching::Loop loop;
        for (const int corner : corners) loop.push_back(mesh_.points[corner]);
        for (const auto [a, b, c] : patching::capOf(loop, {.aspectWeight = aspectWeight}))
            mesh_.triangles.push_back({corners[a], corners[b], corners[c]});
    }
    return {.shape = shapeOf(mesh_)};
}

std::string_view Lines::next() {
    while (!rest_.empty()) {
        size_t end = 0;
        while (end < rest_.size() && rest_[end] != '\n' && rest_[end] != '\r') ++end;
        std::string_view line = rest_.substr(0, end);
        rest_.remove_prefix(std::min(rest_.size(), end + (rest_.substr(end, 2) == "\r\n" ? 2 : 1)));
        ++line_;
        line = line.substr(0, line.find('#'));
        if (!Words(line).next().empty()) return line;
    }
    return {};
}

double Lines::number(std::string_view word, std::string_view expected) const {
    if (const auto value = parseNumber(word)) return *value;
    throw InputError(fmt::format("line {}: expected {} but found {}; export it again", line_, expected,
                                 word.empty() ? "the end of the line" : fmt::format("'{}'", excerpt(word))));
}

Mesh meshToWrite(const TopoDS_Shape& shape) {
    Mesh mesh = meshOf(shape);
    if (mesh.triangles.empty()) throw OutputError("there is no triangle to write");
    return mesh;
}

void writeLines(const Mesh& mesh, std::string_view pointPrefix, std::string_view trianglePrefix, int firstIndex,
                std::ostream& out) {
    for (const Vec3& p : mesh.points) out << fmt::format("{}{} {} {}\n", pointPrefix, p.X(), p.Y(), p.Z());
    for (const auto [a, b, c] : mesh.triangles)
        out << fmt::format("{}{} {} {}\n", trianglePrefix, a + firstIndex, b + firstIndex, c + firstIndex);
}

}  // namespace brepair
