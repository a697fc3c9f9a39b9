#include "core/heal/registration.h"

#include <gp_Quaternion.hxx>

#include <algorithm>

#include "core/geometry/disjoint_sets.h"
#include "core/geometry/normal_equations.h"

namespace brepair::healing {
namespace {

/// Three of shift, three of turn and one of scale, each as the distance in mm that it moves the far end of a block.
constexpr int freedoms = 7;
/// Registration is the right answer if it closes this share of the gaps; by chance it could close little more than
/// half.
constexpr double explainedShare = 0.75;
/// A gap counts as closed by it once it has shrunk to this share.
constexpr double closedShare = 0.02;

/// Faces that move as one.
struct Block {
    Box box;
    int faces = 0;
    gp_Trsf motion;
};

/// A point of one coedge and the place on its mate where it belongs.
struct Pin {
    Vec3 point;
    double t = 0;
    bool slides = false;  ///< Whether any point of the mate will do.
};

struct Tie {
    const Coedge* own;
    const Coedge* mate;
    std::array<int, 2> blocks;
    std::vector<Pin> pins;
    double gap = 0;
};

Vec3 moved(Vec3 point, const gp_Trsf& motion) {
    motion.Transforms(point);
    return point;
}

std::vector<Pin> pinsOf(const Coedge& own, const Coedge& mate) {
    std::vector<Pin> pins;
    for (int k = 0; k < 2; ++k) {
        const int other = own.opposed ? 1 - k : k;
        pins.push_back({own.end(k), other == 0 ? mate.first() : mate.last(), own.cut[k] || mate.cut[other]});
    }
    // More than a motion can fit by chance, and unevenly spread, so that no symmetric warp passes between them.
    for (const double share : {0.13, 0.34, 0.52, 0.71, 0.89}) {
        const Vec3 point = own.at(own.along(share).t);
        pins.push_back({point, project(mate, point).t, true});
    }
    return pins;
}

class Registration {
public:
    explicit Registration(const FaceSet& faceSet) : blockOf_(faceSet.faces.size()) {
        DisjointSets firm(faceSet.faces.size());
        for (const Coedge& coedge : faceSet.coedges)
            if (coedge.mate != none && coedge.gap <= exactGap)
                firm.unite(coedge.face, faceSet.coedges[coedge.mate].face);
        for (int s = 0; s < int(faceSet.faces.size()); ++s) {
            blockOf_[s] = firm.find(s) == s ? int(blocks_.size()) : blockOf_[firm.find(s)];
            if (firm.find(s) == s) blocks_.emplace_back();
            blocks_[blockOf_[s]].box.add(faceSet.boxOf(s));
            ++blocks_[blockOf_[s]].faces;
        }
        for (int r = 0; r < int(faceSet.coedges.size()); ++r) {
            const Coedge& coedge = faceSet.coedges[r];
            if (coedge.mate <= r || coedge.gap <= exactGap) continue;
            const Coedge& mate = faceSet.coedges[coedge.mate];
            ties_.push_back(
                {&coedge, &mate, {blockOf_[coedge.face], blockOf_[mate.face]}, pinsOf(coedge, mate), coedge.gap});
        }
    }

    /// Gauss-Newton steps under a robust loss that narrows step by step, so that a wrong match loses its say.
    void solve() {
        constexpr int steps = 14;
        constexpr double narrowing = 3;
        constexpr double settled = 1e-9;  // mm
        double widest = 0;
        for (const Tie& tie : ties_) widest = std::max(widest, tie.gap);
        double scale = widest;
        for (int step = 0; step < steps && widest > settled; ++step) {
            NormalEquations system(freedoms * int(blocks_.size()), 1);
            for (Tie& tie : ties_) addTie(tie, 1 / std::pow(1 + std::pow(tie.gap / scale, 2), 2), system);
            if (!advance(system)) return;
            widest = 0;
            for (Tie& tie : ties_) widest = std::max(widest, measure(tie));
            scale = std::max(scale / narrowing, exactGap);
        }
    }

    bool explainsTheGaps() const {
        const auto gaps = std::ranges::count_if(ties_, [](const Tie& tie) { return tie.own->gap > closedGap; });
        const auto closed = std::ranges::count_if(
            ties_, [](const Tie& tie) { return tie.own->gap > closedGap && tie.gap <= closedShare * tie.own->gap; });
        return closed > 0 && double(closed) >= explainedShare * double(gaps);
    }

    bool apply(double limit, FaceSet& faceSet) const {
        std::vector<double> shifts(blocks_.size());
        std::vector<double> totals(blocks_.size());
        for (const Coedge& coedge : faceSet.coedges) {
            const int b = blockOf_[coedge.face];
            for (const Station& station : coedge.stations) {
                const double shift = distance(station.point, moved(station.point, blocks_[b].motion));
                shifts[b] = std::max(shifts[b], shift);
                totals[b] = std::max(totals[b], shift + faceSet.faces[coedge.face].moved);
            }
        }
        bool any = false;
        for (int s = 0; s < int(blockOf_.size()); ++s) {
            const int b = blockOf_[s];
            if (faceSet.faces[s].dropped || shifts[b] < exactGap / 10 || !(totals[b] <= limit)) continue;
            faceSet.move(s, blocks_[b].motion);
            any = true;
        }
        return any;
    }

private:
    /// Slides the pins along the mate. \returns the gap that is left.
    double measure(Tie& tie) const {
        const gp_Trsf toMate = blocks_[tie.blocks[1]].motion.Inverted() * blocks_[tie.blocks[0]].motion;
        const Coedge& mate = *tie.mate;
        tie.gap = 0;
        for (Pin& pin : tie.pins) {
            const Vec3 point = moved(pin.point, toMate);
            if (!pin.slides) {
                tie.gap = std::max(tie.gap, distance(point, mate.at(pin.t)));
                continue;
            }
            const double beyond = 0.1 * (mate.last() - mate.first());
            const Projection foot = descend(*mate.curve, point, pin.t, mate.first() - beyond, mate.last() + beyond);
            pin.t = foot.t;
            tie.gap = std::max(tie.gap, foot.distance);
        }
        return tie.gap;
    }

    /// The block that holds most of the model stays where it is.
    bool isFixed(int block) const { return 2 * size_t(blocks_[block].faces) > blockOf_.size(); }

    void addTie(const Tie& tie, double weight, NormalEquations& system) const {
        if (tie.blocks[0] == tie.blocks[1]) return;
        std::vector<int> unknowns;
        for (const int block : tie.blocks)
            for (int k = 0; k < freedoms; ++k) unknowns.push_back(freedoms * block + k);
        std::vector<double> rows;
        std::vector<double> values;
        for (const Pin& pin : tie.pins) {
            gp_Pnt onMate;
            gp_Vec tangent;
            tie.mate->curve->D1(pin.t, onMate, tangent);
            const gp_Trsf& mateMotion = blocks_[tie.blocks[1]].motion;
            const Vec3 from = moved(pin.point, blocks_[tie.blocks[0]].motion);
            const Vec3 to = moved(onMate.XYZ(), mateMotion);
            const Vec3 along = tangent.Magnitude() > 0 ? unit(tangent.Transformed(mateMotion).XYZ()) : Vec3(1, 0, 0);
            const std::array directions{perpendicular(along), cross(along, perpendicular(along)), along};
            for (int d = 0; d < (pin.slides ? 2 : 3); ++d) {
                // Both levers reach to the same point, or shrinking the whole model would pass for closing its gaps.
                for (int side = 0; side < 2; ++side)
                    appendRates(tie.blocks[side], (from + to) / 2, directions[d] * (side == 0 ? 1 : -1), rows);
                values.push_back(dot(to - from, directions[d]));
            }
        }
        system.add(unknowns, rows, values, weight);
    }

    void appendRates(int block, const Vec3& point, const Vec3& direction, std::vector<double>& row) const {
        const Vec3 lever = (point - blocks_[block].box.centre()) / radiusOf(block);
        const Vec3 d = isFixed(block) ? Vec3() : direction;
        const Vec3 turn = cross(lever, d);
        row.insert(row.end(), {d.X(), d.Y(), d.Z(), turn.X(), turn.Y(), turn.Z(), dot(lever, d)});
    }

    double radiusOf(int block) const { return blocks_[block].box.diagonal() / 2 + closedGap; }

    bool advance(NormalEquations& system) {
        // Only enough to pick the least among the motions that close the gaps equally well.
        constexpr double reluctance = 1e-7;
        for (int b = 0; b < int(blocks_.size()); ++b)
            for (int k = 0; k < freedoms; ++k) system.hold(freedoms * b + k, reluctance * blocks_[b].faces);
        const std::vector<double> step = system.solve();
        if (step.empty()) return false;
        for (int b = 0; b < int(blocks_.size()); ++b) {
            const double* own = &step[size_t(freedoms) * b];
            const Vec3 centre = blocks_[b].box.centre();
            const Vec3 turn = Vec3(own[3], own[4], own[5]) / (2 * radiusOf(b));
            gp_Trsf change;
            change.SetRotation(gp_Quaternion(turn.X(), turn.Y(), turn.Z(), 1).Normalized());
            change.SetScaleFactor(std::exp(std::clamp(own[6] / radiusOf(b), -1.0, 1.0)));
            change.SetTranslationPart(centre - moved(centre, change) + Vec3(own[0], own[1], own[2]));
            blocks_[b].motion.PreMultiply(change);
        }
        return true;
    }

    std::vector<int> blockOf_;
    std::vector<Block> blocks_;
    std::vector<Tie> ties_;
};

}  // namespace

bool registerFaces(const FaceSet& matched, double limit, FaceSet& loose) {
    Registration registration(matched);
    registration.solve();
    return registration.explainsTheGaps() && registration.apply(limit, loose);
}

}  // namespace brepair::healing
