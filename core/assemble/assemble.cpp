#include "core/assemble/assemble.h"

#include <BRepCheck.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepCheck_ListOfStatus.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Shell.hxx>
#include <TopoDS_Solid.hxx>

#include <tbb/parallel_for.h>

#include <algorithm>
#include <sstream>

#include "core/assemble/faces.h"
#include "core/assemble/seams.h"

namespace brepair {
namespace {

/// Runs one step for each patch that has not failed yet, and notes why it fails for any.
template <class Step>
void forEachSoundPatch(std::vector<std::string>& failures, const Step& step) {
    for (int patch = 0; patch < int(failures.size()); ++patch) {
        if (!failures[patch].empty()) continue;
        try {
            step(patch);
        } catch (const PatchFailure& failure) {
            failures[patch] = failure.what();
        } catch (const Standard_Failure& failure) {
            failures[patch] = std::string("OCCT refused it: ") + failure.DynamicType()->Name();
        }
    }
}

/// What OCCT finds wrong with a face; empty if nothing.
std::string faultOf(const TopoDS_Face& face) {
    const BRepCheck_Analyzer analyzer(face);
    if (analyzer.IsValid()) return {};
    std::ostringstream text;
    auto name = [&](const BRepCheck_ListOfStatus& statuses) {
        for (const BRepCheck_Status status : statuses)
            if (status != BRepCheck_NoError && text.tellp() == 0) BRepCheck::Print(status, text);
    };
    for (const TopAbs_ShapeEnum type : {TopAbs_VERTEX, TopAbs_EDGE, TopAbs_WIRE, TopAbs_FACE}) {
        for (TopExp_Explorer part(face, type); part.More(); part.Next()) {
            const Handle(BRepCheck_Result)& result = analyzer.Result(part.Current());
            name(result->Status());
            for (result->InitContextIterator(); result->MoreShapeInContext(); result->NextShapeInContext()) name(result->StatusOnShape());
        }
    }
    const std::string status = text.str();
    return "its face is invalid: " + status.substr(0, status.find('\n'));
}

TopoDS_Shape bodiesOf(const Layout& layout, const std::vector<std::vector<TopoDS_Face>>& facesOfPatch) {
    const BRep_Builder builder;
    std::vector<TopoDS_Shell> shells(layout.shells.size());
    for (TopoDS_Shell& shell : shells) builder.MakeShell(shell);
    for (size_t patch = 0; patch < facesOfPatch.size(); ++patch)
        for (const TopoDS_Face& face : facesOfPatch[patch]) builder.Add(shells[layout.patches[patch].shell], face);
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

Assembly assemble(const Layout& layout) {
    const size_t count = layout.patches.size();
    std::vector<std::string> failures(count);
    Wireframe wireframe = wireframeOf(layout);

    std::vector<Chart> charts(count);
    forEachSoundPatch(failures, [&](int patch) {
        for (const int edge : wireframe.edgesOfPatch[patch])
            if (wireframe.edges[edge].arc.curve.IsNull()) throw PatchFailure("one of its edges has no length");
        charts[patch] = chooseChart(layout, patch, wireframe);
    });
    for (int edge = 0; edge < int(wireframe.edges.size()); ++edge)
        if (wireframe.edges[edge].from == Layout::none) wireframe.split(edge, wireframe.edges[edge].arc.first);

    std::vector<std::vector<Outline>> outlines(count);
    forEachSoundPatch(failures, [&](int patch) { outlines[patch] = outlinesOf(charts[patch], patch, wireframe); });

    Assembly assembly{{}, std::vector<std::vector<TopoDS_Face>>(count)};
    FaceBuilder builder(wireframe, layout.precision);
    forEachSoundPatch(failures, [&](int patch) { assembly.facesOfPatch[patch] = builder.build(charts[patch], outlines[patch]); });
    tbb::parallel_for(size_t(0), count, [&](size_t patch) {
        for (const TopoDS_Face& face : assembly.facesOfPatch[patch])
            if (failures[patch].empty()) failures[patch] = faultOf(face);
    });

    for (int patch = 0; patch < int(count); ++patch)
        if (!failures[patch].empty()) assembly.failures.push_back({patch, failures[patch]});
    assembly.shape = bodiesOf(layout, assembly.facesOfPatch);
    return assembly;
}

}  // namespace brepair
