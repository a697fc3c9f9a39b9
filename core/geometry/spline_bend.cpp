#include "core/geometry/spline_bend.h"

#include <algorithm>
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
int widestAround(const CubicKnots& knots, int span) {
    int widest = span;
    for (int near = std::max(0, span - 2); near <= std::min(span + 2, knots.poleCount() - 4); ++near)
        if (knots.widthOf(near) > 1.5 * knots.widthOf(widest)) widest = near;
    return widest;
}

/// The shifts of a surface's poles that take it through the trails.
class Bend {
public:
    /// \param finest the trails win over the surface's stiffness down to details of this share of a span.
    Bend(const Geom_BSplineSurface& surface, std::span<const Trail> trails, std::span<const Vec3> wanted, double finest)
        : knots_{CubicKnots(surface.UKnotSequence()), CubicKnots(surface.VKnotSequence())},
          net_{knots_[0].poleCount(), knots_[1].poleCount()},
          system_(net_.rows * net_.columns, 3 * std::min(net_.rows, net_.columns) + 3) {
        size_t next = 0;
        for (const Trail& trail : trails)
            for (size_t i = 0; i < trail.size(); ++i)
                system_.add(termsAt(trail[i].uv), wanted[next++], stepAt(trail, i).Modulus());
        stiffen(finest);
        solved_ = system_.solve();
    }

    bool solved() const { return solved_; }
    Vec3 ofPole(int i, int j) const { return system_.solution(net_.index(i, j)); }

    Vec3 at(const gp_XY& uv) const {
        Vec3 shift;
        for (const auto& [pole, weight] : termsAt(uv)) shift += system_.solution(pole) * weight;
        return shift;
    }

    double largest() const {
        double most = 0;
        for (int i = 0; i < net_.rows; ++i)
            for (int j = 0; j < net_.columns; ++j)
                most = std::max(most, norm(at({knots_[0].seatOf(i), knots_[1].seatOf(j)})));
        return most;
    }

    /// The middles of the spans that the trails cross fastest where they are missed by more than `allowed`, but for
    /// spans with too few targets in them.
    Divisions divisions(std::span<const Trail> trails, std::span<const double> misses, double allowed) const {
        Divisions middles;
        size_t next = 0;
        for (const Trail& trail : trails) {
            for (size_t i = 0; i < trail.size(); ++i) {
                if (misses[next++] <= allowed) continue;
                const gp_XY step = stepAt(trail, i);
                const std::array spans{knots_[0].spanAt(trail[i].uv.X()), knots_[1].spanAt(trail[i].uv.Y())};
                const std::array speeds{std::abs(step.X()) / knots_[0].widthOf(spans[0]),
                                        std::abs(step.Y()) / knots_[1].widthOf(spans[1])};
                for (int c = 0; c < 2; ++c) {
                    const int span = widestAround(knots_[c], spans[c]);
                    if (3 * speeds[c] > speeds[1 - c] && knots_[c].widthOf(span) > 3 * step.Modulus())
                        middles[c].insert(knots_[c].middleOf(span));
                }
            }
        }
        return middles;
    }

private:
    static gp_XY stepAt(const Trail& trail, size_t i) {
        return i == 0 ? trail[1].uv - trail[0].uv : trail[i].uv - trail[i - 1].uv;
    }

    std::array<Term, 16> termsAt(const gp_XY& uv) const {
        const auto u = knots_[0].weightsAt(uv.X());
        const auto v = knots_[1].weightsAt(uv.Y());
        std::array<Term, 16> terms;
        for (int i = 0; i < 4; ++i)
            for (int j = 0; j < 4; ++j)
                terms[net_.rows < net_.columns ? 4 * j + i : 4 * i + j] = {net_.index(u.span + i, v.span + j),
                                                                           u.values[i] * v.values[j]};
        return terms;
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
                    const CubicKnots& along = knots_[c];
                    const int k = c == 0 ? i : j;
                    auto pole = [&](int ahead) { return c == 0 ? net_.index(i + ahead, j) : net_.index(i, j + ahead); };
                    if (k + 1 == along.poleCount()) continue;
                    const double first = 1 / (along.seatOf(k + 1) - along.seatOf(k));
                    system_.add(std::array{Term(pole(0), -first), Term(pole(1), first)}, {},
                                2 * weight / (fade * fade));
                    if (k + 2 == along.poleCount()) continue;
                    const double second = 1 / (along.seatOf(k + 2) - along.seatOf(k + 1));
                    system_.add(std::array{Term(pole(0), first), Term(pole(1), -first - second), Term(pole(2), second)},
                                {}, weight * std::pow(2 / (along.seatOf(k + 2) - along.seatOf(k)), 2));
                }
            }
        }
    }

    std::array<CubicKnots, 2> knots_;
    Net net_;
    BandSystem system_;
    bool solved_ = false;
};

/// \returns false if there is no knot to insert, or no room for them.
bool refine(Geom_BSplineSurface& surface, const Divisions& knots) {
    constexpr size_t mostPoles = 1600;  // More cost more to write and read than a narrower gap is worth.
    if ((knots[0].empty() && knots[1].empty()) ||
        (surface.NbUPoles() + knots[0].size()) * (surface.NbVPoles() + knots[1].size()) > mostPoles)
        return false;
    for (const double u : knots[0]) surface.InsertUKnot(u, 1, 0);
    for (const double v : knots[1]) surface.InsertVKnot(v, 1, 0);
    return true;
}

}  // namespace

Handle(Geom_BSplineSurface)
    bendThrough(const Geom_BSplineSurface& surface, std::span<const Trail> trails, double aim, double room) {
    constexpr double highestBulge = 3;  // Times the furthest that any target is from the surface.
    const Bicubic unbent(surface);
    std::vector<Vec3> wanted;
    double widest = 0;
    for (const Trail& trail : trails) {
        for (const Target& target : trail) {
            wanted.push_back(target.point - unbent.at(target.uv).point);
            widest = std::max(widest, norm(wanted.back()));
        }
    }
    const auto refined = Handle(Geom_BSplineSurface)::DownCast(surface.Copy());
    Handle(Geom_BSplineSurface) best;
    double finest = 1.0 / 7;
    double previous = Box::huge;
    for (double least = widest; least > aim;) {
        const Bend bend(*refined, trails, wanted, finest);
        if (!bend.solved()) break;
        std::vector<double> misses;
        for (const Trail& trail : trails)
            for (const Target& target : trail) misses.push_back(distance(bend.at(target.uv), wanted[misses.size()]));
        const double miss = std::ranges::max(misses);
        if (miss < std::max(0.9 * least, aim) && bend.largest() <= highestBulge * widest + room) {
            least = miss;
            best = Handle(Geom_BSplineSurface)::DownCast(refined->Copy());
            for (int i = 0; i < best->NbUPoles(); ++i)
                for (int j = 0; j < best->NbVPoles(); ++j)
                    best->SetPole(i + 1, j + 1, best->Pole(i + 1, j + 1).XYZ() + bend.ofPole(i, j));
        }
        if (miss <= aim && least == miss) break;
        // When knots no longer help, it is the stiffness that is in the way.
        if (std::exchange(previous, miss) < 1.5 * miss) finest = std::max(0.7 * finest, 1.0 / 16);
        // Where not all can have more knots, the worst places get them.
        if (!refine(*refined, bend.divisions(trails, misses, aim)) &&
            !refine(*refined, bend.divisions(trails, misses, std::max(aim, miss / 2))))
            break;
    }
    return best;
}

}  // namespace brepair
