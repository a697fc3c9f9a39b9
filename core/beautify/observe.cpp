#include "core/beautify/observe.h"

#include <BRepAdaptor_Surface.hxx>
#include <BRep_Tool.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include <algorithm>
#include <set>

#include "core/audit/trimmed_face.h"
#include "core/beautify/regularize.h"
#include "core/decisions/decision_id.h"

namespace brepair::regular {
namespace {

/// No model is taken to be known better than this share of its size: single precision, with a fit on top.
constexpr double finestNoise = 5e-6;

/// However small a face, its direction is taken to be known to this, unless larger faces are as far off.
constexpr double smallFaceTurn = 0.5 * degree;

/// Three quarters of normal errors are below this many standard deviations.
constexpr double upperQuartile = 1.15;

double upperQuartileOf(std::vector<double> values) {
    if (values.empty()) return 0;
    std::ranges::sort(values);
    return values[3 * values.size() / 4];
}

std::vector<Vec3> thinned(const std::vector<Vec3>& points, size_t most) {
    if (points.size() <= most) return points;
    std::vector<Vec3> fewer(most);
    for (size_t i = 0; i < most; ++i) fewer[i] = points[i * points.size() / most];
    return fewer;
}

/// Points along the borders of each patch, and inside the curved ones, whose borders may all lie in one plane.
std::vector<Observation> samplesOf(const ShapeLayout& shape) {
    constexpr size_t mostOnBorders = 40;
    constexpr size_t mostInside = 12;
    const Layout& layout = shape.layout;
    std::vector<Observation> observed(layout.patches.size());
    for (const Layout::Border& border : layout.borders)
        for (const int patch : {border.left, border.right})
            if (patch != Layout::none)
                std::ranges::copy(thinned(border.guide, mostOnBorders / 4), std::back_inserter(observed[patch].points));
    for (size_t patch = 0; patch < observed.size(); ++patch) {
        const Surface& surface = layout.patches[patch].surface;
        std::vector<Vec3>& points = observed[patch].points;
        points = thinned(points, mostOnBorders);
        if (surface.kind >= SurfaceKind::Cone) {
            const double spacing = std::sqrt(shape.layout.patches[patch].area / mostInside);
            if (spacing > 0)
                std::ranges::copy(thinned(TrimmedFace(shape.faces[patch], spacing / 20).samples(spacing), mostInside),
                                  std::back_inserter(points));
        }
        for (Vec3& point : points) point = nearestOn(surface, point);
        observed[patch].key = keyOf(shape.faces[patch]);
    }
    return observed;
}

double extentOf(const Observation& observed) {
    Box box;
    for (const Vec3& point : observed.points) box.add(point);
    return box.diagonal();
}

/// An edge lies on one of its faces, so its gap is the difference of two errors.
double noiseOfGaps(const Layout& layout) {
    std::vector<double> gaps;
    for (const Layout::Border& border : layout.borders) {
        if (border.right == Layout::none) continue;
        double gap = 0;
        for (const Vec3& point : thinned(border.guide, 4))
            gap = std::max(gap, distance(layout.patches[border.left].surface, point) +
                                    distance(layout.patches[border.right].surface, point));
        gaps.push_back(gap);
    }
    return upperQuartileOf(gaps) / (upperQuartile * std::sqrt(2));
}

struct Turn {
    double length = 0;  ///< The standard deviation of a face's direction, times its extent.
    double angle = 0;   ///< That of a typical face.
};

Turn turnOf(const Layout& layout, const std::vector<double>& extents) {
    constexpr double widestError = 7 * degree;
    constexpr double undrawable = 0.05 * degree;  // Nobody draws an angle this near to square.
    constexpr double exact = 1e-8;
    std::set<std::pair<int, int>> pairs;
    auto isDirected = [&](int patch) {
        return layout.patches[patch].surface.kind == SurfaceKind::Plane || layout.patches[patch].surface.hasAxis();
    };
    for (const Layout::Border& border : layout.borders)
        if (border.right != Layout::none && isDirected(border.left) && isDirected(border.right))
            pairs.insert(std::minmax(border.left, border.right));
    std::vector<std::pair<double, double>> errors;  // The angle, and the extent that weighs it.
    for (const auto& [a, b] : pairs) {
        const double angle = angleBetween(layout.patches[a].surface.axis, layout.patches[b].surface.axis);
        const double error = std::abs(std::remainder(angle, pi / 2));
        // Between parallel directions the errors of two freedoms add.
        const double freedoms = std::abs(angle - pi / 2) < pi / 4 ? 1 : 2;
        if (error < widestError)
            errors.emplace_back(error / std::sqrt(freedoms), 1 / std::hypot(1 / extents[a], 1 / extents[b]));
    }
    std::ranges::sort(errors);
    std::vector<double> lengths;
    std::vector<double> angles;
    double slip = 0;
    for (size_t i = 0; i < errors.size(); ++i) {
        const auto [error, extent] = errors[i];
        if (error < undrawable) slip = std::max(slip, error * extent / 2);
        const bool recurs = (i > 0 && error - errors[i - 1].first < exact) ||
                            (i + 1 < errors.size() && errors[i + 1].first - error < exact);
        angles.push_back(recurs ? 0 : error);
        lengths.push_back(angles.back() * extent);
    }
    // Where half of the neighbours are exact the rest are as drawn, but for slips that are too small to be meant.
    const auto designed = std::ranges::count_if(angles, [](double angle) { return angle < exact; });
    if (2 * designed >= std::ssize(angles)) return {slip, 0};
    return {upperQuartileOf(lengths) / upperQuartile, upperQuartileOf(angles) / (upperQuartile * std::sqrt(2))};
}

}  // namespace

uint64_t keyOf(const TopoDS_Face& face) {
    const BRepAdaptor_Surface surface(face);
    uint64_t key = hashOf(surface
                              .Value((surface.FirstUParameter() + surface.LastUParameter()) / 2,
                                     (surface.FirstVParameter() + surface.LastVParameter()) / 2)
                              .XYZ());
    for (TopExp_Explorer vertex(face, TopAbs_VERTEX); vertex.More(); vertex.Next())
        key += hashOf(BRep_Tool::Pnt(TopoDS::Vertex(vertex.Current())).XYZ());
    return scramble(key);
}

Observed observe(const ShapeLayout& shape, std::optional<double> tolerance, double gate) {
    Observed observed{samplesOf(shape)};
    Box box;
    for (const Observation& face : observed.faces)
        for (const Vec3& point : face.points) box.add(point);
    const double finest = std::max(finestNoise * box.diagonal(), shape.layout.precision);
    std::vector<double> extents;
    extents.reserve(observed.faces.size());
    for (const Observation& face : observed.faces) extents.push_back(std::max(extentOf(face), finest));

    // A face that turns about its middle by this many times the noise over its extent moves its ends by the noise.
    constexpr double turnPerNoise = 3;
    // A scale that is estimated from a few dozen neighbours may be short by this much.
    constexpr double margin = 1.25;
    Turn turn = turnOf(shape.layout, extents);
    if (tolerance) {
        observed.noise = *tolerance / gateFor(0.5);
        observed.tolerance = *tolerance;
        turn = {turnPerNoise * observed.noise, std::max(turn.angle, smallFaceTurn)};
    } else {
        observed.noise = std::max({margin * noiseOfGaps(shape.layout), turn.length * margin / 2, finest});
        observed.tolerance = 2 * std::max(gate * observed.noise, shape.layout.tolerance);
        turn.length = std::max({margin * turn.length, observed.noise / turnPerNoise, turnPerNoise * finest});
    }
    for (size_t patch = 0; patch < extents.size(); ++patch) {
        Observation& face = observed.faces[patch];
        face.noise = observed.noise;
        face.turn = std::min(turn.length / extents[patch], std::max(smallFaceTurn, 2 * turn.angle));
        face.reach = observed.tolerance;
    }
    return observed;
}

}  // namespace brepair::regular
