#include "core/inspect/curvature_classes.h"

#include <gp_Mat.hxx>

#include "core/geometry/disjoint_sets.h"
#include "core/mesh/adjacency.h"

namespace brepair {
namespace {

/// Rounding to single precision bends a flat by less than this.
constexpr double coplanarAngle = 0.05 * degree;
/// Exporters turn by no more than this between the facets of one face.
constexpr double sharpAngle = 35 * degree;
/// A bend belongs to the smaller facet alone if the other is this many times its area: a flat beside a fillet.
constexpr double dwarfRatio = 6;
/// A curvature below this share of the other counts as none.
constexpr double minorShare = 0.12;

/// The eigenvalues of a tensor whose third is zero.
PrincipalCurvatures principalOf(const gp_Mat& tensor) {
    const double sum = tensor(1, 1) + tensor(2, 2) + tensor(3, 3);
    const gp_Mat square = tensor * tensor;
    const double squares = square(1, 1) + square(2, 2) + square(3, 3);
    const double spread = std::sqrt(std::max(0.0, 2 * squares - sum * sum));
    const double major = (sum + std::copysign(spread, sum)) / 2;
    return {major, sum - major};
}

/// \param least the curvature up to which there is none.
CurvatureClass classOf(const PrincipalCurvatures& curvatures, double least) {
    const auto [major, minor] = curvatures;
    if (std::hypot(major, minor) <= least) return CurvatureClass::Flat;
    if (std::abs(minor) < minorShare * std::abs(major))
        return major > 0 ? CurvatureClass::Ridge : CurvatureClass::Valley;
    if (major * minor < 0) return CurvatureClass::Saddle;
    return major > 0 ? CurvatureClass::Dome : CurvatureClass::Bowl;
}

}  // namespace

std::vector<PrincipalCurvatures> curvaturesOf(const Mesh& mesh) {
    const std::vector<int> twins = twinsOf(mesh);
    const size_t count = mesh.triangles.size();
    auto edgeOf = [&](int h) { return mesh.points[mesh.to(h)] - mesh.points[mesh.from(h)]; };
    std::vector<double> bends(twins.size());  // Convex positive; 0 at a sharp or an open edge.
    DisjointSets facets(count);
    for (int h = 0; h < int(twins.size()); ++h) {
        if (twins[h] < 0) continue;
        const Vec3 own = mesh.areaVector(h / 3);
        const Vec3 other = mesh.areaVector(twins[h] / 3);
        const double angle = angleBetween(own, other);
        if (angle < coplanarAngle)
            facets.unite(h / 3, twins[h] / 3);
        else if (angle < sharpAngle)
            bends[h] = std::copysign(angle, dot(cross(own, other), edgeOf(h)));
    }
    std::vector<double> areas(count);
    for (int t = 0; t < int(count); ++t) areas[facets.find(t)] += norm(mesh.areaVector(t));

    auto forEachBend = [&](const auto& visit) {
        for (int h = 0; h < int(twins.size()); ++h) {
            if (bends[h] == 0) continue;
            const int own = facets.find(h / 3);
            const int other = facets.find(twins[h] / 3);
            if (areas[own] < dwarfRatio * areas[other]) visit(h, own, other);
        }
    };
    std::vector<gp_Mat> tensors(count);
    forEachBend([&](int h, int own, int /*other*/) {
        gp_Mat along;
        along.SetDot(unit(edgeOf(h)));
        tensors[own] += along * (bends[h] * norm(edgeOf(h)));
    });
    // A tensor holds the curvature times twice its area, since each bend counts in full for both of its facets.
    std::vector<gp_Mat> smoothed = tensors;
    std::vector<double> weights = areas;
    forEachBend([&](int /*h*/, int own, int other) {
        if (areas[other] >= dwarfRatio * areas[own]) return;
        smoothed[own] += tensors[other] * 0.5;
        weights[own] += areas[other] * 0.5;
    });
    std::vector<PrincipalCurvatures> curvatures(count);
    for (int t = 0; t < int(count); ++t)
        if (const int facet = facets.find(t); weights[facet] > 0)
            curvatures[t] = principalOf(smoothed[facet] * (0.5 / weights[facet]));
    return curvatures;
}

std::vector<CurvatureClass> curvatureClassesOf(const Mesh& mesh) {
    const double least = 1 / boxOf(mesh).diagonal();
    std::vector<CurvatureClass> classes;
    for (const PrincipalCurvatures& curvatures : curvaturesOf(mesh)) classes.push_back(classOf(curvatures, least));
    return classes;
}

}  // namespace brepair
