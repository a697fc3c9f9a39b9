#include "core/pipeline/distinct_bodies.h"

#include <TopExp.hxx>
#include <TopoDS_Iterator.hxx>

#include <algorithm>
#include <utility>

#include "core/geometry/parallel.h"
#include "core/heal/parts.h"
#include "core/mesh/adjacency.h"
#include "core/mesh/mesh_shape.h"
#include "core/mesh/shells.h"
#include "core/recognize/noise.h"

namespace brepair {

DistinctBodies::DistinctBodies(Mesh repaired, const Uncut& before, double limit)
    : mesh(std::move(repaired)),
      uncut(before.mesh.IsNull() ? Mesh() : meshOf(before.mesh)),
      sources(before.sources),
      standIns(mesh.triangles.size()) {
    if (limit > 0) repeats = findRepeats(mesh, precisionOf(mesh), limit);
    for (const Repeat& repeat : repeats)
        for (const int t : repeat.triangles) standIns[t] = -1;
    triangles = indicesWhere(mesh.triangleCount(), [&](int t) { return standIns[t] == 0; });
    for (int t = 0; t < int(triangles.size()); ++t) standIns[triangles[t]] = t;
    for (const Repeat& repeat : repeats) {
        error = std::max(error, repeat.error);
        for (size_t i = 0; i < repeat.triangles.size(); ++i)
            standIns[repeat.triangles[i]] = standIns[repeat.originals[i]];
    }
    if (repeats.empty()) return;
    mesh = subMeshOf(mesh, triangles);
    if (sources.empty()) return;

    // Of the bodies before the union, those stay that have given a triangle to one that does.
    std::vector<int> indexOf(uncut.triangles.size(), -1);
    for (const int t : triangles) indexOf[sources[t]] = 0;
    std::vector<int> kept;
    for (const MeshShell& shell : shellsOf(uncut, twinsOf(uncut)))
        if (std::ranges::any_of(shell.triangles, [&](int t) { return indexOf[t] == 0; }))
            std::ranges::copy(shell.triangles, std::back_inserter(kept));
    for (int t = 0; t < int(kept.size()); ++t) indexOf[kept[t]] = t;
    uncut = subMeshOf(uncut, kept);
    sources.clear();
    for (const int t : triangles) sources.push_back(indexOf[before.sources[t]]);
}

void DistinctBodies::repeat(Outcome& outcome) const {
    if (repeats.empty()) return;
    std::vector<std::vector<int>> instances(triangles.size());
    for (size_t t = 0; t < triangles.size(); ++t) instances[t] = {triangles[t]};
    std::vector<TopoDS_Shape> bodies;
    if (outcome.shape.ShapeType() != TopAbs_COMPOUND)
        bodies = {outcome.shape};
    else
        for (TopoDS_Iterator body(outcome.shape); body.More(); body.Next()) bodies.push_back(body.Value());
    TopTools_IndexedMapOfShape faces;
    std::vector<int> firstFaces{0};
    std::vector<int> shellOf(triangles.size());
    const std::vector<MeshShell> shells = shellsOf(mesh, twinsOf(mesh));
    for (int s = 0; s < int(shells.size()); ++s)
        for (const int t : shells[s].triangles) shellOf[t] = s;
    std::vector<int> bodyOfShell(shells.size());
    for (int b = 0; b < int(bodies.size()); ++b) {
        TopExp::MapShapes(bodies[b], TopAbs_FACE, faces);
        for (int f = firstFaces.back(); f < faces.Extent(); ++f) bodyOfShell[shellOf[outcome.resultTriangles[f]]] = b;
        firstFaces.push_back(faces.Extent());
    }
    for (int& t : outcome.resultTriangles) t = triangles[t];

    std::vector<std::vector<int>> copies(faces.Extent());
    for (const Repeat& repeat : repeats) {
        const int body = bodyOfShell[shellOf[standIns[repeat.triangles.front()]]];
        bodies.push_back(bodies[body].Moved(repeat.motion));
        for (const int t : repeat.triangles) instances[standIns[t]].push_back(t);
        for (int f = firstFaces[body]; f < firstFaces[body + 1]; ++f) {
            copies[f].push_back(int(outcome.resultPieces.size()));
            outcome.resultPieces.push_back(outcome.resultPieces[f]);
            outcome.resultTriangles.push_back(repeat.triangles.front());
        }
    }
    auto spread = [&](Place& place) {
        for (const int t : std::exchange(place.inputElements, {}))
            std::ranges::copy(instances[t], std::back_inserter(place.inputElements));
        for (const int f : std::vector(place.resultElements))
            std::ranges::copy(copies[f], std::back_inserter(place.resultElements));
    };
    for (Decision& decision : outcome.decisions) spread(decision.place);
    for (Fault& fault : outcome.faults) spread(fault.place);
    outcome.shape = compoundOf(bodies);
    outcome.tolerance += error;
}

}  // namespace brepair
