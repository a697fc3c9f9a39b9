#include "core/assemble/builder.h"

#include <BRep_Builder.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Shell.hxx>
#include <TopoDS_Solid.hxx>

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>

#include "core/assemble/deformation.h"
#include "core/assemble/grazes.h"
#include "core/assemble/inspection.h"
#include "core/assemble/leads.h"
#include "core/assemble/outline.h"
#include "core/assemble/seams.h"
#include "core/assemble/tessellable.h"
#include "core/audit/perforated.h"
#include "core/geometry/failure.h"
#include "core/geometry/parallel.h"

namespace brepair {
namespace {

/// \returns why `step` failed; empty if it did not.
template <class Step>
std::string attempt(const Step& step) {
    try {
        step();
        return {};
    } catch (const PatchFailure& failure) {
        return failure.what();
    } catch (const Standard_Failure& failure) {
        return "OCCT refused it: " + describe(failure);
    }
}

/// Seams split edges that faces share, so the charts are chosen one after another. A patch with none has a failure.
std::vector<std::pair<Chart, std::string>> chooseCharts(const Layout& layout, Memo& memo, Wireframe& wireframe) {
    std::vector<std::pair<Chart, std::string>> charts(layout.patches.size());
    for (int patch = 0; patch < int(charts.size()); ++patch) {
        charts[patch].second = attempt([&] {
            for (const int e : wireframe.edgesOfPatch[patch])
                if (const Wireframe::Edge& edge = wireframe.edges[e]; edge.arc.curve.IsNull())
                    throw PatchFailure("OCCT could not make one of its edges: " + edge.failure);
            if (!layout.patches[patch].trimming) charts[patch].first = chooseChart(layout, patch, memo, wireframe);
        });
    }
    for (int edge = 0; edge < int(wireframe.edges.size()); ++edge)
        if (wireframe.edges[edge].from == Layout::none) wireframe.split(edge, wireframe.edges[edge].arc.first);
    return charts;
}

/// Adds the poles that no edge reaches to the excerpt, and all that the face depends on to `digest`.
std::vector<Binding> bind(const Layout& layout, const Layout::Trimming& trimming, Excerpt& excerpt, Digest& digest) {
    std::vector<Binding> bindings;
    const auto& edges = excerpt.wireframe.edges;
    digest(trimming.surface);
    for (const auto& loop : trimming.loops) {
        for (const Layout::Trimming::Use& use : loop) {
            Binding& binding = bindings.emplace_back();
            if (use.border != Layout::none) {
                binding.edge = int(std::ranges::find(edges, use.border, &Wireframe::Edge::border) - edges.begin());
                binding.moved = layout.borders[use.border].moved;
            } else {
                binding.pole = int(std::ranges::find(excerpt.vertices, use.pole) - excerpt.vertices.begin());
                if (binding.pole == std::ssize(excerpt.vertices))
                    excerpt.wireframe.addVertex(layout.junctions[excerpt.vertices.emplace_back(use.pole)].point);
            }
            const CurveOnSurface& coedge = use.coedge;
            digest(loop.size(), binding.edge, binding.pole, binding.moved, use.opposed, use.beyond, coedge.forward,
                   coedge.curve, coedge.cut, coedge.gap, coedge.pcurve.IsNull());
            for (const Station& station : coedge.stations) digest(station.t, station.uv);
        }
    }
    return bindings;
}

Build::Piece pieceOf(const Build& built, int p, const Chart& chart, const std::string& failure, Memo& memo) {
    const Layout& layout = built.layout;
    const Layout::Patch& patch = layout.patches[p];
    Excerpt excerpt = excerptOf(built.wireframe, p);
    Digest digest;
    const auto bindings = patch.trimming ? bind(layout, *patch.trimming, excerpt, digest) : std::vector<Binding>();
    digest(chart.digest(), excerpt.wireframe, patch.deformable, layout.precision, failure);
    const auto trimmed = memo.get(digest.value(), [&] {
        TrimmedPatch made;
        made.failure = !failure.empty() ? failure : attempt([&] {
            made = patch.trimming ? trim(*patch.trimming, bindings, std::move(excerpt.wireframe), patch.deformable)
                                  : trim(chart, std::move(excerpt.wireframe), layout.precision);
        });
        return made;
    });
    return {trimmed, std::move(excerpt.vertices), digest.value(), trimmed->tolerances};
}

/// Calls `visit(own, whole)` for each vertex of a piece that it shares, and then for each such edge.
template <class Own, class Whole, class Visit>
void forEachShared(const Build& built, size_t patch, Own& own, Whole& whole, const Visit& visit) {
    const Build::Piece& piece = built.pieces[patch];
    if (piece.trimmed->faces.empty()) return;
    const std::vector<int>& edges = built.wireframe.edgesOfPatch[patch];
    for (size_t v = 0; v < piece.vertices.size(); ++v) visit(own.vertices[v], whole.vertices[piece.vertices[v]]);
    for (size_t e = 0; e < edges.size(); ++e) visit(own.edges[e], whole.edges[edges[e]]);
}

/// Gives each vertex and edge the widest tolerance that any of its faces needs.
void shareTolerances(Build& built) {
    Tolerances widest{std::vector<double>(built.wireframe.vertices.size()),
                      std::vector<double>(built.wireframe.edges.size())};
    for (int pass = 0; pass < 2; ++pass)
        for (size_t p = 0; p < built.pieces.size(); ++p)
            forEachShared(built, p, built.pieces[p].tolerances, widest,
                          [](double& own, double& whole) { own = whole = std::max(own, whole); });
}

std::optional<Failure> check(int p, Memo& memo, Build& built) {
    Build::Piece& piece = built.pieces[p];
    if (piece.trimmed->faces.empty()) return Failure{Failure::Kind::Invalid, p, piece.trimmed->failure};
    const Layout::Patch& patch = built.layout.patches[p];
    const double limit = std::min(built.layout.tolerance, patch.widestVertex);
    const auto found = memo.get(digestOf(piece.key, piece.tolerances.vertices, piece.tolerances.edges, limit), [&] {
        Inspection made;
        const std::string refusal =
            attempt([&] { made = inspect(*piece.trimmed, piece.tolerances, limit, !patch.trimming); });
        return refusal.empty() ? made : Inspection{refusal, piece.tolerances};
    });
    piece.tolerances = found->tolerances;
    if (found->fault.empty() && found->crossings.empty()) return {};

    const std::vector<int>& edges = built.wireframe.edgesOfPatch[p];
    auto borderOf = [&](int e) {
        return e < std::ssize(edges) ? built.wireframe.edges[edges[e]].border : Layout::none;
    };
    Failure failure{found->fault.empty() ? Failure::Kind::Touching : Failure::Kind::Invalid, p,
                    found->fault.empty() ? "two of its edges touch" : found->fault};
    for (const int edge : found->strays) failure.borders.push_back(borderOf(edge));
    for (const auto& [pair, point] : found->crossings) {
        const std::array borders{borderOf(pair[0]), borderOf(pair[1])};
        failure.borders.insert(failure.borders.end(), borders.begin(), borders.end());
        failure.places.push_back({point, point});
        if (borders[0] != Layout::none && borders[1] != Layout::none) failure.crossings.push_back({borders, point});
    }
    std::erase(failure.borders, Layout::none);
    return failure;
}

void findEdgesApart(Build& built) {
    if (built.layout.boundsGaps) {
        if (!built.failures.empty()) return;
        for (Failure& failure : built.looserThan(built.layout.widestGap / 2)) {
            failure.kind = Failure::Kind::Invalid;
            const Build::Piece& piece = built.pieces[failure.patch];
            for (size_t v = 0; v < piece.tolerances.vertices.size(); ++v)
                if (const Vec3& point = piece.trimmed->wireframe.vertices[v];
                    piece.tolerances.vertices[v] > built.layout.widestGap)
                    failure.places.push_back({point, point});
            built.failures.push_back(std::move(failure));
        }
        return;
    }
    for (const Wireframe::Edge& edge : built.wireframe.edges) {
        if (edge.arc.gap <= built.layout.widestGap) continue;
        Box place;
        for (const double t : edge.arc.stations()) place.add(edge.arc.at(t));
        built.failures.push_back({Failure::Kind::Apart,
                                  edge.left,
                                  fmt::format("its surface and a neighbour's are {:.2g} mm apart", edge.arc.gap),
                                  {edge.border},
                                  {place}});
    }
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

double Build::gapOf(int patch) const {
    // No edge is wider than its vertices.
    const std::vector<double>& vertices = pieces[patch].tolerances.vertices;
    return vertices.empty() ? 0 : std::ranges::max(vertices);
}

double Build::widestGap() const {
    double widest = 0;
    for (int patch = 0; patch < int(pieces.size()); ++patch) widest = std::max(widest, gapOf(patch));
    return widest;
}

std::vector<int> Build::bordersLooserThan(int patch, double gap) const {
    const std::vector<double>& vertices = pieces[patch].tolerances.vertices;
    std::vector<int> borders;
    for (size_t e = 0; e < wireframe.edgesOfPatch[patch].size(); ++e)
        if (const Wireframe::Edge& edge = pieces[patch].trimmed->wireframe.edges[e];
            std::max(vertices[edge.from], vertices[edge.to]) > gap)
            borders.push_back(wireframe.edges[wireframe.edgesOfPatch[patch][e]].border);
    return borders;
}

std::vector<Failure> Build::looserThan(double gap) const {
    const double allowed = std::max(Layout::unnoticedGap, 2 * gap);
    std::vector<Failure> loose;
    for (int patch = 0; patch < int(pieces.size()); ++patch) {
        if (gapOf(patch) <= allowed) continue;
        loose.push_back({Failure::Kind::Loose, patch, fmt::format("it had a gap of {:.2g} mm", gapOf(patch)),
                         bordersLooserThan(patch, allowed)});
    }
    return loose;
}

Build build(Layout layout, Memo& memo) {
    Wireframe wireframe = wireframeOf(layout, memo);
    layDeformableEdges(layout, memo, wireframe);
    leadEdgesIntoVertices(wireframe);
    clearGrazes(layout, wireframe);
    bendDeformablePatches(wireframe, memo, layout);
    const auto charts = chooseCharts(layout, memo, wireframe);

    const int count = int(charts.size());
    Build built{std::move(layout), std::move(wireframe), std::vector<Build::Piece>(count)};
    tbb::parallel_for(0, count,
                      [&](int p) { built.pieces[p] = pieceOf(built, p, charts[p].first, charts[p].second, memo); });
    shareTolerances(built);
    std::vector<std::optional<Failure>> failures(count);
    tbb::parallel_for(0, count, [&](int p) { failures[p] = check(p, memo, built); });
    shareTolerances(built);
    for (std::optional<Failure>& failure : failures)
        if (failure) built.failures.push_back(std::move(*failure));
    findEdgesApart(built);
    return built;
}

void findUntessellable(Memo& memo, Build& built) {
    const Layout& layout = built.layout;
    const double usualDeflection = 1e-4 * layout.size;
    constexpr double exactEnough = 1e-4;  // mm
    std::vector<char> fails(layout.patches.size());
    tbb::parallel_for(0, int(fails.size()), [&](int p) {
        const Layout::Patch& patch = layout.patches[p];
        const Build::Piece& piece = built.pieces[p];
        const auto& edges = piece.trimmed->wireframe.edges;
        const bool polygon = patch.surface.kind == SurfaceKind::Plane &&
                             std::ranges::all_of(edges, [](const auto& edge) { return edge.arc.isStraight(); });
        if (patch.trimming || usualDeflection == 0 || polygon ||
            (!patch.surface.spline && built.gapOf(p) <= exactEnough &&
             std::ranges::count(layout.grazes, p, &Layout::Graze::patch) == 0))
            return;
        fails[p] = *memo.get(digestOf(piece.key, piece.tolerances.vertices, usualDeflection), [&] {
            Topology own;
            return char(
                !std::ranges::all_of(facesOf(*piece.trimmed, piece.tolerances, own), [&](const TopoDS_Face& face) {
                    // A fallback costs a deformable face no gap, so it is worth a second trial.
                    return isTessellable(face, usualDeflection) &&
                           (!patch.deformable || isTessellable(face, usualDeflection / 2));
                }));
        });
    });
    for (const int patch : indicesWhere(int(fails.size()), [&](int p) { return fails[p] != 0; })) {
        // The mesher closes the outline across the widest vertices, and that is where it then crosses itself.
        const double gap = built.gapOf(patch);
        built.failures.push_back({Failure::Kind::Untessellable, patch, "OCCT cannot tessellate all of its face",
                                  built.bordersLooserThan(patch, std::max(2 * Layout::unnoticedGap, gap / 3))});
    }
}

Assembly assemble(const Build& built) {
    Assembly assembly;
    Topology& whole = assembly.topology;
    whole = {std::vector<TopoDS_Vertex>(built.wireframe.vertices.size()),
             std::vector<TopoDS_Edge>(built.wireframe.edges.size())};
    for (size_t p = 0; p < built.pieces.size(); ++p) {
        const Build::Piece& piece = built.pieces[p];
        const Wireframe& wireframe = piece.trimmed->wireframe;
        Topology own{std::vector<TopoDS_Vertex>(wireframe.vertices.size()),
                     std::vector<TopoDS_Edge>(wireframe.edges.size())};
        forEachShared(built, p, own, whole, [](auto& part, const auto& shared) { part = shared; });
        // What OCCT refuses here it has refused in the check, and that is among the failures.
        attempt([&, &faces = assembly.facesOfPatch.emplace_back()] {
            faces = facesOf(*piece.trimmed, piece.tolerances, own);
        });
        forEachShared(built, p, own, whole, [](const auto& part, auto& shared) { shared = part; });
    }
    if (!built.layout.shells.empty()) assembly.shape = bodiesOf(built.layout, assembly.facesOfPatch);
    return assembly;
}

bool comesLast(const TopoDS_Face& face) {
    constexpr int manyEdges = 100;
    return edgeCountOf(face) > manyEdges;
}

}  // namespace brepair
