#include "core/mesh/mesh.h"

#include <unordered_map>

namespace brepair {

Box boxOf(const Mesh& mesh) {
    Box box;
    for (const Vec3& point : mesh.points) box.add(point);
    return box;
}

Box boxOf(const Mesh& mesh, int triangle) {
    Box box;
    for (const int vertex : mesh.triangles[triangle]) box.add(mesh.points[vertex]);
    return box;
}

std::vector<Box> boxesOf(const Mesh& mesh) {
    std::vector<Box> boxes(mesh.triangles.size());
    for (int t = 0; t < mesh.triangleCount(); ++t) boxes[t] = boxOf(mesh, t);
    return boxes;
}

double heightOf(const Vec3& a, const Vec3& b, const Vec3& c) {
    const double longest = std::max({squaredDistance(a, b), squaredDistance(b, c), squaredDistance(c, a)});
    return longest > 0 ? std::sqrt(cross(b - a, c - a).SquareModulus() / longest) : 0;
}

void append(Mesh& mesh, const Mesh& other) {
    const int base = mesh.pointCount();
    mesh.points.insert(mesh.points.end(), other.points.begin(), other.points.end());
    for (const auto [a, b, c] : other.triangles) mesh.triangles.push_back({base + a, base + b, base + c});
}

Mesh subMeshOf(const Mesh& mesh, std::span<const int> triangles) {
    Mesh some;
    std::unordered_map<int, int> ids(triangles.size());
    for (const int t : triangles) {
        for (int& corner : some.triangles.emplace_back(mesh.triangles[t])) {
            const auto [id, isNew] = ids.try_emplace(corner, some.pointCount());
            if (isNew) some.points.push_back(mesh.points[corner]);
            corner = id->second;
        }
    }
    return some;
}

}  // namespace brepair
