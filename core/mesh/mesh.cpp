#include "core/mesh/mesh.h"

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

}  // namespace brepair
