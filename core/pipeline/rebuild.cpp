#include "core/pipeline/rebuild.h"

#include <Message_ProgressScope.hxx>
#include <TopExp.hxx>

#include <utility>

#include "core/beautify/mesh_regularities.h"
#include "core/geometry/errors.h"
#include "core/geometry/parallel.h"
#include "core/mesh/locator.h"
#include "core/mesh/mesh_shape.h"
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

/// How far the faces may be from the triangles. Where two curved faces meet, their chord heights add.
double toleranceOf(const Survey& survey, const Segmentation& pieces) {
    auto gapAt = [&](int t) {
        const Surface& surface = pieces.regions[pieces.regionOf[t]].surface;
        return std::max(missOf(survey, surface, t), sagOf(survey, surface, t));
    };
    const double furthest =
        foldOver(survey.mesh.triangleCount(), gapAt, [](double a, double b) { return std::max(a, b); });
    return pieces.tolerance + 2 * furthest;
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
void record(const MeshAssembly& built, const Segmentation& segmentation, Outcome& outcome) {
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(outcome.shape, TopAbs_FACE, faces);
    outcome.resultPieces.assign(faces.Extent(), -1);
    for (size_t p = 0; p < built.pieces.regions.size(); ++p) {
        const Region& piece = built.pieces.regions[p];
        const int region = segmentation.regionOf[piece.triangles.front()];
        Decision& decision = outcome.decisions[region];
        for (const TopoDS_Face& face : built.assembly.facesOfPatch[p]) {
            decision.place.resultElements.push_back(faces.FindIndex(face) - 1);
            outcome.resultPieces[faces.FindIndex(face) - 1] = region;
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
        Decision& decision = outcome.decisions[segmentation.regionOf[built.pieces.regions[patch].triangles.front()]];
        decision.reason += "; its face is valid, but OCCT cannot tessellate all of it";
        decision.confidence = std::min(decision.confidence, 0.2);
    }
    for (const Assembly::Failure& failure : built.assembly.failures) {
        const Place& place =
            outcome.decisions[segmentation.regionOf[built.pieces.regions[failure.patch].triangles.front()]].place;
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
          segmentation(segment(survey, options, progress)) {}
    Recognition(const Recognition&) = delete;
    Recognition& operator=(const Recognition&) = delete;

    bool answers(const TopoDS_Shape& source, const SegmentOptions& wanted) const {
        return shape.IsEqual(source) && options.tolerance == wanted.tolerance &&
               options.planarOnly == wanted.planarOnly && options.shifts == wanted.shifts;
    }

    TopoDS_Shape shape;
    SegmentOptions options;
    Mesh mesh;
    Survey survey;
    Segmentation segmentation;
};

Outcome rebuild(const TopoDS_Shape& shape, const RebuildOptions& options, const Overrides& overrides,
                const Message_ProgressRange& progress, std::shared_ptr<const Recognition>* memory) {
    Message_ProgressScope scope(progress, nullptr, 2);
    std::shared_ptr<const Recognition> own;
    std::shared_ptr<const Recognition>& known = memory != nullptr ? *memory : own;
    const SegmentOptions wanted{options.tolerance, options.planarOnly, options.shifts};
    if (known && known->answers(shape, wanted)) {
        scope.Next();
    } else {
        known.reset();
        known = std::make_shared<Recognition>(shape, wanted, scope.Next());
    }
    const Mesh& mesh = known->mesh;
    const Survey& survey = known->survey;
    Segmentation segmentation = known->segmentation;

    Outcome outcome;
    outcome.decisions = decisionsFor(survey, segmentation);
    outcome.unapplied = overrule(survey, overrides, segmentation, outcome.decisions);
    noteRejections(mesh, options.rejected, segmentation, outcome.decisions);
    RegularAssembly regular =
        options.beautify && !options.planarOnly
            ? assembleRegular(survey, segmentation, outcome.decisions, options.regularity, overrides, scope.Next())
            : RegularAssembly{assembleMesh(survey, segmentation, scope.Next())};
    const MeshAssembly& built = regular.built;
    outcome.shape = built.assembly.shape;
    outcome.tolerance = toleranceOf(survey, built.pieces);
    record(built, segmentation, outcome);
    recordRegularities(std::move(regular), outcome);
    return outcome;
}

}  // namespace brepair
