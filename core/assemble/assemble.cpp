#include "core/assemble/assemble.h"

#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Shell.hxx>
#include <TopoDS_Solid.hxx>

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>

#include "core/assemble/faces.h"
#include "core/assemble/grazes.h"
#include "core/assemble/inspection.h"
#include "core/assemble/leads.h"
#include "core/assemble/pliant.h"
#include "core/assemble/seams.h"

namespace brepair {
namespace {

/// Runs one step for a patch that has not failed yet, and notes why if it fails now.
template <class Step>
void tryOnPatch(int patch, std::vector<std::string>& failures, const Step& step) {
    if (!failures[patch].empty()) return;
    try {
        step(patch);
    } catch (const PatchFailure& failure) {
        failures[patch] = failure.what();
    } catch (const Standard_Failure& failure) {
        failures[patch] = std::string("OCCT refused it: ") + failure.DynamicType()->Name();
    }
}

template <class Step>
void forEachSoundPatch(std::vector<std::string>& failures, const Step& step) {
    for (int patch = 0; patch < int(failures.size()); ++patch) tryOnPatch(patch, failures, step);
}

template <class Step>
void forEachSoundPatchInParallel(std::vector<std::string>& failures, const Step& step) {
    tbb::parallel_for(0, int(failures.size()), [&](int patch) { tryOnPatch(patch, failures, step); });
}

/// Looks into a face that failed. \returns whether it has become sound; otherwise the failure names the borders at
/// fault.
bool mend(const std::vector<TopoDS_Face>& faces, const FaceBuilder& builder, double limit, Assembly::Failure& failure) {
    bool widened = false;
    for (const TopoDS_Face& face : faces) {
        const std::vector<Crossing> crossings = crossingsOf(face);
        if (crossings.empty()) {
            for (const TopoDS_Edge& edge : coverStrayEdges(face, limit))
                if (const int border = builder.borderOf(edge); border != Layout::none)
                    failure.borders.push_back(border);
            // BRepCheck may see a crossing just outside a vertex where it is just inside by another measure.
            for (TopExp_Explorer vertex(face, TopAbs_VERTEX); vertex.More(); vertex.Next())
                BRep_Builder().UpdateVertex(TopoDS::Vertex(vertex.Current()), std::min(limit, Layout::unnoticedGap));
            widened = true;
        }
        for (const Crossing& crossing : crossings) {
            if (absorbInVertex(crossing, limit)) {
                widened = true;
                continue;
            }
            failure.places.push_back(crossing.point);
            for (const TopoDS_Edge& edge : {crossing.first, crossing.second})
                if (const int border = builder.borderOf(edge); border != Layout::none)
                    failure.borders.push_back(border);
        }
    }
    return widened && failure.places.empty() &&
           std::ranges::all_of(faces, [](const TopoDS_Face& face) { return faultOf(face).empty(); });
}

TopoDS_Shape bodiesOf(const Layout& layout, const std::vector<std::vector<TopoDS_Face>>& facesOfPatch) {
    const BRep_Builder builder;
    std::vector<TopoDS_Shell> shells(layout.shells.size());
    for (TopoDS_Shell& shell : shells) builder.MakeShell(shell);
    for (const bool last : {false, true})
        for (size_t patch = 0; patch < facesOfPatch.size(); ++patch)
            for (const TopoDS_Face& face : facesOfPatch[patch])
                if (comesLast(face) == last) builder.Add(shells[layout.patches[patch].shell], face);
    std::vector<TopoDS_Shape> bodies(shells.size());
    for (size_t s = 0; s < shells.size(); ++s) {
        shells[s].Closed(layout.shells[s].closed);
        if (layout.shells[s].voidOf != Layout::none) continue;
        bodies[s] = shells[s];
        if (!layout.shells[s].closed) continue;
        TopoDS_Solid solid;
        builder.MakeSolid(solid);
        builder.Add(solid, shells[s]);
        bodies[s] = solid;
    }
    for (size_t s = 0; s < shells.size(); ++s)
        if (layout.shells[s].voidOf != Layout::none) builder.Add(bodies[layout.shells[s].voidOf], shells[s]);
    std::erase_if(bodies, [](const TopoDS_Shape& body) { return body.IsNull(); });
    if (bodies.size() == 1) return bodies.front();
    TopoDS_Compound compound;
    builder.MakeCompound(compound);
    for (const TopoDS_Shape& body : bodies) builder.Add(compound, body);
    return compound;
}

}  // namespace

Assembly assemble(const Layout& given) {
    Wireframe wireframe = wireframeOf(given);
    layPliantEdges(given, wireframe);
    leadEdgesIntoVertices(wireframe);
    clearGrazes(given, wireframe);
    const Layout layout = bendPliantPatches(given, wireframe);
    const size_t count = layout.patches.size();
    std::vector<std::string> failures(count);

    std::vector<Chart> charts(count);
    forEachSoundPatch(failures, [&](int patch) {
        for (const int index : wireframe.edgesOfPatch[patch]) {
            const Wireframe::Edge& edge = wireframe.edges[index];
            if (!edge.failure.empty()) throw PatchFailure("OCCT could not make one of its edges: " + edge.failure);
            if (edge.arc.curve.IsNull()) throw PatchFailure("one of its edges has no length");
        }
        charts[patch] = chooseChart(layout, patch, wireframe);
    });
    for (int edge = 0; edge < int(wireframe.edges.size()); ++edge)
        if (wireframe.edges[edge].from == Layout::none) wireframe.split(edge, wireframe.edges[edge].arc.first);

    std::vector<std::vector<Outline>> outlines(count);
    forEachSoundPatch(failures, [&](int patch) { outlines[patch] = outlinesOf(charts[patch], patch, wireframe); });

    Assembly assembly{{}, std::vector<std::vector<TopoDS_Face>>(count)};
    FaceBuilder builder(wireframe, layout.precision);
    std::vector<FaceBuilder::Traces> traces(count);
    forEachSoundPatchInParallel(failures,
                                [&](int patch) { traces[patch] = builder.trace(charts[patch], outlines[patch]); });
    forEachSoundPatch(failures, [&](int patch) {
        assembly.facesOfPatch[patch] = builder.build(charts[patch], outlines[patch], traces[patch]);
    });
    std::vector<std::vector<Layout::Graze>> touches(count);
    tbb::parallel_for(size_t(0), count, [&](size_t patch) {
        for (const TopoDS_Face& face : assembly.facesOfPatch[patch])
            if (failures[patch].empty()) failures[patch] = faultOf(face);
        // BRepCheck forgives edges that cross within their tolerance, but such a face cannot be tessellated.
        for (const TopoDS_Face& face : assembly.facesOfPatch[patch])
            if (failures[patch].empty() && layout.patches[patch].surface.spline && !crossingsOf(face).empty())
                failures[patch] = "its outline crosses itself";
        if (failures[patch].empty() && layout.patches[patch].surface.kind == SurfaceKind::Plane)
            for (const Crossing& touch : touchesOf(assembly.facesOfPatch[patch].front()))
                touches[patch].push_back(
                    {int(patch), builder.borderOf(touch.first), builder.borderOf(touch.second), touch.point});
    });
    for (const auto& own : touches) assembly.touches.insert(assembly.touches.end(), own.begin(), own.end());

    for (int patch = 0; patch < int(count); ++patch) {
        Assembly::Failure failure{patch, failures[patch]};
        if (!failure.reason.empty() &&
            !mend(assembly.facesOfPatch[patch], builder, std::min(layout.tolerance, layout.widestVertex), failure))
            assembly.failures.push_back(failure);
    }
    for (const Wireframe::Edge& edge : wireframe.edges) {
        if (edge.arc.gap <= layout.widestGap) continue;
        const std::string reason = fmt::format("its surface and a neighbour's are {:.2g} mm apart", edge.arc.gap);
        assembly.failures.push_back({edge.left, reason, {edge.border}, {edge.arc.at(edge.arc.first)}, true});
    }
    assembly.shape = bodiesOf(layout, assembly.facesOfPatch);
    return assembly;
}

}  // namespace brepair
