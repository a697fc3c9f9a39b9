#include "core/recognize/flatten.h"

#include <Eigen/SparseCholesky>

#include <complex>

namespace brepair {
namespace {

using Complex = std::complex<double>;

int furthestFrom(const Survey& survey, std::span<const int> vertices, int from) {
    const auto& points = survey.mesh.points;
    return int(std::ranges::max_element(vertices, {},
                                        [&](int v) { return squaredDistance(points[v], points[vertices[from]]); }) -
               vertices.begin());
}

/// Each triangle asks that its image be similar to it: that its opposite sides, as complex numbers, weigh the images of
/// its corners to zero. Two vertices are held in place.
Eigen::VectorXcd conformalMap(const Survey& survey, std::span<const int> triangles, std::span<const int> vertices) {
    const int first = furthestFrom(survey, vertices, 0);
    const int second = furthestFrom(survey, vertices, first);
    std::vector<Eigen::Triplet<Complex>> entries;
    for (const int t : triangles) {
        const Vec3 x = perpendicular(survey.normals[t]);
        const Vec3 y = cross(survey.normals[t], x);
        std::array<Complex, 3> sides;
        double squares = 0;
        for (int k = 0; k < 3; ++k) {
            const Vec3 side = survey.mesh.corner(t, (k + 2) % 3) - survey.mesh.corner(t, (k + 1) % 3);
            sides[k] = {dot(side, x), dot(side, y)};
            squares += std::norm(sides[k]);
        }
        const double weight = 1 / (survey.areas[t] + 1e-3 * squares + 1e-30);
        for (int i = 0; i < 3; ++i)
            for (int j = 0; j < 3; ++j)
                entries.emplace_back(indexIn(vertices, survey.mesh.triangles[t][i]),
                                     indexIn(vertices, survey.mesh.triangles[t][j]),
                                     weight * std::conj(sides[i]) * sides[j]);
    }
    constexpr double held = 1e6;
    entries.emplace_back(first, first, held);
    entries.emplace_back(second, second, held);
    const auto count = std::ssize(vertices);
    Eigen::SparseMatrix<Complex> matrix(count, count);
    matrix.setFromTriplets(entries.begin(), entries.end());
    Eigen::VectorXcd right = Eigen::VectorXcd::Zero(count);
    right(second) = held;
    const Eigen::SimplicialLDLT<Eigen::SparseMatrix<Complex>> solver(matrix);
    return solver.info() == Eigen::Success ? Eigen::VectorXcd(solver.solve(right)) : Eigen::VectorXcd();
}

/// The turn that gives the points the smallest bounding rectangle, longer side along u.
Complex bestTurn(const Eigen::VectorXcd& places) {
    constexpr int turns = 90;
    Complex best = 1;
    double least = Box::huge;
    for (int i = 0; i < turns; ++i) {
        const Complex turn = std::polar(1.0, pi / 2 * i / turns);
        const Eigen::VectorXcd turned = places * turn;
        const double width = turned.real().maxCoeff() - turned.real().minCoeff();
        const double height = turned.imag().maxCoeff() - turned.imag().minCoeff();
        if (width * height >= least) continue;
        least = width * height;
        best = width >= height ? turn : turn * Complex(0, 1);
    }
    return best;
}

}  // namespace

std::vector<gp_XY> flatten(const Survey& survey, std::span<const int> triangles, std::span<const int> vertices) {
    const Eigen::VectorXcd places = conformalMap(survey, triangles, vertices);
    if (places.size() == 0 || !places.allFinite()) return {};
    std::vector<double> scales;
    for (const int t : triangles)
        for (int h = 3 * t; h < 3 * t + 3; ++h)
            scales.push_back(std::abs(places(indexIn(vertices, survey.mesh.from(h))) -
                                      places(indexIn(vertices, survey.mesh.to(h)))) /
                             (survey.length(h) + 1e-30));
    std::ranges::sort(scales);
    constexpr double mostStretch = 4;
    const size_t outliers = scales.size() / 50;
    if (!(scales[scales.size() - 1 - outliers] < mostStretch * scales[outliers])) return {};
    const Complex placement = bestTurn(places) / scales[scales.size() / 2];
    std::vector<gp_XY> flat;
    for (const Complex& place : places) flat.emplace_back((place * placement).real(), (place * placement).imag());
    return flat;
}

}  // namespace brepair
