#include "core/heal/bending.h"

#include <BSplCLib.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <gp_Vec2d.hxx>
#include <math_Matrix.hxx>

#include <algorithm>

#include "core/heal/joints.h"
#include "core/heal/normal_equations.h"

namespace brepair::healing {
namespace {

using Spline = Handle(Geom_BSplineSurface);

/// Beyond this many control points a face costs more to store and to cut than a tolerance does.
constexpr int mostPoles = 2500;

/// Gives the surface the degree and the knots of a joint that runs along u or v.
void admit(const Trim& trim, Geom_BSplineSurface& surface) {
    const Arc& arc = trim.arc;
    const auto curve = Handle(Geom_BSplineCurve)::DownCast(arc.curve);
    auto at = [&](double t) { return trim.pcurve.curve->Value(t).XY(); };
    const gp_XY from = at(arc.first);
    const gp_XY step = at(arc.last) - from;
    const bool alongU = std::abs(step.X()) > std::abs(step.Y());
    const bool iso = std::abs(step.Coord(alongU ? 2 : 1)) <= 1e-9 * step.Modulus() &&
                     (at(std::lerp(arc.first, arc.last, 0.3)) - from - step * 0.3).Modulus() <= 1e-9 * step.Modulus();
    if (!iso) return;
    const int own = curve.IsNull() ? 1 : curve->Degree();
    surface.IncreaseDegree(std::max(surface.UDegree(), alongU ? own : 0),
                           std::max(surface.VDegree(), alongU ? 0 : own));
    const int order = alongU ? surface.UDegree() : surface.VDegree();
    auto insert = [&](double t, int multiplicity) {
        const double resolution = 1e-7 * step.Modulus();
        const double value = at(t).Coord(alongU ? 1 : 2);
        const TColStd_Array1OfReal& knots = alongU ? surface.UKnots() : surface.VKnots();
        if (value <= knots.First() + resolution || value >= knots.Last() - resolution) return;
        if (alongU)
            surface.InsertUKnot(value, multiplicity, resolution, false);
        else
            surface.InsertVKnot(value, multiplicity, resolution, false);
    };
    for (int i = 1; !curve.IsNull() && i <= curve->NbKnots(); ++i)
        if (curve->Knot(i) > arc.first && curve->Knot(i) < arc.last)
            insert(curve->Knot(i), std::min(order, curve->Multiplicity(i) + order - own));
    // At a T-joint two joints meet, each with ends of its own.
    for (int k = 0; k < 2; ++k)
        if (trim.rim->cut[trim.reversed ? 1 - k : k]) insert(k == 0 ? arc.first : arc.last, order);
}

/// Halves the spans that are longer than half of the longest.
void refine(Geom_BSplineSurface& surface) {
    for (const bool inU : {true, false}) {
        const TColStd_Array1OfReal knots = inU ? surface.UKnots() : surface.VKnots();
        double longest = 0;
        for (int i = 2; i <= knots.Upper(); ++i) longest = std::max(longest, knots(i) - knots(i - 1));
        for (int i = 2; i <= knots.Upper(); ++i) {
            if (knots(i) - knots(i - 1) <= 0.51 * longest) continue;
            if (inU)
                surface.InsertUKnot((knots(i) + knots(i - 1)) / 2, 1, 0);
            else
                surface.InsertVKnot((knots(i) + knots(i - 1)) / 2, 1, 0);
        }
    }
}

/// How a point of the surface, or a derivative there, depends on the control points.
struct Influence {
    std::vector<int> poles;
    std::vector<double> factors;
    Vec3 target;
};

/// \param across if given, the direction in the parameters of the derivative.
Influence influenceAt(const Geom_BSplineSurface& surface, const gp_XY& uv, const std::optional<gp_XY>& across = {}) {
    const int rows = surface.UDegree() + 1;
    const int columns = surface.VDegree() + 1;
    math_Matrix inU(1, 2, 1, rows);
    math_Matrix inV(1, 2, 1, columns);
    int firstRow = 0;
    int firstColumn = 0;
    BSplCLib::EvalBsplineBasis(1, rows, surface.UKnotSequence(), uv.X(), firstRow, inU);
    BSplCLib::EvalBsplineBasis(1, columns, surface.VKnotSequence(), uv.Y(), firstColumn, inV);
    Influence influence;
    std::vector<double> slopes;
    double sum = 0;
    double slope = 0;
    const gp_XY d = across.value_or(gp_XY());
    for (int i = 1; i <= rows; ++i) {
        for (int j = 1; j <= columns; ++j) {
            const double weight = surface.Weight(firstRow + i - 1, firstColumn + j - 1);
            influence.poles.push_back((firstRow + i - 2) * surface.NbVPoles() + firstColumn + j - 2);
            sum += influence.factors.emplace_back(weight * inU(1, i) * inV(1, j));
            slope += slopes.emplace_back(weight * (d.X() * inU(2, i) * inV(1, j) + d.Y() * inU(1, i) * inV(2, j)));
        }
    }
    for (size_t k = 0; k < slopes.size(); ++k)
        influence.factors[k] = (across ? slopes[k] - influence.factors[k] * slope / sum : influence.factors[k]) / sum;
    return influence;
}

class Bender {
public:
    Bender(const Quilt& quilt, const Geom_BSplineSurface& surface) : quilt_(quilt), surface_(surface) {
        for (int i = 1; i <= surface.NbUPoles(); ++i)
            for (int j = 1; j <= surface.NbVPoles(); ++j) poles_.push_back(surface.Pole(i, j).XYZ());
    }

    void pinTo(const Trim& trim) {
        const Arc& arc = trim.arc;
        const bool smooth = isSmooth(quilt_, *trim.rim);
        std::vector<double> breaks = arc.stations();
        const int each = 1 + samples() / int(breaks.size());
        for (size_t i = 1; i < breaks.size(); ++i) {
            for (int k = i == 1 ? 0 : 1; k <= each; ++k) {
                const double t = std::lerp(breaks[i - 1], breaks[i], double(k) / each);
                places_.emplace_back(influenceAt(surface_, trim.pcurve.curve->Value(t).XY())).target = arc.at(t);
                if (smooth && k % 2 == 1) lean(trim, t);
            }
        }
    }

    void pinTo(const PoleTarget& pole) {
        for (int k = 0; k <= samples(); ++k)
            places_
                .emplace_back(influenceAt(
                    surface_, pole.rim->near(std::lerp(pole.rim->first(), pole.rim->last(), double(k) / samples())).uv))
                .target = pole.point;
    }

    /// Null if the system is singular.
    Spline solve() {
        // Position comes first, then tangency, then the evenness of the move. Repeating the solve for what is left of
        // the positions takes away the pull of the other two.
        constexpr double leanWeight = 1e-3;
        constexpr double stiffness = 1e-6;
        constexpr int repeats = 8;
        NormalEquations system(int(poles_.size()), 3);
        for (const Influence& influence : slopes_) ask(influence, leanWeight, system);
        const int columns = surface_.NbVPoles();
        for (int p = 0; p < int(poles_.size()); ++p) {
            system.hold(p, stiffness / 100);
            for (const int q : {p % columns > 0 ? p - 1 : -1, p - columns})
                if (q >= 0) system.add(std::array{p, q}, std::array{1.0, -1.0}, std::array{0.0, 0.0, 0.0}, stiffness);
        }
        for (int repeat = 0; repeat < repeats; ++repeat) {
            for (const Influence& influence : places_) ask(influence, 1, system);
            const std::vector<double> move = system.solve();
            if (move.empty()) return {};
            for (size_t p = 0; p < poles_.size(); ++p) poles_[p] += Vec3(move[3 * p], move[3 * p + 1], move[3 * p + 2]);
        }
        auto bent = Spline::DownCast(surface_.Copy());
        for (int p = 0; p < int(poles_.size()); ++p) bent->SetPole(p / columns + 1, p % columns + 1, poles_[p]);
        return bent;
    }

private:
    int samples() const { return 3 * std::max(surface_.NbUPoles(), surface_.NbVPoles()); }

    Vec3 valueOf(const Influence& influence) const {
        Vec3 value;
        for (size_t k = 0; k < influence.poles.size(); ++k) value += poles_[influence.poles[k]] * influence.factors[k];
        return value;
    }

    void ask(const Influence& influence, double weight, NormalEquations& system) const {
        const Vec3 miss = influence.target - valueOf(influence);
        system.add(influence.poles, influence.factors, std::array{miss.X(), miss.Y(), miss.Z()}, weight);
    }

    /// Asks the derivative across a smooth join to lie in the tangent plane that both sides agree on.
    void lean(const Trim& trim, double t) {
        const Rim& mate = quilt_.rims[trim.rim->mate];
        const Sheet& neighbour = quilt_.sheets[mate.sheet];
        gp_Pnt2d uv;
        gp_Vec2d along;
        trim.pcurve.curve->D1(t, uv, along);
        const Vec3 own = quilt_.sheets[trim.rim->sheet].normalAt(uv.XY());
        const Vec3 other = neighbour.bearingAt(mate, project(mate, trim.arc.at(t)).t).normal;
        if (norm(own) == 0 || norm(other) == 0) return;
        const bool yields = neighbour.surface->IsKind(STANDARD_TYPE(Geom_BSplineSurface));
        const Vec3 mean = other * std::copysign(1, dot(own, other)) + (yields ? own : Vec3());
        const Vec3 normal = unit(across(mean, unit(trim.arc.curve->DN(t, 1).XYZ())));

        Influence influence = influenceAt(surface_, uv.XY(), gp_XY(-along.Y(), along.X()));
        double largest = 0;
        for (const double factor : influence.factors) largest = std::max(largest, std::abs(factor));
        if (largest == 0) return;
        for (double& factor : influence.factors) factor /= largest;
        influence.target = across(valueOf(influence), normal);
        slopes_.push_back(std::move(influence));
    }

    const Quilt& quilt_;
    const Geom_BSplineSurface& surface_;
    std::vector<Vec3> poles_;
    std::vector<Influence> places_, slopes_;
};

/// A copy that is not periodic; null if the sheet is no spline, or lies across the place where it would be cut.
Spline openedCopyOf(const Quilt& quilt, int sheet) {
    auto spline = Spline::DownCast(quilt.sheets[sheet].surface->Copy());
    if (spline.IsNull()) return {};
    spline->SetUNotPeriodic();
    spline->SetVNotPeriodic();
    const auto [low, high] = domainOf(*spline);
    const Domain used = quilt.extentOf(sheet);
    for (int c = 1; c <= 2; ++c) {
        const double margin = 1e-4 * (high.Coord(c) - low.Coord(c));
        if (used.low.Coord(c) < low.Coord(c) - margin || used.high.Coord(c) > high.Coord(c) + margin) return {};
    }
    spline->Segment(low.X(), high.X(), low.Y(), high.Y());
    return spline;
}

double furthestMove(const Geom_BSplineSurface& from, const Geom_BSplineSurface& to) {
    double furthest = 0;
    for (int i = 1; i <= from.NbUPoles(); ++i)
        for (int j = 1; j <= from.NbVPoles(); ++j)
            furthest = std::max(furthest, from.Pole(i, j).Distance(to.Pole(i, j)));
    return furthest;
}

}  // namespace

std::optional<Bent> bend(const Quilt& quilt, int sheet, std::vector<Trim> trims, const std::vector<PoleTarget>& poles) {
    constexpr int mostLevels = 6;
    // A control point overshoots the surface that it pulls, but by no more than this many gaps.
    constexpr double overshoot = 5;
    const Spline base = openedCopyOf(quilt, sheet);
    if (base.IsNull()) return {};
    base->IncreaseDegree(std::max(base->UDegree(), 3), std::max(base->VDegree(), 3));
    double before = 0;
    double toBeat = 0;
    for (Trim& trim : trims) {
        toBeat = std::max(toBeat, trim.pcurve.gap / 2);
        trim.pcurve = keepingOutline(quilt.sheets[sheet], trim);
        before = std::max(before, trim.pcurve.gap);
        admit(trim, *base);
    }
    std::optional<Bent> best;
    for (int level = 0; level < mostLevels && base->NbUPoles() * base->NbVPoles() <= mostPoles;
         ++level, refine(*base)) {
        Bender bender(quilt, *base);
        for (const Trim& trim : trims) bender.pinTo(trim);
        for (const PoleTarget& pole : poles) bender.pinTo(pole);
        Spline surface = bender.solve();
        if (surface.IsNull()) break;
        Bent bent{surface, {}, furthestMove(*base, *surface)};
        double gap = 0;
        for (const Trim& trim : trims) {
            bent.pcurves.push_back({trim.pcurve.curve, gapOf({surface}, trim, *trim.pcurve.curve)});
            gap = std::max(gap, bent.pcurves.back().gap);
        }
        if (gap > toBeat || bent.moved > overshoot * before) continue;
        best = std::move(bent);
        toBeat = gap / 2;
        if (gap <= exactGap) break;
    }
    return best;
}

}  // namespace brepair::healing
