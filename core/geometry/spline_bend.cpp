#include "core/geometry/spline_bend.h"

#include <algorithm>
#include <numeric>
#include <optional>
#include <set>
#include <utility>

#include "core/geometry/bicubic.h"
#include "core/geometry/box.h"
#include "core/geometry/pole_system.h"

namespace brepair {
namespace {

using Term = std::pair<int, double>;
using Divisions = std::array<std::set<double>, 2>;  ///< New knots in u and in v.

/// The span itself, unless one near it is much wider: the poles that they share then ring in both.
int widestAround(const Knots& knots, int span) {
    int widest = span;
    for (int near = std::max(0, span - 2); near <= std::min(span + 2, knots.spanCount() - 1); ++near)
        if (knots.widthOf(near) > 1.5 * knots.widthOf(widest)) widest = near;
    return widest;
}

/// The shifts of a surface's poles that take it through the trails. Its own parameters are lengths.
class Bend {
public:
    /// \param wanted for each target, the shift that it asks for.
    /// \param finest the trails win over the surface's stiffness down to details of this share of a span.
    Bend(const Geom_BSplineSurface& surface, const Bending& bending, std::span<const Vec3> wanted, double finest)
        : surface_(surface),
          bending_(bending),
          knots_{Knots(surface.UKnotSequence(), surface.UDegree(), bending.scale.X()),
                 Knots(surface.VKnotSequence(), surface.VDegree(), bending.scale.Y())},
          net_{knots_[0].poleCount(), knots_[1].poleCount()},
          width_(size_t(surface.UDegree() + 1) * (surface.VDegree() + 1)),
          system_(net_.rows * net_.columns, std::max(net_.index(surface.UDegree(), surface.VDegree()), 1)),
          shifts_(size_t(net_.rows) * net_.columns),
          misses_(wanted.begin(), wanted.end()) {
        std::vector<double> steps;
        terms_.reserve(width_ * wanted.size());
        for (const Trail& trail : bending.trails) {
            for (size_t i = 0; i < trail.size(); ++i) {
                appendTerms(scaled(trail[i].uv), terms_);
                steps.push_back(stepAt(trail, i).Modulus());
            }
        }
        stiffen(finest);
        lean(std::reduce(steps.begin(), steps.end()) / double(steps.size()));
        // Solving again for what is left takes away the pull of the stiffness and the tangencies.
        constexpr int exactRepeats = 8;
        double before = Box::huge;
        for (int repeat = 0; repeat < (bending.exact ? exactRepeats : 1) && solved_; ++repeat) {
            const double left = miss();
            if (left <= bending.aim || left > 0.9 * before) break;
            before = left;
            for (size_t k = 0; k < steps.size(); ++k) system_.add(termsOf(k), misses_[k], steps[k]);
            solved_ = system_.solve();
            for (int pole = 0; solved_ && pole < int(shifts_.size()); ++pole) shifts_[pole] += system_.solution(pole);
            for (size_t k = 0; k < steps.size(); ++k) misses_[k] = wanted[k] - shiftBy(termsOf(k));
        }
    }

    bool solved() const { return solved_; }
    const Vec3& ofPole(int i, int j) const { return shifts_[net_.index(i, j)]; }

    /// The furthest that a target is still from the surface.
    double miss() const { return norm(std::ranges::max(misses_, {}, &Vec3::SquareModulus)); }

    double furthestPole() const { return norm(std::ranges::max(shifts_, {}, &Vec3::SquareModulus)); }

    bool bulgesBeyond(double height) const {
        std::vector<Term> terms;
        for (int i = 0; i < net_.rows; ++i) {
            for (int j = 0; j < net_.columns; ++j, terms.clear()) {
                appendTerms({knots_[0].grevilleOf(i), knots_[1].grevilleOf(j)}, terms);
                if (norm(shiftBy(terms)) > height) return true;
            }
        }
        return false;
    }

    /// The middles of the spans that the trails cross fastest where they are missed by more than `allowed`, but for
    /// spans with too few targets in them.
    Divisions divisions(double allowed) const {
        Divisions middles;
        size_t next = 0;
        for (const Trail& trail : bending_.trails) {
            for (size_t i = 0; i < trail.size(); ++i) {
                if (norm(misses_[next++]) <= allowed) continue;
                const gp_XY step = stepAt(trail, i);
                const gp_XY uv = scaled(trail[i].uv);
                const std::array spans{knots_[0].spanAt(uv.X()), knots_[1].spanAt(uv.Y())};
                const std::array speeds{std::abs(step.X()) / knots_[0].widthOf(spans[0]),
                                        std::abs(step.Y()) / knots_[1].widthOf(spans[1])};
                for (int c = 0; c < 2; ++c) {
                    const int span = widestAround(knots_[c], spans[c]);
                    if (3 * speeds[c] > speeds[1 - c] && knots_[c].widthOf(span) > 3 * step.Modulus())
                        middles[c].insert(knots_[c].middleOf(span) / bending_.scale.Coord(c + 1));
                }
            }
        }
        return middles;
    }

private:
    gp_XY scaled(const gp_XY& uv) const { return {uv.X() * bending_.scale.X(), uv.Y() * bending_.scale.Y()}; }

    gp_XY stepAt(const Trail& trail, size_t i) const {
        return scaled(i == 0 ? trail[1].uv - trail[0].uv : trail[i].uv - trail[i - 1].uv);
    }

    BandSystem::Terms termsOf(size_t target) const { return {&terms_[target * width_], width_}; }

    Vec3 shiftBy(BandSystem::Terms terms) const {
        Vec3 shift;
        for (const auto& [pole, factor] : terms) shift += shifts_[pole] * factor;
        return shift;
    }

    /// How a point depends on the poles, or the derivative there in a direction.
    void appendTerms(const gp_XY& uv, std::vector<Term>& terms, const std::optional<gp_XY>& direction = {}) const {
        const auto u = knots_[0].weightsAt<Knots::anyDegree>(uv.X());
        const auto v = knots_[1].weightsAt<Knots::anyDegree>(uv.Y());
        const int rows = knots_[0].degree() + 1;
        const int columns = knots_[1].degree() + 1;
        const size_t first = terms.size();
        terms.resize(first + width_);
        auto slopeOf = [&](int i, int j) {
            return direction ? direction->X() * u.slopes[i] * v.values[j] + direction->Y() * u.values[i] * v.slopes[j]
                             : 0;
        };
        auto weightOf = [&](int i, int j) { return rational_ ? surface_.Weight(u.span + i + 1, v.span + j + 1) : 1; };
        double sum = rational_ ? 0 : 1;
        double slope = 0;
        for (int i = 0; i < rows && rational_; ++i) {
            for (int j = 0; j < columns; ++j) {
                sum += weightOf(i, j) * u.values[i] * v.values[j];
                slope += weightOf(i, j) * slopeOf(i, j);
            }
        }
        for (int i = 0; i < rows; ++i) {
            for (int j = 0; j < columns; ++j) {
                const double value = u.values[i] * v.values[j];
                const double factor = direction ? slopeOf(i, j) - value * slope / sum : value;
                terms[first + (net_.rows < net_.columns ? rows * j + i : columns * i + j)] = {
                    net_.index(u.span + i, v.span + j), rational_ ? factor * weightOf(i, j) / sum : factor};
            }
        }
    }

    /// \param step the weight of a typical target.
    void lean(double step) {
        constexpr double shareOfTarget = 1e-3;
        for (const auto& [uv, direction, normal] : bending_.tangencies) {
            std::vector<Term> terms;
            appendTerms(scaled(uv), terms, scaled(direction));
            double largest = 0;
            for (const Term& term : terms) largest = std::max(largest, std::abs(term.second));
            const SurfacePoint at = evaluate(surface_, uv);
            const double rise = dot(at.du * direction.X() + at.dv * direction.Y(), normal);
            if (largest > 0) system_.add(terms, normal * -rise, shareOfTarget * step / (largest * largest));
        }
    }

    /// The energy of a thin plate under tension on an elastic bed, in which a dent dies away without overshooting.
    void stiffen(double finest) {
        const double fade = 0.12 * std::min(knots_[0].extent(), knots_[1].extent());
        for (int i = 0; i < net_.rows; ++i) {
            for (int j = 0; j < net_.columns; ++j) {
                const double detail = std::min({knots_[0].shareOf(i), knots_[1].shareOf(j), fade}) * finest;
                const double weight = std::pow(detail, 3) * knots_[0].shareOf(i) * knots_[1].shareOf(j);
                system_.add(std::array{Term(net_.index(i, j), 1)}, {}, weight / std::pow(fade, 4));
                for (int c = 0; c < 2; ++c) {
                    const Knots& along = knots_[c];
                    const int k = c == 0 ? i : j;
                    auto pole = [&](int ahead) { return c == 0 ? net_.index(i + ahead, j) : net_.index(i, j + ahead); };
                    if (k + 1 == along.poleCount()) continue;
                    const double first = 1 / (along.grevilleOf(k + 1) - along.grevilleOf(k));
                    system_.add(std::array{Term(pole(0), -first), Term(pole(1), first)}, {},
                                2 * weight / (fade * fade));
                    if (k + 2 == along.poleCount()) continue;
                    const double second = 1 / (along.grevilleOf(k + 2) - along.grevilleOf(k + 1));
                    system_.add(std::array{Term(pole(0), first), Term(pole(1), -first - second), Term(pole(2), second)},
                                {}, weight * std::pow(2 / (along.grevilleOf(k + 2) - along.grevilleOf(k)), 2));
                }
            }
        }
    }

    const Geom_BSplineSurface& surface_;
    const Bending& bending_;
    bool rational_ = surface_.IsURational() || surface_.IsVRational();
    std::array<Knots, 2> knots_;
    Net net_;
    size_t width_;  ///< The poles that weigh at one point.
    BandSystem system_;
    std::vector<Term> terms_;  ///< Those of each target in turn.
    std::vector<Vec3> shifts_, misses_;
    bool solved_ = true;
};

/// \returns false if there is no knot to insert, or no room for them.
bool refine(Geom_BSplineSurface& surface, const Divisions& knots, bool exact) {
    const size_t mostPoles = exact ? 2500 : 1600;  // More cost more to write and read than a narrower gap is worth.
    if ((knots[0].empty() && knots[1].empty()) ||
        (surface.NbUPoles() + knots[0].size()) * (surface.NbVPoles() + knots[1].size()) > mostPoles)
        return false;
    for (int c = 0; c < 2; ++c) {
        if (knots[c].empty()) continue;
        const std::vector<double> values(knots[c].begin(), knots[c].end());
        const TColStd_Array1OfReal added(values.front(), 1, int(values.size()));
        TColStd_Array1OfInteger once(1, added.Size());
        once.Init(1);
        c == 0 ? surface.InsertUKnots(added, once, 0) : surface.InsertVKnots(added, once, 0);
    }
    return true;
}

}  // namespace

Handle(Geom_BSplineSurface) bendThrough(const Geom_BSplineSurface& surface, const Bending& bending, double* moved) {
    constexpr double highestBulge = 3;  // Times the furthest that any target is from the surface.
    const std::optional<Bicubic> unbent = Bicubic::suits(surface) ? std::optional(Bicubic(surface)) : std::nullopt;
    std::vector<Vec3> wanted;
    double widest = 0;
    for (const Trail& trail : bending.trails) {
        for (const Target& target : trail) {
            wanted.push_back(target.point - (unbent ? unbent->at(target.uv).point : pointAt(surface, target.uv)));
            widest = std::max(widest, norm(wanted.back()));
        }
    }
    const auto refined = Handle(Geom_BSplineSurface)::DownCast(surface.Copy());
    struct Result {
        Handle(Geom_BSplineSurface) surface;
        double miss = 0;
        double moved = 0;
    };
    std::vector<Result> results;
    const double aim = std::max(bending.aim, bending.enough);
    double finest = bending.exact ? 1.0 / 200 : 1.0 / 7;
    double previous = Box::huge;
    int stalls = 0;
    for (double least = widest; least > (results.empty() ? bending.aim : aim);) {
        const Bend bend(*refined, bending, wanted, finest);
        if (!bend.solved()) break;
        const double miss = bend.miss();
        const double height = highestBulge * widest + bending.room;
        if (miss < std::max(0.9 * least, aim) && (bend.furthestPole() <= height || !bend.bulgesBeyond(height))) {
            least = miss;
            const auto best = Handle(Geom_BSplineSurface)::DownCast(refined->Copy());
            for (int i = 0; i < best->NbUPoles(); ++i)
                for (int j = 0; j < best->NbVPoles(); ++j)
                    best->SetPole(i + 1, j + 1, best->Pole(i + 1, j + 1).XYZ() + bend.ofPole(i, j));
            results.push_back({best, miss, bend.furthestPole()});
        }
        if (miss <= aim && least == miss) break;
        // When knots no longer help, it is the stiffness that is in the way, or else the trails disagree.
        stalls = std::exchange(previous, miss) < 1.5 * miss ? stalls + 1 : 0;
        if (stalls > 0 && !bending.exact) finest = std::max(0.7 * finest, 1.0 / 16);
        if (stalls == 2 && bending.exact) break;
        // Where not all can have more knots, the worst places get them.
        if (!refine(*refined, bend.divisions(aim), bending.exact) &&
            !refine(*refined, bend.divisions(std::max(aim, miss / 2)), bending.exact))
            break;
    }
    if (results.empty()) return {};
    // If the gap stays open, it is not worth many poles to narrow it a little.
    const double least = results.back().miss;
    const Result& best =
        *std::ranges::find_if(results, [&](const Result& r) { return r.miss <= (least > 2 * aim ? 2 : 1) * least; });
    if (moved != nullptr) *moved = best.moved;
    return best.surface;
}

}  // namespace brepair
