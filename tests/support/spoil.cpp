#include "tests/support/spoil.h"

#include <algorithm>
#include <map>
#include <random>

namespace brepair::test {
namespace {

/// Values at the nodes of a cubic grid, whose axes are not those of any test part.
struct Field {
    int side = 0;
    double spacing = 0;
    std::vector<double> values;

    std::array<int, 3> strides() const { return {1, side, side * side}; }
    Vec3 placeOf(int node) const {
        const Vec3 x = unit(Vec3(0.9, 0.3, 0.2));
        const Vec3 y = unit(cross(Vec3(0.1, -0.4, 0.9), x));
        const std::array steps{node % side, node / side % side, node / (side * side)};
        const double middle = side / 2.0;
        return (x * (steps[0] - middle) + y * (steps[1] - middle) + cross(x, y) * (steps[2] - middle)) * spacing;
    }
    int margin() const { return 2 * side * side; }
};

/// Surface nets (Gibson 1998): a vertex in each cell that the surface passes, and two triangles across each edge.
Mesh surfaceOf(const Field& field) {
    Mesh mesh;
    std::map<int, int> vertexOf;
    std::vector<int> counts;
    const std::array<int, 3> strides = field.strides();
    for (int node = field.margin(); node + field.margin() < int(field.values.size()); ++node) {
        for (int axis = 0; axis < 3; ++axis) {
            const double here = field.values[node];
            const double there = field.values[node + strides[axis]];
            if ((here < 0) == (there < 0)) continue;
            const Vec3 point = field.placeOf(node) +
                               (field.placeOf(node + strides[axis]) - field.placeOf(node)) * (here / (here - there));
            const int first = strides[(axis + (here < 0 ? 1 : 2)) % 3];
            const int second = strides[(axis + (here < 0 ? 2 : 1)) % 3];
            std::array corners{node, node - first, node - first - second, node - second};
            for (int& corner : corners) {
                corner = vertexOf.try_emplace(corner, mesh.pointCount()).first->second;
                mesh.points.resize(vertexOf.size());
                counts.resize(vertexOf.size());
                mesh.points[corner] += (point - mesh.points[corner]) / ++counts[corner];
            }
            mesh.triangles.push_back({corners[0], corners[1], corners[2]});
            mesh.triangles.push_back({corners[0], corners[2], corners[3]});
        }
    }
    return mesh;
}

}  // namespace

Mesh roundedTo(Mesh mesh, double step) {
    for (Vec3& p : mesh.points)
        p = Vec3(std::round(p.X() / step), std::round(p.Y() / step), std::round(p.Z() / step)) * step;
    return mesh;
}

Mesh jittered(Mesh mesh, double sigma, unsigned seed) {
    std::mt19937 random(seed);
    std::normal_distribution<double> noise(0, sigma);
    for (Vec3& point : mesh.points) point += Vec3{noise(random), noise(random), noise(random)};
    return mesh;
}

SignedDistance distanceToBox(const Vec3& low, const Vec3& high) {
    return [low, high](const Vec3& p) {
        double deepest = -Box::huge;
        double squares = 0;
        for (int axis = 0; axis < 3; ++axis) {
            const double out = std::max(coordinate(low - p, axis), coordinate(p - high, axis));
            deepest = std::max(deepest, out);
            squares += std::pow(std::max(out, 0.0), 2);
        }
        return deepest < 0 ? deepest : std::sqrt(squares);
    };
}

SignedDistance distanceToBearingBlock() {
    return [block = distanceToBox({-20, -12, -8}, {20, 12, 8}),
            step = distanceToBox({5, -30, 1}, {40, 30, 40})](const Vec3& p) {
        return std::max({block(p), 3 - step(p), 5 - std::hypot(p.X() + 9, p.Y()), 3 - std::hypot(p.X() - 12.5, p.Y())});
    };
}

Mesh scanOf(const SignedDistance& body, double reach, double spacing, unsigned seed) {
    Field field{2 * int(reach / spacing) + 12, spacing};
    field.values.resize(size_t(field.side) * field.side * field.side);
    std::mt19937 random(seed);
    std::normal_distribution<double> noise(0, 0.2 * spacing);
    for (int node = 0; node < int(field.values.size()); ++node)
        field.values[node] = body(field.placeOf(node)) + noise(random);
    for (const int stride : field.strides()) {
        const std::vector<double> sharp = field.values;
        for (int node = stride; node + stride < int(sharp.size()); ++node)
            field.values[node] = sharp[node] / 2 + (sharp[node - stride] + sharp[node + stride]) / 4;
    }
    return surfaceOf(field);
}

}  // namespace brepair::test
