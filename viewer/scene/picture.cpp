#include "viewer/scene/picture.h"

#include <map>
#include <numeric>

#include "core/geometry/quantile.h"
#include "core/inspect/curvature_classes.h"
#include "core/inspect/deviation_map.h"
#include "viewer/scene/canvas.h"
#include "viewer/scene/faces.h"
#include "viewer/scene/wording.h"

namespace brepair::viewer {
namespace {

using Role = Batch::Role;

/// Stands for a colour, outside the range of real ones.
constexpr Colour ghosted = 0x1000000;

struct Swatch {
    Colour colour;
    const char* name;
};
/// In the order of the actions from `Action::Plane`, and of the curvature classes.
constexpr std::array<Swatch, 7> surfaceSwatches{{{plainColour, "Plane"},
                                                 {0x77aadd, "Cylinder"},
                                                 {0xddcc77, "Cone"},
                                                 {0x44bb99, "Sphere"},
                                                 {0xffaabb, "Torus"},
                                                 {0xbbcc33, "Free-form"},
                                                 {0xee8866, "Facets"}}};
constexpr std::array<Swatch, 6> curvatureSwatches{{{plainColour, "Flat"},
                                                   {0x77aadd, "Ridge"},
                                                   {0xddcc77, "Valley"},
                                                   {0x44bb99, "Dome"},
                                                   {0xee8866, "Bowl"},
                                                   {0xffaabb, "Saddle"}}};

/// Colours each triangle by its swatch, or leaves it where `swatchOf` gives -1, and lists the swatches that were used.
template <class Swatches, class SwatchOf>
Legend paint(const char* title, const Swatches& swatches, const SwatchOf& swatchOf, std::vector<Colour>& colours) {
    std::vector<bool> used(swatches.size());
    for (int t = 0; t < int(colours.size()); ++t) {
        const int swatch = swatchOf(t);
        if (swatch < 0 || swatch >= int(swatches.size())) continue;
        colours[t] = swatches[swatch].colour;
        used[swatch] = true;
    }
    Legend legend{title};
    for (size_t s = 0; s < swatches.size(); ++s)
        if (used[s]) legend.entries.emplace_back(swatches[s].colour, swatches[s].name);
    return legend;
}

void paintComponents(const Scene& scene, Side side, std::vector<Colour>& colours) {
    const Tessellation& shape = scene.figure(side).tessellation;
    std::vector<int> ranks(scene.decisions().size());
    for (int d = 0, rank = 0; d < int(ranks.size()); ++d)
        if (scene.decisions()[d].id.kind == DecisionKind::Piece) ranks[d] = rank++;
    const std::vector<int>& asRead = scene.outcome().inputPieces;
    for (int t = 0; t < int(colours.size()); ++t) {
        const int element = shape.elementOf(t);
        const int piece = scene.pieceOf(side, element);
        const bool isRead = side == Side::Input && element < int(asRead.size());
        const int component = isRead ? asRead[element] : piece >= 0 ? ranks[piece] : -1;
        if (component >= 0) colours[t] = componentColour(component);
    }
}

Legend addDeviationMap(const Scene& scene, Canvas& canvas) {
    const Tessellation& input = scene.figure(Side::Input).tessellation;
    auto [surface, shades] = deviationMapOf(scene.figure(Side::Result).tessellation, input.mesh);
    // The scale reaches the tolerance at least, or the rounding in an exact result would fill it.
    double top = scene.outcome().tolerance;
    for (const double distance : shades) top = std::max(top, distance);
    // On a scan the sharpened corners would leave all the rest in the first colour.
    constexpr double onScale = 0.98;
    if (scene.outcome().scanned && !shades.empty()) top = quantile(shades, onScale);
    for (double& shade : shades) shade = top > 0 ? shade / top : 0;
    std::vector<int> triangles(surface.mesh.triangles.size());
    std::iota(triangles.begin(), triangles.end(), 0);
    canvas.addSurface({Role::Surface, {}, 0xffffff, 0xffffff}, surface, triangles, shades);
    return {"Distance from the input" + (input.hasFaces() ? ", ±" + lengthText(input.chordHeight) : ""), {}, top};
}

Legend addSurfaces(const Scene& scene, Side side, const Style& style, Canvas& canvas) {
    const Colouring colouring = style.focus ? Colouring::Plain : style.colouring;
    if (colouring == Colouring::Deviation && side == Side::Result) return addDeviationMap(scene, canvas);
    // The triangles of a soup have no neighbours to bend against, so its curvature is that of the repaired mesh.
    const bool showsRepaired = colouring == Colouring::Curvature && side == Side::Input && !scene.input().hasFaces();
    const Tessellation& shape = showsRepaired ? scene.repaired() : scene.figure(side).tessellation;
    std::vector<Colour> colours(shape.mesh.triangles.size(), style.focus ? ghosted : plainColour);
    Legend legend;
    if (colouring == Colouring::Curvature) {
        const auto classes = curvatureClassesOf(shape.mesh);
        auto swatchOf = [&](int t) { return int(classes[t]); };
        legend = paint("Curvature", curvatureSwatches, swatchOf, colours);
    } else {
        const std::vector<SurfaceKind> kinds =
            side == Side::Result ? surfaceKindsOf(scene.outcome().shape) : std::vector<SurfaceKind>();
        auto swatchOf = [&](int t) {
            const int region = scene.regionOf(shape.elementOf(t));
            if (region >= 0 && scene.decisions()[region].chosen.action == Action::Facets)
                return int(Action::Facets) - int(Action::Plane);
            return kinds.empty() ? -1 : int(kinds[shape.elementOf(t)]);
        };
        if (colouring == Colouring::SurfaceTypes && side == Side::Result)
            legend = paint("Surface type", surfaceSwatches, swatchOf, colours);
        if (colouring == Colouring::Components) paintComponents(scene, side, colours);
        for (int t = 0; t < int(colours.size()); ++t)
            if (const auto layer = scene.layerOf(side, shape.elementOf(t)); layer && style.shows(*layer))
                colours[t] = lookOf(*layer).colour;
    }

    std::map<Colour, std::vector<int>> groups;
    for (int t = 0; t < int(colours.size()); ++t) groups[colours[t]].push_back(t);
    for (const auto& [colour, triangles] : groups) {
        // A sheet has no inside, so both its sides show what kind it is.
        const bool isSheet = colour == lookOf(Layer::Open).colour || colour == lookOf(Layer::Dangling).colour ||
                             colour == lookOf(Layer::ZeroVolume).colour;
        const Colour back = style.shows(Layer::BackFaces) && !isSheet ? lookOf(Layer::BackFaces).colour : colour;
        if (colour == ghosted)
            canvas.addSurface({Role::Ghost}, shape, triangles);
        else
            canvas.addSurface({Role::Surface, {}, colour, back}, shape, triangles);
    }
    return legend;
}

/// In a converted result a filled hole is part of a face, so the triangles that filled it are laid over that.
void addPatches(const Scene& scene, Canvas& canvas) {
    std::vector<int> elements;
    for (const Decision& decision : scene.repair().decisions)
        if (decision.id.kind == DecisionKind::Hole)
            std::ranges::copy(decision.place.resultElements, std::back_inserter(elements));
    const Colour colour = lookOf(Layer::Holes).colour;
    canvas.addSurface({Role::Patch, {}, colour, colour}, scene.repaired(), scene.repaired().trianglesOf(elements));
}

std::vector<Segment> edgesOf(const Tessellation& shape) {
    if (shape.hasFaces() || shape.mesh.triangles.size() > fewTriangles) return shape.edges;
    std::vector<Segment> edges(3 * shape.mesh.triangles.size());
    for (int h = 0; h < int(edges.size()); ++h)
        edges[h] = {shape.mesh.points[shape.mesh.from(h)], shape.mesh.points[shape.mesh.to(h)]};
    return edges;
}

std::vector<Segment> linesOf(const Scene& scene, Side side, Layer layer) {
    std::vector<Segment> lines;
    auto add = [&](const Place& place) { lines.insert(lines.end(), place.lines.begin(), place.lines.end()); };
    if (layer == Layer::FaultLines && side == Side::Input) {
        for (const Border& border : scene.outcome().borders) add(border.place);
        return lines;
    }
    for (const Decision& decision : scene.decisions())
        if (decision.id.kind != DecisionKind::Piece && layerOf(decision) == layer) add(decision.place);
    if (side == Side::Result) applyShifts(scene.outcome().shifts, lines);
    return lines;
}

void addLines(const Scene& scene, Side side, const Style& style, Canvas& canvas) {
    constexpr float faultWidth = 2.5F;
    // The edges of triangles are many, and must not drown the fault lines.
    constexpr Colour triangleEdgeColour = 0x565f6a;
    const Tessellation& shape = scene.figure(side).tessellation;
    // Those of a scan say nothing of the part, and hide its form.
    if (style.shows(Layer::Edges) &&
        (shape.hasFaces() || (style.colouring != Colouring::Curvature && !scene.outcome().scanned)))
        canvas.addLines(edgesOf(shape), shape.hasFaces() ? lookOf(Layer::Edges).colour : triangleEdgeColour, 1);
    for (const Layer layer : {Layer::FaultLines, Layer::MergedEdges, Layer::Holes, Layer::Unions}) {
        const bool isFaultLine = layer == Layer::MergedEdges && side == Side::Input && !style.focus;
        if (style.shows(layer) && !isFaultLine)
            canvas.addLines(linesOf(scene, side, layer), lookOf(layer).colour, faultWidth);
    }
    if (side == Side::Input && style.shows(Layer::BucketLines))
        canvas.addLines(scene.outcome().shifts, lookOf(Layer::BucketLines).colour, 2);
    if (style.marksTJoints(side))
        canvas.addEnds(linesOf(scene, side, Layer::TJoints), lookOf(Layer::TJoints).colour, 6);
}

/// The axes of the coordinate system that the result is exported in.
void addAxes(const Scene& scene, Canvas& canvas) {
    const double length = scene.input().box.diagonal() * 0.8;
    const gp_Trsf back = scene.placement().Inverted();
    for (int axis = 0; axis < 3; ++axis) {
        gp_Pnt tip;
        tip.SetCoord(axis + 1, length);
        canvas.addLines({{back.TranslationPart(), tip.Transformed(back).XYZ()}}, axisColours[axis], 3);
    }
}

Legend legendOfLayers(const Scene& scene, const Style& style) {
    const auto counts = layerCountsOf(scene);
    Legend legend{"Faults and repairs"};
    for (size_t layer = 0; layer < layerCount; ++layer)
        if (const LayerLook& look = lookOf(Layer(layer));
            counts[layer] > 0 && look.canFocus && style.shows(Layer(layer)))
            legend.entries.emplace_back(look.colour, look.name);
    return legend;
}

}  // namespace

Quantity_Color occtColourOf(Colour colour) {
    auto channel = [&](int shift) { return ((colour >> shift) & 0xff) / 255.0; };
    return {channel(16), channel(8), channel(0), Quantity_TOC_sRGB};
}

Picture pictureOf(const Scene& scene, Side side, const Style& style) {
    Canvas canvas(scene);
    canvas.leaveOut(scene, side, style.hiddenBodies);
    Legend legend = addSurfaces(scene, side, style, canvas);
    const bool isMap = !style.focus && style.colouring >= Colouring::Curvature;
    if (side == Side::Result && scene.converted() && style.shows(Layer::Holes) && !isMap) addPatches(scene, canvas);
    addLines(scene, side, style, canvas);
    if (side == Side::Result && scene.placement().Form() != gp_Identity) addAxes(scene, canvas);
    if (side == Side::Input && legend.entries.empty()) legend = legendOfLayers(scene, style);
    const Box& box = scene.input().box;
    return {box.centre(),
            box.diagonal(),
            scene.figure(side).tessellation.mesh.triangleCount(),
            std::move(canvas).batches(),
            std::move(legend),
            scene.placement(),
            scene.outcome().scanned && scene.outcome().faults.empty()};
}

}  // namespace brepair::viewer
