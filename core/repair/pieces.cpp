#include "core/repair/pieces.h"

#include <algorithm>

#include "core/geometry/box_tree.h"
#include "core/geometry/triangle.h"

namespace brepair::repairing {
namespace {

/// A piece is a body with holes if filling them adds less than this share of its area. The paper allows the whole
/// area, which closes every sheet that is not quite flat.
constexpr double holeShare = 0.5;
/// Flat lids are a safer guess, so they may add nearly as much as there is: a plate that has lost its top.
constexpr double lidShare = 0.97;
/// A rim is flat if it strays from its plane by less than this share of its extent.
constexpr double flatRimShare = 1e-3;
/// A loose sheet below this share of the bodies' area is debris.
constexpr double debrisShare = 0.01;
/// A shell thinner than this share of its width has no inside.
constexpr double foilShare = 2e-6;

bool isBody(const Piece& piece) { return piece.kind == PieceClass::Closed || piece.kind == PieceClass::Filled; }

/// Sets `decision.chosen` to the user's answer if that is among `options`, else to the first; the rest are
/// alternatives.
void decide(Decision& decision, const std::vector<Action>& options, const Overrides& overrides) {
    const Choice* wish = overrides.find(decision.id);
    decision.overridden = wish != nullptr && std::ranges::count(options, wish->action) > 0;
    decision.chosen = {decision.overridden ? wish->action : options[0]};
    // In turn from the chosen one, so that taking the first again and again goes through them all.
    const size_t at = std::ranges::find(options, decision.chosen.action) - options.begin();
    for (size_t i = 1; i < options.size(); ++i) decision.alternatives.push_back({options[(at + i) % options.size()]});
}

class Classifier {
public:
    Classifier(const Shells& shells, const Precision& precision, const RepairOptions& options,
               const Overrides& overrides)
        : shells_(shells), precision_(precision), options_(options), overrides_(overrides) {}

    std::vector<Piece> classify(const HolePlan& plan) {
        gather(plan);
        for (Piece& piece : pieces_) classifyAlone(piece);
        findDangling();
        const bool anyStays = std::ranges::any_of(pieces_, [](const Piece& p) { return p.kind <= PieceClass::Open; });
        for (Piece& piece : pieces_) {
            decidePiece(piece, anyStays);
            for (Piece::Opening& opening : piece.openings) decideHole(piece, opening);
        }
        return std::move(pieces_);
    }

private:
    void gather(const HolePlan& plan) {
        std::vector<int> pieceOf(shells_.size(), -1);
        for (int s = 0; s < int(shells_.size()); ++s) {
            const auto root = plan.shells.find(s);
            if (pieceOf[root.id] < 0) {
                pieceOf[root.id] = int(pieces_.size());
                pieces_.emplace_back();
            }
            Piece& piece = pieces_[pieceOf[root.id]];
            piece.members.push_back({s, root.turned});
            piece.area += shells_[s]->area;
            piece.tolerance = std::max(piece.tolerance, shells_[s]->tolerance);
            piece.decision.place.box.add(shells_[s]->box);
        }
        for (const Hole& hole : plan.holes)
            pieces_[pieceOf[plan.shells.find(hole.sides[0].shell).id]].openings.push_back({&hole});
        for (Piece& piece : pieces_) {
            const Shell& largest = *shells_[std::ranges::max(piece.members, {}, [&](const auto& m) {
                                                return shells_[m.shell]->area;
                                            }).shell];
            piece.decision.id = {DecisionKind::Piece, largest.hash};
            piece.decision.size = piece.decision.place.box.diagonal();
            piece.decision.place.point = largest.surface.mesh.centroid(0);
        }
    }

    /// Twice the volume over the area, with all holes spanned, in mm.
    double thicknessOf(const Piece& piece, double patchArea) const {
        const Vec3 origin = piece.decision.place.point;
        double volume = 0;
        for (const auto& [shell, turned] : piece.members) {
            const Mesh& mesh = shells_[shell]->surface.mesh;
            for (int t = 0; t < mesh.triangleCount(); ++t)
                volume += dot(mesh.corner(t, 0) - origin, mesh.areaVector(t)) / (turned ? -3 : 3);
        }
        for (const Piece::Opening& opening : piece.openings) {
            Loop points;
            for (const Loop& loop : opening.hole->loops())
                for (const Vec3& point : loop) points.push_back(point - origin);
            const auto member =
                std::ranges::lower_bound(piece.members, opening.hole->sides[0].shell, {}, &Piece::Member::shell);
            for (const auto [a, b, c] : opening.hole->patch)
                volume -= dot(points[a], cross(points[b], points[c])) / (member->turned ? -6 : 6);
        }
        return piece.area > 0 ? 2 * std::abs(volume) / (piece.area + patchArea) : 0;
    }

    /// How far stitching moved the vertices that it moved, on average, in mm.
    double meanShiftOf(const Piece& piece) const {
        double sum = 0;
        int count = 0;
        for (const Piece::Member& member : piece.members) {
            const LinkedMesh& surface = shells_[member.shell]->surface;
            for (int v = 0; v < surface.mesh.pointCount(); ++v)
                for (int home = surface.firstHome[v]; home >= 0; home = surface.homes[home].next, ++count)
                    sum += distance(surface.homes[home].point, surface.mesh.points[v]);
        }
        return count > 0 ? sum / count : 0;
    }

    void classifyAlone(Piece& piece) const {
        double patchArea = 0;
        double warpedArea = 0;
        for (const Piece::Opening& opening : piece.openings) {
            const Hole& hole = *opening.hole;
            const Rim& rim = *hole.sides[0].rim;
            patchArea += hole.area;
            if (rim.warp > std::max(piece.tolerance, flatRimShare * rim.box.diagonal())) warpedArea += hole.area;
        }
        // Each kind of patch uses up its part of what is allowed; 1 is the limit.
        const double load =
            piece.area > 0 ? (warpedArea / holeShare + (patchArea - warpedArea) / lidShare) / piece.area : 1;
        Decision& decision = piece.decision;
        const double percent = piece.area > 0 ? 100 * patchArea / piece.area : 100;
        const double thickness = thicknessOf(piece, patchArea);
        piece.flat =
            thickness <= std::max({precision_.resolution, foilShare * std::sqrt(piece.area), meanShiftOf(piece)});
        if (!piece.openings.empty() && load >= 1) {
            piece.kind = PieceClass::Open;
            decision.reason = fmt::format("an open sheet: closing it would add {:.0f}% to its area", percent);
            decision.confidence = std::min(0.9, 0.5 + (load - 1));
            return;
        }
        if (piece.flat) {
            piece.kind = PieceClass::ZeroVolume;
            decision.reason = fmt::format("a shell of zero volume: its sides are {:.3g} mm apart", thickness);
            decision.confidence = 0.9;
        } else if (piece.openings.empty()) {
            decision.reason = "a closed shell";
        } else {
            piece.kind = PieceClass::Filled;
            decision.reason =
                fmt::format("a shell with {}, {:.3g}% of its area", counted(piece.openings.size(), "hole"), percent);
            decision.confidence = 1 - load;
        }
    }

    /// For each piece, the area of the largest body that one of its rims touches.
    std::vector<double> hostAreas() const {
        double reach = 0;
        for (const Piece& piece : pieces_) reach = std::max(reach, 2 * piece.tolerance);
        std::vector<Box> boxes;
        std::vector<int> owners;
        for (int p = 0; p < int(pieces_.size()); ++p) {
            if (pieces_[p].kind != PieceClass::Open) continue;
            for (const Piece::Member& member : pieces_[p].members)
                for (const Rim& rim : shells_[member.shell]->rims)
                    for (const Vec3& point : rim.points) boxes.push_back(Box{point, point}.grown(reach));
            owners.resize(boxes.size(), p);
        }
        const BoxTree tree(boxes);
        std::vector<double> areas(pieces_.size());
        for (const Piece& body : pieces_) {
            if (!isBody(body) || boxes.empty()) continue;
            for (const Piece::Member& member : body.members) {
                const Mesh& mesh = shells_[member.shell]->surface.mesh;
                for (int t = 0; t < mesh.triangleCount(); ++t) {
                    tree.forEachOverlap(boxOf(mesh, t), [&](int i) {
                        const Vec3 point = boxes[i].centre();
                        if (areas[owners[i]] < body.area &&
                            distance(point, nearestOnTriangle(point, mesh.corner(t, 0), mesh.corner(t, 1),
                                                              mesh.corner(t, 2))) <= reach)
                            areas[owners[i]] = body.area;
                    });
                }
            }
        }
        return areas;
    }

    void findDangling() {
        double bodyArea = 0;
        for (const Piece& piece : pieces_) bodyArea += isBody(piece) ? piece.area : 0;
        const std::vector<double> hosts = hostAreas();
        for (size_t p = 0; p < pieces_.size(); ++p) {
            Piece& piece = pieces_[p];
            const bool hangs = piece.area < holeShare * hosts[p];
            const bool parted =
                std::ranges::any_of(piece.openings, [](const auto& o) { return o.hole->sides[0].rim->parted; });
            if (piece.kind != PieceClass::Open || parted || (!hangs && piece.area >= debrisShare * bodyArea)) continue;
            piece.kind = PieceClass::Dangling;
            const double share = piece.area / (hangs ? hosts[p] : bodyArea);
            piece.decision.reason =
                fmt::format("{}, {:.3g}% of the {} area", hangs ? "a sheet that hangs on a body" : "a stray sheet",
                            100 * share, hangs ? "body's" : "bodies'");
            piece.decision.confidence = 0.9 * (1 - share / (hangs ? holeShare : debrisShare));
        }
    }

    void decidePiece(Piece& piece, bool anyStays) const {
        std::vector<Action> options = {Action::Discard, Action::Keep, Action::Close};
        if (piece.openings.empty()) options.pop_back();
        const Action first = piece.kind == PieceClass::Filled && options_.fillHoles ? Action::Close
                             : piece.kind <= PieceClass::Open || !anyStays          ? Action::Keep
                                                                                    : Action::Discard;
        std::rotate(options.begin(), std::ranges::find(options, first), options.end());
        decide(piece.decision, options, overrides_);
    }

    /// Whether all of a rim's vertices may meet at its centre.
    bool fitsTolerance(const Piece& piece, const Hole::Side& side) const {
        const LinkedMesh& surface = shells_[side.shell]->surface;
        const Vec3 centre = precision_.rounded(side.rim->box.centre());
        return std::ranges::all_of(
            side.rim->halfEdges, [&](int h) { return surface.mayMove(surface.mesh.from(h), centre, piece.tolerance); });
    }

    void decideHole(const Piece& piece, Piece::Opening& opening) const {
        const Hole& hole = *opening.hole;
        const Rim& rim = *hole.sides[0].rim;
        Decision& decision = opening.decision;
        std::vector<Segment> lines;
        for (const Hole::Side& side : hole.sides)
            std::ranges::copy(linesOf(side.rim->points), std::back_inserter(lines));
        const std::string edges = counted(lines.size(), "edge");
        decision.id = hole.id;
        decision.place = placeOf(std::move(lines));
        decision.size = decision.place.box.diagonal();
        // A flat patch can hardly be wrong; a warped one is a guess.
        constexpr double guessedWarpShare = 0.25;
        decision.confidence = decision.size > 0 ? std::max(0.1, 0.95 - rim.warp / decision.size / guessedWarpShare) : 1;

        std::vector<Action> options = {Action::Fill, Action::Leave};
        if (hole.form == Hole::Form::Ring) {
            options = {Action::Bridge, Action::Leave, Action::Fill};
            decision.reason =
                fmt::format("a planar hole of {} with {}", edges, counted(hole.sides.size() - 1, "island"));
        } else if (hole.form == Hole::Form::Tube) {
            options = {Action::Bridge, Action::Fill, Action::Leave};
            decision.reason = fmt::format("two rims of {} that face each other", edges);
            decision.confidence = std::max(0.0, 1 - hole.area / (rim.capArea + hole.sides[1].rim->capArea));
        } else {
            decision.reason = fmt::format("a hole of {}, {:.3g} mm²", edges, hole.area);
            // An estimated tolerance speaks only for the cracks that it was taken from.
            if (fitsTolerance(piece, hole.sides[0]))
                options.insert(options_.tolerance || rim.stitched ? options.begin() : options.end(), Action::Merge);
        }
        const bool asked = piece.decision.overridden && piece.decision.chosen.action == Action::Close;
        if (rim.parted) decision.reason += ", along a seam that was separated";
        if (piece.decision.chosen.action != Action::Close || (rim.parted && !asked))
            std::rotate(options.begin(), std::ranges::find(options, Action::Leave), options.end());
        decide(decision, options, overrides_);
        if (!hole.forcedBy) return;
        decision.chosen = *hole.forcedBy;
        decision.alternatives = {{Action::Fill}, {Action::Leave}};
        decision.reason = fmt::format("two rims of {}, bridged as asked", edges);
        decision.confidence = 1;
        decision.overridden = true;
    }

    const Shells& shells_;
    const Precision& precision_;
    const RepairOptions& options_;
    const Overrides& overrides_;
    std::vector<Piece> pieces_;
};

}  // namespace

std::vector<Piece> classify(const Shells& shells, const HolePlan& plan, const Precision& precision,
                            const RepairOptions& options, const Overrides& overrides) {
    return Classifier(shells, precision, options, overrides).classify(plan);
}

}  // namespace brepair::repairing
