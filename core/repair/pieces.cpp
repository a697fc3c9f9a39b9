#include "core/repair/pieces.h"

#include <algorithm>
#include <map>

#include "core/decisions/choose.h"
#include "core/geometry/box_tree.h"
#include "core/geometry/triangle.h"
#include "core/mesh/locator.h"
#include "core/mesh/shells.h"

namespace brepair::repairing {
namespace {

using stitching::Classing;

/// A rim is flat if it strays from its plane by less than this share of its extent.
constexpr double flatRimShare = 1e-3;
/// A shell thinner than this share of its width has no inside.
constexpr double foilShare = 2e-6;

/// A shell that others may stand on.
struct Ground {
    explicit Ground(const Shell& host)
        : locator(host.surface.mesh),
          shell(shellsOf(host.surface.mesh, host.surface.twins).front()),
          interior(host.surface.mesh, shell) {}

    Locator locator;
    MeshShell shell;
    Interior interior;
};

class Classifier {
public:
    Classifier(const Shells& shells, const Precision& precision, const RepairOptions& options,
               const Overrides& overrides)
        : shells_(shells), precision_(precision), options_(options), overrides_(overrides) {}

    std::vector<Piece> classify(const HolePlan& plan) {
        gather(plan);
        std::vector<stitching::PieceMeasures> measures;
        measures.reserve(pieces_.size());
        for (const Piece& piece : pieces_) measures.push_back(measure(piece));
        std::vector<Classing> classes =
            stitching::classifyPieces(measures, [&](std::span<const Classing> alone) { return hostAreas(alone); });
        for (size_t p = 0; p < pieces_.size(); ++p)
            if (!classes[p].isBody() && !measures[p].flat && !measures[p].parted && standsOnBody(pieces_[p], classes))
                classes[p] = {PieceClass::Filled, "a shell that is open where it stands on a body", 0.7};
        const bool anyStays = std::ranges::any_of(classes, &Classing::stays);
        for (size_t p = 0; p < pieces_.size(); ++p) {
            Piece& piece = pieces_[p];
            piece.flat = measures[p].flat;
            piece.kind = classes[p].kind;
            piece.decision.reason = std::move(classes[p].reason);
            piece.decision.confidence = classes[p].confidence;
            choose(piece.decision, actionsFor(piece.kind, !piece.openings.empty(), options_.fillHoles, anyStays),
                   overrides_);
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

    stitching::PieceMeasures measure(const Piece& piece) const {
        stitching::PieceMeasures measures{.area = piece.area, .holes = int(piece.openings.size())};
        for (const Piece::Opening& opening : piece.openings) {
            const Hole& hole = *opening.hole;
            const Rim& rim = *hole.sides[0].rim;
            measures.patchArea += hole.area;
            if (rim.warp > std::max(piece.tolerance, flatRimShare * rim.box.diagonal()))
                measures.warpedArea += hole.area;
            measures.parted = measures.parted || rim.parted;
        }
        measures.thickness = thicknessOf(piece, measures.patchArea);
        measures.flat = measures.thickness <=
                        std::max({precision_.resolution, foilShare * std::sqrt(piece.area), meanShiftOf(piece)});
        return measures;
    }

    /// For each piece, the area of the largest body that one of its rims touches.
    std::vector<double> hostAreas(std::span<const Classing> classes) const {
        double reach = 0;
        for (const Piece& piece : pieces_) reach = std::max(reach, 2 * piece.tolerance);
        std::vector<Box> boxes;
        std::vector<int> owners;
        for (int p = 0; p < int(pieces_.size()); ++p) {
            if (classes[p].kind != PieceClass::Open) continue;
            for (const Piece::Member& member : pieces_[p].members)
                for (const Rim& rim : shells_[member.shell]->rims)
                    for (const Vec3& point : rim.points) boxes.push_back(Box{point, point}.grown(reach));
            owners.resize(boxes.size(), p);
        }
        const BoxTree tree(boxes);
        std::vector<double> areas(pieces_.size());
        for (size_t b = 0; b < pieces_.size(); ++b) {
            const Piece& body = pieces_[b];
            if (!classes[b].isBody()) continue;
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

    /// Whether all the rims of a piece are on or in one body, and some of the piece is outside that.
    bool standsOnBody(const Piece& piece, std::span<const Classing> classes) {
        const double reach = 2 * piece.tolerance;
        for (size_t b = 0; b < pieces_.size(); ++b) {
            const Shell& host = *shells_[pieces_[b].members.front().shell];
            auto allRimPoints = [&](const auto& test) {
                return std::ranges::all_of(piece.openings, [&](const Piece::Opening& opening) {
                    return std::ranges::all_of(opening.hole->sides, [&](const Hole::Side& side) {
                        return std::ranges::all_of(side.rim->points, test);
                    });
                });
            };
            if (!classes[b].isBody() ||
                !allRimPoints([&](const Vec3& p) { return host.box.squaredDistanceTo(p) <= reach * reach; }))
                continue;
            Ground& ground = grounds_.try_emplace(b, host).first->second;
            auto isOnOrIn = [&](const Vec3& p) {
                return ground.locator.nearest(p).distance <= reach || ground.interior.holds(p);
            };
            if (allRimPoints(isOnOrIn) &&
                !std::ranges::all_of(shells_[piece.members.front().shell]->surface.mesh.points, isOnOrIn))
                return true;
        }
        return false;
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
        choose(decision, options, overrides_);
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
    std::map<size_t, Ground> grounds_;  ///< By piece.
};

}  // namespace

std::vector<Piece> classify(const Shells& shells, const HolePlan& plan, const Precision& precision,
                            const RepairOptions& options, const Overrides& overrides) {
    return Classifier(shells, precision, options, overrides).classify(plan);
}

}  // namespace brepair::repairing
