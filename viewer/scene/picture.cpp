#include "viewer/scene/picture.h"

#include <Graphic3d_ArrayOfPoints.hxx>
#include <Graphic3d_ArrayOfSegments.hxx>
#include <Graphic3d_ArrayOfTriangles.hxx>

#include <map>
#include <numeric>

#include "core/inspect/curvature_classes.h"
#include "core/inspect/deviation_map.h"
#include "viewer/scene/wording.h"

namespace brepair::viewer {
namespace {

using Role = Batch::Role;

/// Beyond this the edges of a mesh are a grey haze, and a highlight takes too long to follow the pointer.
constexpr size_t fewTriangles = 60'000;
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

/// Gathers batches, in coordinates about the middle of the input.
class Canvas {
public:
    explicit Canvas(const Scene& scene) : origin_(scene.input().box.centre()) {}

    /// \param shades for each point of the mesh, its place on the colour scale; empty for one colour.
    void addSurface(Batch batch, const Tessellation& shape, const std::vector<int>& triangles,
                    const std::vector<double>& shades = {}) {
        if (triangles.empty()) return;
        batch.array = new Graphic3d_ArrayOfTriangles(3 * int(triangles.size()), 0, true, !shades.empty());
        for (const int t : triangles) {
            const Vec3 flat = unit(shape.mesh.areaVector(t));
            for (const int v : shape.mesh.triangles.at(t)) {
                const Vec3 point = shape.mesh.points[v] - origin_;
                const Vec3& normal =
                    !shape.normals.empty() && dot(shape.normals[v], flat) > 0 ? shape.normals[v] : flat;
                const int index = batch.array->AddVertex(float(point.X()), float(point.Y()), float(point.Z()));
                batch.array->SetVertexNormal(index, normal.X(), normal.Y(), normal.Z());
                if (!shades.empty()) batch.array->SetVertexColor(index, occtColourOf(scaleColour(shades[v])));
            }
        }
        batches_.push_back(std::move(batch));
    }

    void addLines(const std::vector<Segment>& lines, Colour colour, float width) {
        if (lines.empty()) return;
        const Handle(Graphic3d_ArrayOfPrimitives) array = new Graphic3d_ArrayOfSegments(2 * int(lines.size()));
        for (const Segment& line : lines)
            for (const Vec3& end : line) array->AddVertex(gp_Pnt(end - origin_));
        batches_.push_back({Role::Lines, array, colour, colour, width});
    }

    /// Marks where each of `lines` ends.
    void addEnds(const std::vector<Segment>& lines, Colour colour, float width) {
        if (lines.empty()) return;
        const Handle(Graphic3d_ArrayOfPrimitives) array = new Graphic3d_ArrayOfPoints(int(lines.size()));
        for (const Segment& line : lines) array->AddVertex(gp_Pnt(line[1] - origin_));
        batches_.push_back({Role::Points, array, colour, colour, width});
    }

    std::vector<Batch> batches() && { return std::move(batches_); }

private:
    Vec3 origin_;
    std::vector<Batch> batches_;
};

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
        auto swatchOf = [&](int t) {
            const int region = scene.regionOf(shape.elementOf(t));
            return region < 0 ? -1 : int(scene.decisions()[region].chosen.action) - int(Action::Plane);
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
    if (style.shows(Layer::Edges) && (shape.hasFaces() || style.colouring != Colouring::Curvature))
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

/// The triangles that a decision is about, and the shape that they are in.
std::pair<const Tessellation*, std::vector<int>> areaOf(const Scene& scene, Side side, int index) {
    auto in = [](const Tessellation& shape, const std::vector<int>& elements) {
        return std::pair(&shape, shape.trianglesOf(elements));
    };
    const Tessellation& own = scene.figure(side).tessellation;
    const Decision& decision = scene.decisions()[index];
    const Place& place = decision.place;
    switch (decision.id.kind) {
        case DecisionKind::Seam:
        case DecisionKind::TJoint:
        case DecisionKind::Union: return {&own, {}};
        case DecisionKind::Orientation:
        case DecisionKind::Piece: {
            const int piece = scene.indexOf({DecisionKind::Piece, decision.id.hash});
            std::vector<int> elements;
            for (int element = 0; piece >= 0 && element < own.elementCount(); ++element)
                if (scene.pieceOf(side, element) == piece) elements.push_back(element);
            return in(own, elements);
        }
        case DecisionKind::Region:
            if (side == Side::Result) return in(own, place.resultElements);
            return in(scene.converted() ? scene.repaired() : own, place.inputElements);
        default: break;
    }
    if (index >= int(scene.repair().decisions.size()))
        return in(scene.figure(Side::Result).tessellation, place.resultElements);
    if (side == Side::Input) return in(own, place.inputElements);
    return in(scene.repaired(), scene.repair().decisions[index].place.resultElements);
}

}  // namespace

Quantity_Color occtColourOf(Colour colour) {
    auto channel = [&](int shift) { return ((colour >> shift) & 0xff) / 255.0; };
    return {channel(16), channel(8), channel(0), Quantity_TOC_sRGB};
}

Picture pictureOf(const Scene& scene, Side side, const Style& style) {
    Canvas canvas(scene);
    Legend legend = addSurfaces(scene, side, style, canvas);
    const bool isMap = !style.focus && style.colouring >= Colouring::Curvature;
    if (side == Side::Result && scene.converted() && style.shows(Layer::Holes) && !isMap) addPatches(scene, canvas);
    addLines(scene, side, style, canvas);
    const Box& box = scene.input().box;
    return {box.centre(), box.diagonal(), scene.figure(side).tessellation.mesh.triangleCount(),
            std::move(canvas).batches(), std::move(legend)};
}

std::vector<Batch> highlightOf(const Scene& scene, Side side, const DecisionId& id) {
    const Place* place = scene.placeOf(id);
    if (place == nullptr) return {};
    Canvas canvas(scene);
    std::vector<Segment> lines = place->lines;
    if (side == Side::Result) applyShifts(scene.outcome().shifts, lines);
    if (const int index = scene.indexOf(id); index >= 0) {
        const auto [shape, triangles] = areaOf(scene, side, index);
        if (triangles.size() > fewTriangles)
            canvas.addLines(edgesOf(place->box), highlightColour, 1.5F);
        else
            canvas.addSurface({Role::Glaze, {}, highlightColour, highlightColour}, *shape, triangles);
    }
    if (id.kind == DecisionKind::TJoint)
        canvas.addEnds(lines, highlightColour, 9);
    else
        canvas.addLines(lines, highlightColour, 3.5F);
    return std::move(canvas).batches();
}

}  // namespace brepair::viewer
