#include "core/heal/face_draft.h"

#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Geom_BSplineSurface.hxx>

#include <algorithm>
#include <utility>

#include "core/heal/canonical_faces.h"

namespace brepair::healing {
namespace {

/// Tangent edges part by the square of the distance; this far on, in mm, they are apart by more than rounding.
constexpr double parting = 2e-4;

/// Where two edges of a face leave an inexact vertex in one direction, a reader of the file may find that they overlap
/// beyond it. The vertex goes to where they have parted.
void bluntCusp(const FaceSet& faceSet, int bucket, const TopoDS_Vertex& vertex) {
    constexpr double sameDirection = 1e-3;  // radians
    const double tolerance = vertex.IsNull() ? 0 : BRep_Tool::Tolerance(vertex);
    if (tolerance <= exactGap || tolerance >= parting) return;
    std::vector<std::pair<int, Vec3>> leaving;
    for (const int r : faceSet.corners[bucket].coedges) {
        const Coedge& coedge = faceSet.coedges[r];
        if (coedge.kind != Coedge::Kind::Curve || faceSet.bucketAt(r, 0) == faceSet.bucketAt(r, 1)) continue;
        const bool starts = faceSet.bucketAt(r, 0) == bucket;
        const Vec3 direction =
            unit(coedge.curve->DN(starts ? coedge.first() : coedge.last(), 1).XYZ()) * (starts ? 1 : -1);
        for (const auto& [other, way] : leaving)
            if (faceSet.coedges[other].face == coedge.face && other != coedge.mate && dot(way, direction) > 0 &&
                angleBetween(way, direction) <= sameDirection)
                return BRep_Builder().UpdateVertex(vertex, BRep_Tool::Pnt(vertex).Translated(direction * parting),
                                                   1.05 * (parting + tolerance));
        leaving.emplace_back(r, direction);
    }
}

}  // namespace

FaceDraft::FaceDraft(const FaceSet& matched, std::vector<std::optional<Canonical>> canonical, bool conics,
                     Withdraw withdraw)
    : matched_(matched),
      canonical_(std::move(canonical)),
      conics_(conics),
      withdraw_(std::move(withdraw)),
      plain_(matched.faces.size()) {}

Layout::Patch FaceDraft::patchOf(int s) const {
    const Face& face = faceSet_.faces[s];
    Layout::Trimming trimming{face.surface};
    const bool deformable = plain_[s] == 0 && face.surface->IsKind(STANDARD_TYPE(Geom_BSplineSurface));
    for (const std::vector<int>& loop : face.loops) {
        if (!loop.empty()) trimming.loops.emplace_back();
        for (const int r : loop) {
            const Coedge& coedge = faceSet_.coedges[r];
            auto& use = trimming.loops.back().emplace_back(Layout::Trimming::Use{coedge, frame_.jointOf[r]});
            if (coedge.kind == Coedge::Kind::Pole) use.pole = faceSet_.bucketAt(r, 0);
            if (use.border == none) continue;
            use.opposed = frame_.joints[use.border].leader != r && coedge.opposed;
            if (!deformable || !isSmooth(faceSet_, coedge)) continue;
            use.beyond = faceSet_.faces[faceSet_.coedges[coedge.mate].face].surface;
            use.mate = faceSet_.coedges[coedge.mate];
        }
    }
    // A reader of the file would forget a vertex that was only widened, so it is moved instead.
    return {.deformable = deformable,
            .id = Layout::Id(s),
            .widestVertex = 0,
            .trimming = std::make_shared<Layout::Trimming>(std::move(trimming))};
}

Layout FaceDraft::layout() {
    faceSet_ = matched_;
    for (int s = 0; s < int(canonical_.size()); ++s)
        if (const auto& canonical = canonical_[s]) makeCanonical(s, *canonical, faceSet_);
    frame_ = frameOf(faceSet_, plain_, conics_);
    Layout layout;
    std::vector<int> patches(faceSet_.faces.size(), none);
    for (int s = 0; s < int(patches.size()); ++s) {
        if (faceSet_.faces[s].dropped) continue;
        patches[s] = int(layout.patches.size());
        layout.patches.push_back(patchOf(s));
    }
    for (int c = 0; c < int(frame_.points.size()); ++c)
        layout.junctions.push_back({moves_.contains(c) ? moves_[c] : frame_.points[c], Layout::Id(c)});
    for (const auto& [leader, arc, rebuilt] : frame_.joints) {
        const Coedge& coedge = faceSet_.coedges[leader];
        layout.borders.push_back({.left = patches[coedge.face],
                                  .right = coedge.mate == none ? none : patches[faceSet_.coedges[coedge.mate].face],
                                  .from = faceSet_.bucketAt(leader, 0),
                                  .to = faceSet_.bucketAt(leader, 1),
                                  .id = Layout::Id(leader),
                                  .curve = arc,
                                  .moved = rebuilt});
    }
    return layout;
}

/// Edges that leave a vertex side by side may cross again just outside it.
bool FaceDraft::moveJunction(const Layout& layout, int face, const Failure::Crossing& crossing) {
    double limit = std::max(closedGap, faceSet_.noise);
    for (const int r : faceSet_.faces[face].coedges()) limit = std::max(limit, 2 * faceSet_.coedges[r].gap);
    const Layout::Border& a = layout.borders[crossing.borders[0]];
    const Layout::Border& b = layout.borders[crossing.borders[1]];
    for (const int junction : {a.from, a.to}) {
        const Vec3 offset = crossing.point - frame_.points[junction];
        if ((junction != b.from && junction != b.to) || norm(offset) > limit) continue;
        moves_[junction] = crossing.point + unit(offset) * parting;
        return true;
    }
    return false;
}

int FaceDraft::take(Fallback fallback, const Layout& layout, const Failure& failure) {
    const int face = int(layout.patches[failure.patch].id);
    bool taken = false;
    if (fallback == Fallback::Reroute)
        for (const Failure::Crossing& crossing : failure.crossings) taken |= moveJunction(layout, face, crossing);
    if (fallback == Fallback::Restore) taken = std::exchange(canonical_[face], {}).has_value();
    if (fallback == Fallback::InputEdges) taken = std::exchange(plain_[face], 1) == 0;
    if (fallback == Fallback::Simplest) taken = withdraw_(face, failure.reason);
    if (taken && fallback != Fallback::Reroute)
        for (const int r : faceSet_.faces[face].coedges())
            for (int end = 0; end < 2; ++end) moves_.erase(faceSet_.bucketAt(r, end));
    return taken ? failure.patch : none;
}

Built FaceDraft::facesOf(const Build& build) const {
    const Assembly assembly = assemble(build);
    Built built{std::vector<Built::Face>(faceSet_.faces.size()), std::vector<Built::Edge>(faceSet_.coedges.size()),
                assembly.topology.vertices};
    for (size_t p = 0; p < build.pieces.size(); ++p)
        for (const TopoDS_Face& face : assembly.facesOfPatch[p])
            built.faces[build.layout.patches[p].id] = {face, {}, build.pieces[p].trimmed->bent};
    for (const Failure& failure : build.failures)
        built.faces[build.layout.patches[failure.patch].id].failure = failure.reason;
    for (size_t r = 0; r < built.edges.size(); ++r)
        if (const int joint = frame_.jointOf[r]; joint != none)
            built.edges[r] = {assembly.topology.edges[joint], frame_.joints[joint].rebuilt};
    for (int bucket = 0; bucket < int(built.vertices.size()); ++bucket)
        bluntCusp(faceSet_, bucket, built.vertices[bucket]);
    return built;
}

}  // namespace brepair::healing
