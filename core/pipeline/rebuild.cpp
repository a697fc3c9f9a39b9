#include "core/pipeline/rebuild.h"

#include <Message_ProgressScope.hxx>
#include <TopExp.hxx>

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <numeric>
#include <set>
#include <utility>

#include "core/assemble/lunes.h"
#include "core/audit/defect.h"
#include "core/beautify/mesh_regularities.h"
#include "core/geometry/errors.h"
#include "core/geometry/parallel.h"
#include "core/mesh/adjacency.h"
#include "core/mesh/locator.h"
#include "core/mesh/mesh_shape.h"
#include "core/mesh/shells.h"
#include "core/recognize/cut_regions.h"
#include "core/recognize/growth.h"
#include "core/recognize/overrule.h"
#include "core/recognize/segment.h"

namespace brepair {
namespace {

Mesh trianglesOf(const TopoDS_Shape& shape) {
    Mesh mesh = meshOf(shape);
    if (mesh.triangles.empty()) throw InputError("holds no triangle to build a solid from");
    return mesh;
}

/// How far the surface of a region is from its triangles, in mm.
double distanceOf(const Survey& survey, const Region& region) {
    auto distanceAt = [&](int i) {
        const int t = region.triangles[i];
        return std::max(missOf(survey, region.surface, t), sagOf(survey, region.surface, t));
    };
    return region.faceted
               ? 0
               : foldOver(int(region.triangles.size()), distanceAt, [](double a, double b) { return std::max(a, b); });
}

/// How far the surfaces that the user chose are from their triangles, in mm.
double distanceAskedFor(const Survey& survey, const Segmentation& segmentation,
                        const std::vector<Decision>& decisions) {
    std::set<int> regions;
    for (const Decision& decision : decisions)
        if (decision.overridden) regions.insert(segmentation.regionOf[decision.place.inputElements.front()]);
    double furthest = 0;
    for (const int r : regions) furthest = std::max(furthest, distanceOf(survey, segmentation.regions[r]));
    return furthest;
}

/// Keeps the facets of each region whose surface is further from them than `tolerance`.
/// \returns how far the other surfaces are at most, in mm.
double dropDistantSurfaces(const Survey& survey, double tolerance, Segmentation& segmentation) {
    std::vector<double> distances(segmentation.regions.size());
    tbb::parallel_for(size_t(0), distances.size(), [&](size_t r) {
        Region& region = segmentation.regions[r];
        const double distance = distanceOf(survey, region);
        if (distance <= std::max(tolerance, survey.precision)) {
            distances[r] = distance;
            return;
        }
        region.faceted = true;
        region.note =
            fmt::format("its surface is {:.3g} mm from the mesh, and the tolerance is {:.3g} mm", distance, tolerance);
    });
    return std::ranges::max(distances);
}

/// Whether a union has only trimmed crossings that are no deeper than `depth`, as chords make where the true surfaces
/// run close. The solid is then better built as if there had been none.
bool differsOnlyWithin(double depth, const Survey& bodies, const Mesh& united) {
    // A surface that was given twice is no further from its union either.
    constexpr double leastKeptShare = 0.9;
    double kept = 0;
    for (int t = 0; t < united.triangleCount(); ++t) kept += norm(united.areaVector(t));
    if (kept < leastKeptShare * std::accumulate(bodies.areas.begin(), bodies.areas.end(), 0.0) ||
        shellsOf(bodies.mesh, bodies.twins).size() != shellsOf(united, twinsOf(united)).size())
        return false;
    const Locator locator(united);
    auto isFar = [&](const Vec3& point) { return locator.nearest(point, depth, 0).distance > depth; };
    return indicesWhere(bodies.mesh.triangleCount(),
                        [&](int t) { return isFar(bodies.mesh.centroid(t)) || isFar(bodies.mesh.corner(t, 0)); })
        .empty();
}

/// Makes the decisions on the regions of some bodies name the triangles of their union.
void nameTrianglesOf(const Mesh& united, std::span<const int> sources, const Segmentation& segmentation,
                     std::vector<Decision>& decisions) {
    for (Decision& decision : decisions) decision.place.inputElements.clear();
    for (int t = 0; t < united.triangleCount(); ++t)
        decisions[segmentation.regionOf[sources[t]]].place.inputElements.push_back(t);
    const Locator locator(united);
    for (Decision& decision : decisions)
        if (decision.place.inputElements.empty())
            decision.place.inputElements = {locator.nearest(decision.place.point).triangle};
}

/// Draws each decision on what the union has left of its region, and drops those that it has buried.
/// \returns a decision for each of the pieces, the first of each region with that one's id.
std::vector<Decision> followCut(const Survey& united, CutRegions& cut, std::vector<Decision>& decisions) {
    std::vector<Decision> pieces = decisionsFor(united, cut.segmentation);
    std::vector<Place> places(decisions.size());
    for (size_t p = 0; p < pieces.size(); ++p) {
        Place& place = places[cut.origins[p]];
        if (place.box.empty()) {
            place.point = pieces[p].place.point;
            pieces[p].id = decisions[cut.origins[p]].id;
        }
        place.box.add(pieces[p].place.box);
        std::ranges::copy(pieces[p].place.lines, std::back_inserter(place.lines));
        std::ranges::copy(pieces[p].place.inputElements, std::back_inserter(place.inputElements));
    }
    std::vector<int> indices;
    for (size_t r = 0; Decision & decision : std::exchange(decisions, {})) {
        indices.push_back(int(decisions.size()));
        Place& place = places[r++];
        if (place.box.empty() && !decision.overridden) continue;
        decision.place = place.box.empty() ? Place{decision.place.point, decision.place.box} : std::move(place);
        decisions.push_back(std::move(decision));
    }
    for (int& origin : cut.origins) origin = indices[origin];
    return pieces;
}

void noteRejections(const Mesh& mesh, const std::vector<std::array<double, 3>>& places, Segmentation& segmentation,
                    std::vector<Decision>& decisions) {
    if (places.empty()) return;
    const Locator locator(mesh);
    for (const auto& [x, y, z] : places) {
        const int region = segmentation.regionOf[locator.nearest({x, y, z}).triangle];
        if (segmentation.regions[region].rejections++ > 0) continue;
        decisions[region].reason += "; its true edges did not survive being written, so they are straight";
        decisions[region].confidence = 0.2;
    }
}

/// Links faces and decisions both ways, and puts on record the regions that had to be lowered.
void record(const MeshAssembly& built, const CutRegions& regions, Outcome& outcome) {
    const Segmentation& segmentation = regions.segmentation;
    auto decisionOf = [&](int patch) {
        return regions.origins[segmentation.regionOf[built.pieces.regions[patch].triangles.front()]];
    };
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(outcome.shape, TopAbs_FACE, faces);
    outcome.resultPieces.assign(faces.Extent(), -1);
    for (size_t p = 0; p < built.pieces.regions.size(); ++p) {
        const Region& piece = built.pieces.regions[p];
        const int region = segmentation.regionOf[piece.triangles.front()];
        Decision& decision = outcome.decisions[regions.origins[region]];
        for (const TopoDS_Face& face : built.assembly.facesOfPatch[p]) {
            decision.place.resultElements.push_back(faces.FindIndex(face) - 1);
            outcome.resultPieces[faces.FindIndex(face) - 1] = regions.origins[region];
        }
        const bool whole = piece.triangles.size() == segmentation.regions[region].triangles.size();
        if (piece.note.empty() || decision.chosen.action == Action::Facets ||
            (whole && decision.chosen.action == Action::Plane))
            continue;
        if (decision.overridden) outcome.unapplied.push_back({decision.id, decision.chosen, piece.note});
        decision.reason += "; kept as facets, since " + piece.note;
        decision.alternatives.front() = std::exchange(decision.chosen, {Action::Facets});
        decision.overridden = false;
        decision.confidence = 0.2;
    }
    for (const int patch : built.untessellable) {
        Decision& decision = outcome.decisions[decisionOf(patch)];
        decision.reason += "; its face is valid, but OCCT cannot tessellate all of it";
        decision.confidence = std::min(decision.confidence, 0.2);
    }
    for (const Assembly::Failure& failure : built.assembly.failures) {
        const Place& place = outcome.decisions[decisionOf(failure.patch)].place;
        outcome.faults.push_back(
            {FaultKind::InvalidShape, "a facet makes no sound face: " + failure.reason, place.box.diagonal(), place});
    }
}

}  // namespace

struct Recognition {
    Recognition(const TopoDS_Shape& source, SegmentOptions wanted, const Message_ProgressRange& progress)
        : shape(source),
          options(std::move(wanted)),
          mesh(trianglesOf(source)),
          survey(mesh),
          errors(measureErrors(survey, options)),
          segmentation(segment(survey, errors, options, progress)) {}
    Recognition(const Recognition&) = delete;
    Recognition& operator=(const Recognition&) = delete;

    bool answers(const TopoDS_Shape& source, const SegmentOptions& wanted) const {
        return shape.IsEqual(source) && options == wanted;
    }

    TopoDS_Shape shape;
    SegmentOptions options;
    Mesh mesh;
    Survey survey;
    ErrorModel errors;
    Segmentation segmentation;
};

Outcome rebuild(const TopoDS_Shape& shape, const RebuildOptions& options, const Overrides& overrides,
                const Message_ProgressRange& progress, std::shared_ptr<const Recognition>* memory) {
    Message_ProgressScope scope(progress, nullptr, 2);
    std::shared_ptr<const Recognition> own;
    std::shared_ptr<const Recognition>& known = memory != nullptr ? *memory : own;
    const SegmentOptions wanted{options.tolerance, options.planarOnly, options.shifts, options.maxDeviation};
    const bool isUnion = !options.uncut.mesh.IsNull();
    const TopoDS_Shape& bodies = isUnion ? options.uncut.mesh : shape;
    if (known && known->answers(bodies, wanted)) {
        scope.Next();
    } else {
        known.reset();
        known = std::make_shared<Recognition>(bodies, wanted, scope.Next());
    }
    const Survey& survey = known->survey;
    CutRegions regions{known->segmentation};
    Segmentation& segmentation = regions.segmentation;
    Outcome outcome;
    outcome.decisions = decisionsFor(survey, segmentation);
    outcome.unapplied = overrule(survey, overrides, segmentation, outcome.decisions);
    auto allow = [&, asked = distanceAskedFor(survey, segmentation, outcome.decisions)](double moved) {
        outcome.tolerance = std::min(std::max(known->errors.deviation, 2 * asked) + 2 * moved,
                                     options.maxDeviation.value_or(Box::huge));
    };
    allow(0);
    outcome.widestGap = known->errors.gap;
    const double slack = outcome.tolerance - dropDistantSurfaces(survey, outcome.tolerance, segmentation);
    noteRejections(known->mesh, options.rejected, segmentation, outcome.decisions);

    auto build = [&](const Survey& built, std::span<const Decision> named) {
        return options.beautify && !options.planarOnly
                   ? assembleRegular(built, segmentation, named, options.regularity, overrides, scope.Next())
                   : RegularAssembly{assembleMesh(built, segmentation, scope.Next())};
    };
    RegularAssembly regular;
    const Mesh mesh = isUnion ? trianglesOf(shape) : Mesh();
    const bool isCut = isUnion && !differsOnlyWithin(slack, survey, mesh);
    if (isCut) {
        const Survey united(mesh, survey, options.uncut.sources);
        regions = carryThroughCut(survey, segmentation, united, options.uncut.sources);
        regular = build(united, followCut(united, regions, outcome.decisions));
    } else {
        regions.origins.resize(outcome.decisions.size());
        std::iota(regions.origins.begin(), regions.origins.end(), 0);
        regular = build(survey, outcome.decisions);
        if (isUnion) nameTrianglesOf(mesh, options.uncut.sources, segmentation, outcome.decisions);
    }
    addLunes(regular.built.layout, std::max(known->errors.gap, negligibleGap), regular.built.assembly);
    outcome.shape = regular.built.assembly.shape;
    allow(regular.wishedMove);
    record(regular.built, regions, outcome);
    for (Decision& regularity : regular.decisions)
        for (int& region : regularity.place.inputElements) region = regions.origins[region];
    recordRegularities(std::move(regular), outcome);
    return outcome;
}

}  // namespace brepair
