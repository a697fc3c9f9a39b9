#include "viewer/scene/canvas.h"

#include <Graphic3d_ArrayOfPoints.hxx>
#include <Graphic3d_ArrayOfSegments.hxx>
#include <Graphic3d_ArrayOfTriangles.hxx>

namespace brepair::viewer {

void Canvas::leaveOut(const Scene& scene, Side side, const std::set<int>& bodies) {
    if (bodies.empty()) return;
    figure_ = &scene.figure(side).tessellation;
    for (int t = 0; t < figure_->mesh.triangleCount(); ++t) {
        leftOut_.push_back(bodies.contains(scene.bodyOf(side, figure_->elementOf(t))));
        parts_[int(leftOut_.back())].triangles.push_back(figure_->mesh.triangles[t]);
    }
    for (Mesh& part : parts_) {
        part.points = figure_->mesh.points;
        locators_.emplace_back(part);
    }
}

bool Canvas::isLeftOut(const Vec3& point) const {
    if (parts_[0].triangles.empty() || parts_[1].triangles.empty()) return !parts_[1].triangles.empty();
    constexpr double tie = 1e-6;  // mm
    return locators_[1].nearest(point).distance + tie < locators_[0].nearest(point).distance;
}

void Canvas::addSurface(Batch batch, const Tessellation& shape, std::vector<int> triangles,
                        const std::vector<double>& shades) {
    std::erase_if(triangles,
                  [&](int t) { return &shape == figure_ ? bool(leftOut_[t]) : isLeftOut(shape.mesh.centroid(t)); });
    if (triangles.empty()) return;
    batch.array = new Graphic3d_ArrayOfTriangles(3 * int(triangles.size()), 0, true, !shades.empty());
    for (const int t : triangles) {
        const Vec3 flat = unit(shape.mesh.areaVector(t));
        for (const int v : shape.mesh.triangles.at(t)) {
            const Vec3 point = shape.mesh.points[v] - origin_;
            const Vec3& normal = !shape.normals.empty() && dot(shape.normals[v], flat) > 0 ? shape.normals[v] : flat;
            const int index = batch.array->AddVertex(float(point.X()), float(point.Y()), float(point.Z()));
            batch.array->SetVertexNormal(index, normal.X(), normal.Y(), normal.Z());
            if (!shades.empty()) batch.array->SetVertexColor(index, occtColourOf(scaleColour(shades[v])));
        }
    }
    batches_.push_back(std::move(batch));
}

void Canvas::addLines(std::vector<Segment> lines, Colour colour, float width) {
    std::erase_if(lines, [&](const Segment& line) { return isLeftOut((line[0] + line[1]) / 2); });
    if (lines.empty()) return;
    const Handle(Graphic3d_ArrayOfPrimitives) array = new Graphic3d_ArrayOfSegments(2 * int(lines.size()));
    for (const Segment& line : lines)
        for (const Vec3& end : line) array->AddVertex(gp_Pnt(end - origin_));
    batches_.push_back({Batch::Role::Lines, array, colour, colour, width});
}

void Canvas::addEnds(std::vector<Segment> lines, Colour colour, float width) {
    std::erase_if(lines, [&](const Segment& line) { return isLeftOut(line[1]); });
    if (lines.empty()) return;
    const Handle(Graphic3d_ArrayOfPrimitives) array = new Graphic3d_ArrayOfPoints(int(lines.size()));
    for (const Segment& line : lines) array->AddVertex(gp_Pnt(line[1] - origin_));
    batches_.push_back({Batch::Role::Points, array, colour, colour, width});
}

}  // namespace brepair::viewer
