#include <algorithm>
#include <complex>
#include <map>

#include "core/regularity/detectors.h"

namespace brepair::regular {
namespace {

using Residuals = Clause::Residuals;

constexpr size_t mostSides = 32;

/// A loop of straight edges on a plane, each of which another plane cuts.
struct Polygon {
    std::vector<int> planes;  ///< The face, then the plane of each side in order.
    std::vector<Vec3> corners;
    double perimeter = 0;
    std::vector<double> amplitudes;

    size_t sides() const { return planes.size() - 1; }
    int side(size_t k) const { return planes[1 + k % sides()]; }
};

/// Side k runs from corner k to corner k + 1.
Quantity lengthOf(const Polygon& polygon, size_t k) {
    return {{polygon.planes[0], polygon.side(k + polygon.sides() - 1), polygon.side(k), polygon.side(k + 1)},
            [](Operands s) { return distance(cornerOf(s[0], s[1], s[2]), cornerOf(s[0], s[2], s[3])); }};
}

Quantity turnOf(const Polygon& polygon, size_t k) {
    return {{polygon.planes[0], polygon.side(k + polygon.sides() - 1), polygon.side(k)},
            [](Operands s) { return angleBetween(cross(s[0].axis, s[1].axis), cross(s[0].axis, s[2].axis)); },
            true};
}

/// The amplitudes of the polygon's turning as a distribution along its perimeter, which ignore its size, pose and
/// start.
std::vector<double> amplitudesOf(const Polygon& polygon, const Vec3& normal) {
    const size_t n = polygon.sides();
    std::vector<std::complex<double>> sums(std::max<size_t>(10, n));
    double walked = 0;
    for (size_t k = 0; k < n; ++k) {
        const Vec3 in = polygon.corners[k] - polygon.corners[(k + n - 1) % n];
        const Vec3 out = polygon.corners[(k + 1) % n] - polygon.corners[k];
        const double turn = std::atan2(dot(cross(in, out), normal), dot(in, out));
        for (size_t j = 0; j < sums.size(); ++j)
            sums[j] += turn / (2 * pi) * std::polar(1.0, -2 * pi * double(j + 1) * walked / polygon.perimeter);
        walked += norm(out);
    }
    std::vector<double> amplitudes(sums.size());
    std::ranges::transform(sums, amplitudes.begin(), [](const auto& sum) { return std::abs(sum); });
    return amplitudes;
}

std::optional<Polygon> polygonOf(const Scene& scene, std::vector<int> planes) {
    Polygon polygon{std::move(planes)};
    const size_t n = polygon.sides();
    if (n < 3 || n > mostSides ||
        !std::ranges::all_of(polygon.planes, [&](int p) { return scene.is(p, SurfaceKind::Plane); }))
        return {};
    const Surface& face = scene.surfaces[polygon.planes[0]];
    for (size_t k = 0; k < n; ++k) {
        const Surface& before = scene.surfaces[polygon.side(k + n - 1)];
        const Surface& after = scene.surfaces[polygon.side(k)];
        if (!fixCorner(face, before, after)) return {};
        polygon.corners.push_back(cornerOf(face, before, after));
    }
    for (size_t k = 0; k < n; ++k) polygon.perimeter += distance(polygon.corners[k], polygon.corners[(k + 1) % n]);
    polygon.amplitudes = amplitudesOf(polygon, face.axis);
    return polygon;
}

std::vector<Polygon> polygonsOf(const Scene& scene) {
    std::vector<Polygon> polygons;
    for (int patch = 0; patch < scene.patchCount(); ++patch) {
        if (!scene.is(patch, SurfaceKind::Plane)) continue;
        std::map<int, std::pair<int, int>> onward;  // From a junction: the next, and the patch beside the way there.
        for (const int b : scene.bordersOf[patch]) {
            const Layout::Border& border = scene.layout->borders[b];
            if (border.left == patch)
                onward[border.from] = {border.to, border.right};
            else
                onward[border.to] = {border.from, border.left};
        }
        while (!onward.empty()) {
            std::vector<int> planes{patch};
            for (auto step = onward.begin(); step != onward.end();) {
                const auto [next, beside] = step->second;
                planes.push_back(beside);
                onward.erase(step);
                step = onward.find(next);
            }
            if (auto polygon = polygonOf(scene, std::move(planes))) polygons.push_back(std::move(*polygon));
        }
    }
    return polygons;
}

/// How far the noise can move the amplitude of an order: by the phase that it gives one corner.
double doubtOf(const Scene& scene, const Polygon& polygon, size_t order) {
    return scene.gate * scene.noise * 2 * pi * double(order) / polygon.perimeter;
}

bool isRegular(const Scene& scene, const Polygon& polygon) {
    for (size_t order = 1; order < polygon.sides(); ++order)
        if (polygon.amplitudes[order - 1] > doubtOf(scene, polygon, order)) return false;
    auto side = [&](size_t k) { return distance(polygon.corners[k], polygon.corners[(k + 1) % polygon.sides()]); };
    for (size_t k = 1; k < polygon.sides(); ++k)
        if (std::abs(side(k) - side(0)) > 2 * scene.gate * scene.noise) return false;
    return true;
}

bool soundAlike(const Scene& scene, const Polygon& a, const Polygon& b) {
    if (a.sides() != b.sides()) return false;
    for (size_t j = 0; j < a.amplitudes.size(); ++j)
        if (std::abs(a.amplitudes[j] - b.amplitudes[j]) > doubtOf(scene, a, j + 1) + doubtOf(scene, b, j + 1))
            return false;
    return true;
}

/// Side `k` of `b` is to its side `first` as side `j` of `a` is to its side 0.
Quantity disproportionOf(const Polygon& a, size_t j, const Polygon& b, size_t first, size_t k) {
    const std::array parts{lengthOf(a, 0), lengthOf(a, j), lengthOf(b, first), lengthOf(b, k)};
    Quantity miss{{}, [length = parts[0].of](Operands s) {
                      return length(s.subspan(12)) - length(s.subspan(8)) * length(s.subspan(4)) / length(s);
                  }};
    for (const Quantity& part : parts)
        miss.operands.insert(miss.operands.end(), part.operands.begin(), part.operands.end());
    return miss;
}

/// The clauses that make `b` similar to `a`, if it nearly is from some corner, either way round.
std::vector<Clause> similarity(const Scene& scene, const Polygon& a, const Polygon& b) {
    const size_t n = a.sides();
    auto share = [n](const Polygon& p, size_t k) {
        return distance(p.corners[k % n], p.corners[(k + 1) % n]) / p.perimeter;
    };
    const double doubt = doubtOf(scene, a, 1) + doubtOf(scene, b, 1);
    for (size_t first = 0; first < n; ++first) {
        for (const size_t stride : {size_t(1), n - 1}) {
            bool fits = true;
            for (size_t j = 0; fits && j < n; ++j) fits = std::abs(share(a, j) - share(b, first + j * stride)) <= doubt;
            std::vector<Clause> clauses;
            for (size_t j = 1; fits && j < n; ++j) {
                const size_t k = first + j * stride;
                const Quantity miss = disproportionOf(a, j, b, first, k);
                Clause corner = proportional(turnOf(a, j), turnOf(b, stride == 1 ? k : k + 1), 1, scene.size);
                fits = scene.admits(miss, 0) &&
                       scene.admits({corner.operands, [&](Operands s) { return corner.residuals(s)[0]; }}, 0);
                clauses.push_back(std::move(corner));
                clauses.push_back(fixedAt(miss, 0, scene.size));
            }
            if (fits) return clauses;
        }
    }
    return {};
}

Regularity regularPolygon(const Scene& scene, const Polygon& polygon) {
    Regularity regular{RegularityKind::RegularPolygon,
                       {polygon.planes.begin() + 1, polygon.planes.end()},
                       "forming a regular polygon"};
    for (size_t k = 1; k < polygon.sides(); ++k) {
        regular.clauses.push_back(proportional(turnOf(polygon, 0), turnOf(polygon, k), 1, scene.size));
        regular.clauses.push_back(proportional(lengthOf(polygon, 0), lengthOf(polygon, k), 1, scene.size));
    }
    return regular;
}

/// The root point of a loop, the mean of its corners, lies on an axis that is square to its face.
std::optional<Regularity> centredOnAxis(const Scene& scene, const Polygon& polygon, const std::vector<int>& axes) {
    Vec3 root;
    for (const Vec3& corner : polygon.corners) root += corner / double(polygon.sides());
    const auto axis = std::ranges::find_if(axes, [&](int patch) {
        return profileOf(axisOf(scene.surfaces[patch]), root).radius <= scene.gate * scene.noise;
    });
    if (axis == axes.end()) return {};
    Clause clause{polygon.planes, 2};
    clause.operands.push_back(*axis);
    const Vec3 u = perpendicular(scene.surfaces[*axis].axis);
    clause.residuals = [n = polygon.sides(), u, v = cross(scene.surfaces[*axis].axis, u)](Operands s) {
        Vec3 mean;
        for (size_t k = 0; k < n; ++k) mean += cornerOf(s[0], s[1 + k], s[1 + (k + 1) % n]) / double(n);
        const Vec3 offset = across(mean - s.back().origin, s.back().axis);
        return Residuals{dot(offset, u), dot(offset, v)};
    };
    return Regularity{RegularityKind::Coaxial,
                      {polygon.planes.begin() + 1, polygon.planes.end()},
                      "centred on an axis",
                      {clause},
                      {},
                      {*axis}};
}

}  // namespace

Regularities findLoops(const Scene& scene) {
    std::vector<Polygon> polygons = polygonsOf(scene);
    // The two ends of a prism have the same sides, and say the same.
    std::map<std::vector<int>, int> seen;
    std::erase_if(polygons, [&](const Polygon& polygon) {
        std::vector<int> sides(polygon.planes.begin() + 1, polygon.planes.end());
        makeSet(sides);
        return seen[sides]++ > 0;
    });
    std::vector<std::vector<int>> axes(scene.bearings.size());
    for (size_t bearing = 0; bearing < axes.size(); ++bearing) axes[bearing] = scene.revolvedOf(int(bearing));

    Regularities found;
    std::vector<std::pair<const Polygon*, Regularity>> families;
    for (const Polygon& polygon : polygons) {
        if (auto centred = centredOnAxis(scene, polygon, axes[scene.bearingOf[polygon.planes[0]]]))
            found.push_back(std::move(*centred));
        // Rectangles are left to the lengths: among the many on a part, some are similar by chance.
        if (polygon.sides() == 4 && scene.bearingOf[polygon.side(0)] == scene.bearingOf[polygon.side(2)] &&
            scene.bearingOf[polygon.side(1)] == scene.bearingOf[polygon.side(3)])
            continue;
        if (isRegular(scene, polygon)) {
            found.push_back(regularPolygon(scene, polygon));
            continue;
        }
        std::vector<Clause> clauses;
        auto family = std::ranges::find_if(families, [&](const auto& known) {
            return soundAlike(scene, *known.first, polygon) &&
                   !(clauses = similarity(scene, *known.first, polygon)).empty();
        });
        if (family == families.end())
            family =
                families.insert(family, {&polygon, {RegularityKind::SimilarLoops, {}, "forming similar outlines"}});
        family->second.patches.insert(family->second.patches.end(), polygon.planes.begin() + 1, polygon.planes.end());
        std::ranges::move(clauses, std::back_inserter(family->second.clauses));
    }
    for (auto& [first, family] : families) {
        makeSet(family.patches);
        if (!family.clauses.empty()) found.push_back(std::move(family));
    }
    return found;
}

}  // namespace brepair::regular
