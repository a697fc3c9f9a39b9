#include "occt_ext/exchange/polygon_mesh.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/geometry/errors.h"
#include "core/mesh/mesh_shape.h"
#include "core/mesh/patch.h"

namespace brepair {

std::string PolygonMesh::Record::text() const {
    return line > 0 ? fmt::format("line {}: face {}", line, face) : fmt::format("face {}", face);
}

void PolygonMesh::addPoint(const Vec3& point) {
    limits_.checkVertices(pointCount() + 1);
    if (!isUsable(point * unit_))
        throw InputError(
            fmt::format("vertex {} has a coordinate that is not a usable number; export it again", pointCount() + 1));
    mesh_.points.push_back(point * unit_);
}

void PolygonMesh::colourPoint(const Colour& colour) {
    pointColours_.resize(mesh_.points.size(), Palette::none);
    pointColours_.back() = palette_.numberOf(colour);
}

void PolygonMesh::colourTriangles(int first, const Colour& colour) {
    triangleColours_.resize(first, Palette::none);
    triangleColours_.resize(triangleCount(), palette_.numberOf(colour));
}

void PolygonMesh::addPolygon(std::span<const double> corners, size_t line) {
    const Record record{ends_.size() + tooShort_ + 1, line};
    if (corners.size() < 3) {
        if (tooShort_++ == 0) firstTooShort_ = record;
        return;
    }
    limits_.checkTriangles(triangleCount() + double(corners.size() - 2));
    for (const double corner : corners) {
        if (corner != std::floor(corner) || corner < 0 || corner > std::numeric_limits<int>::max())
            throw InputError(record.text() + " names a vertex that the file lacks; export it again");
        corners_.push_back(int(corner));
        if (corners_.back() <= highestCorner_) continue;
        highestCorner_ = corners_.back();
        highestAt_ = record;
    }
    ends_.push_back(corners_.size());
}

void PolygonMesh::addStrips(std::span<const double> corners) {
    for (size_t i = 0, length = 0; i < corners.size(); ++i) {
        length = corners[i] == -1 ? 0 : length + 1;
        if (length < 3) continue;
        std::array triangle = {corners[i - 2], corners[i - 1], corners[i]};
        if (length % 2 == 0) std::swap(triangle[0], triangle[1]);
        // A repeated corner only turns the strip.
        if (triangle[0] != triangle[1] && triangle[1] != triangle[2] && triangle[2] != triangle[0])
            addPolygon(triangle);
    }
}

Mesh PolygonMesh::triangles(std::vector<std::string>& warnings) && {
    if (highestCorner_ >= pointCount())
        throw InputError(fmt::format("{} names a vertex that the file lacks, of {} in all; export it again",
                                     highestAt_.text(), pointCount()));
    if (tooShort_ > 0)
        warnings.push_back(fmt::format("{} has fewer than three corners; {} such faces were ignored",
                                       firstTooShort_.text(), tooShort_));
    constexpr double aspectWeight = 1e-3;  // Only to choose among the ways to split a flat polygon.
    mesh_.triangles.reserve(triangleCount());
    for (size_t face = 0, first = 0; face < ends_.size(); first = ends_[face++]) {
        const std::span corners(corners_.data() + first, ends_[face] - first);
        if (corners.size() == 3) {
            mesh_.triangles.push_back({corners[0], corners[1], corners[2]});
            continue;
        }
        patching::Loop loop;
        for (const int corner : corners) loop.push_back(mesh_.points[corner]);
        for (const auto [a, b, c] : patching::capOf(loop, {.aspectWeight = aspectWeight}))
            mesh_.triangles.push_back({corners[a], corners[b], corners[c]});
    }
    return std::move(mesh_);
}

Model PolygonMesh::model() && {
    if (ends_.empty() && tooShort_ > 0)
        throw InputError(firstTooShort_.text() + " has fewer than three corners, like every other; export it again");
    if (ends_.empty()) refusePointCloud(pointCount());
    Model model;
    const Palette palette = palette_;
    std::vector<int> ofPoints = std::move(pointColours_);
    std::vector<int> colours = std::move(triangleColours_);
    const Mesh mesh = std::move(*this).triangles(model.warnings);
    model.shape = shapeOf(mesh);
    if (palette.colours().empty()) return model;
    ofPoints.resize(mesh.points.size(), Palette::none);
    colours.resize(mesh.triangles.size(), Palette::none);
    for (size_t t = 0; t < colours.size(); ++t)
        if (const auto [a, b, c] = mesh.triangles[t]; colours[t] == Palette::none)
            colours[t] = commonestOf({ofPoints[a], ofPoints[b], ofPoints[c]});
    model.colouring = colouringOf(palette, std::move(colours), model.warnings);
    return model;
}

void refusePointCloud(size_t points) {
    if (points == 0) throw InputError("holds no faces; export it again");
    throw InputError(fmt::format("holds {} points and no faces; a point cloud must be meshed first", points));
}

Mesh meshToWrite(const TopoDS_Shape& shape) {
    Mesh mesh = meshOf(shape);
    if (mesh.triangles.empty()) throw OutputError("there is no triangle to write");
    return mesh;
}

std::vector<std::pair<std::string, Mesh>> objectsOf(const Mesh& mesh, const WriteOptions& options) {
    const std::vector<std::string> names = options.partOf.empty() ? std::vector{options.name} : options.partNames;
    std::vector<std::vector<int>> triangles(names.size());
    for (int t = 0; t < mesh.triangleCount(); ++t)
        triangles.at(options.partOf.empty() ? 0 : options.partOf.at(t)).push_back(t);
    std::vector<std::pair<std::string, Mesh>> objects;
    for (size_t part = 0; part < names.size(); ++part)
        if (!triangles[part].empty()) objects.emplace_back(names[part], subMeshOf(mesh, triangles[part]));
    return objects;
}

void writeLines(const Mesh& mesh, std::string_view pointPrefix, std::string_view trianglePrefix, int firstIndex,
                std::ostream& out) {
    for (const Vec3& p : mesh.points) out << fmt::format("{}{} {} {}\n", pointPrefix, p.X(), p.Y(), p.Z());
    for (const auto [a, b, c] : mesh.triangles)
        out << fmt::format("{}{} {} {}\n", trianglePrefix, a + firstIndex, b + firstIndex, c + firstIndex);
}

}  // namespace brepair
