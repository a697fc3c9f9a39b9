#include "core/layout/threads_and_gears.h"

#include <BRepAdaptor_Surface.hxx>
#include <BRep_Tool.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedDataMapOfShapeListOfShape.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>

#include <fmt/format.h>

#include <set>

#include "core/geometry/box.h"
#include "core/geometry/quantile.h"
#include "core/geometry/screw.h"
#include "core/layout/shape_layout.h"

namespace brepair {
namespace {

using Kind = FormFeatures::Kind;

struct Face {
    TopoDS_Face shape;
    GeomAbs_SurfaceType type = GeomAbs_OtherSurface;
    std::vector<Vec3> corners;

    bool isFreeForm() const { return type > GeomAbs_Torus && !corners.empty(); }
};

std::vector<Face> facesOf(const TopTools_IndexedMapOfShape& shapes) {
    std::vector<Face> faces(shapes.Extent());
    for (int f = 0; f < shapes.Extent(); ++f) {
        Face& face = faces[f];
        face.shape = TopoDS::Face(shapes(f + 1));
        if (BRep_Tool::Surface(face.shape).IsNull()) continue;
        face.type = BRepAdaptor_Surface(face.shape, false).GetType();
        TopTools_IndexedMapOfShape vertices;
        TopExp::MapShapes(face.shape, TopAbs_VERTEX, vertices);
        for (int v = 1; v <= vertices.Extent(); ++v)
            face.corners.push_back(BRep_Tool::Pnt(TopoDS::Vertex(vertices(v))).XYZ());
    }
    return faces;
}

/// Points around the outline of a face, each with the normal there.
std::vector<std::pair<Vec3, Vec3>> outlineOf(const Face& face) {
    constexpr int samples = 8;
    const BRepAdaptor_Surface surface(face.shape, false);
    std::vector<std::pair<Vec3, Vec3>> outline;
    for (TopExp_Explorer edge(face.shape, TopAbs_EDGE); edge.More(); edge.Next()) {
        double first = 0;
        double last = 0;
        const auto pcurve = BRep_Tool::CurveOnSurface(TopoDS::Edge(edge.Current()), face.shape, first, last);
        for (int i = 0; !pcurve.IsNull() && i < samples; ++i) {
            const gp_Pnt2d uv = pcurve->Value(std::lerp(first, last, (i + 0.5) / samples));
            gp_Pnt point;
            gp_Vec du;
            gp_Vec dv;
            surface.D1(uv.X(), uv.Y(), point, du, dv);
            outline.emplace_back(point.XYZ(), unit(cross(du.XYZ(), dv.XYZ())));
        }
    }
    return outline;
}

/// The most starts for which a shift of one pitch takes each helix to another that runs the same way.
int startsOf(const Helices& family, double tolerance) {
    constexpr int mostStarts = 8;
    auto rises = [&](const Helices::Helix& helix) {
        return dot(helix.points.back() - helix.points.front(), family.screw.axis.direction) > 0;
    };
    const double lead = family.screw.lead();
    for (int starts = mostStarts; starts > 1; --starts) {
        auto hasNext = [&](const Helices::Helix& a) {
            return std::ranges::any_of(family.helices, [&](const Helices::Helix& b) {
                return rises(a) == rises(b) &&
                       std::hypot(a.radius - b.radius, std::remainder(b.height - a.height - lead / starts, lead)) <
                           3 * tolerance;
            });
        };
        if (std::ranges::all_of(family.helices, hasNext)) return starts;
    }
    return 1;
}

std::string dimensionsOf(const Helices& family, bool sixtyDegrees, double tolerance, double step) {
    double radius = 0;
    std::pair ends(Box::huge, -Box::huge);
    for (const Helices::Helix& helix : family.helices) {
        radius = std::max(radius, helix.radius);
        for (const Vec3& point : {helix.points.front(), helix.points.back()})
            ends = {std::min(ends.first, dot(point, family.screw.axis.direction)),
                    std::max(ends.second, dot(point, family.screw.axis.direction))};
    }
    const int starts = startsOf(family, tolerance);
    const double pitch = family.screw.lead() / starts;
    std::string name = sixtyDegrees ? designationOf(2 * radius, pitch) : "";
    if (name.empty()) name = fmt::format("Ø{}, pitch {}", figureOf(2 * radius, step), figureOf(pitch, step));
    return fmt::format("{}, {}{} hand, {} long", name, starts > 1 ? fmt::format("{} starts, ", starts) : "",
                       family.screw.rise > 0 ? "right" : "left",
                       figureOf(ends.second - ends.first, std::max(step, 0.1)));
}

void addThreads(const TopoDS_Shape& solid, const TopTools_IndexedMapOfShape& shapes, const std::vector<Face>& faces,
                double tolerance, double step, std::vector<FormFeatures>& found) {
    std::vector<std::vector<Vec3>> curves;
    std::vector<TopoDS_Edge> edges;
    for (const Face& face : faces) {
        for (TopExp_Explorer use(face.shape, TopAbs_EDGE); face.isFreeForm() && use.More(); use.Next()) {
            if (BRep_Tool::Degenerated(TopoDS::Edge(use.Current()))) continue;
            curves.push_back(guideOf(edges.emplace_back(TopoDS::Edge(use.Current()))));
            if (use.Current().Orientation() == TopAbs_REVERSED) std::ranges::reverse(curves.back());
        }
    }
    for (const Helices& family : helicesAmong(curves, tolerance)) {
        if (!family.screw.isThreadAt(family.helices.front().radius)) continue;
        TopTools_IndexedDataMapOfShapeListOfShape facesAtEdge;
        TopExp::MapShapesAndUniqueAncestors(solid, TopAbs_EDGE, TopAbs_FACE, facesAtEdge);
        std::set<int> own;
        for (const Helices::Helix& helix : family.helices)
            for (const TopoDS_Shape& face : facesAtEdge.FindFromKey(edges[helix.curve]))
                own.insert(shapes.FindIndex(face) - 1);
        auto isFlankOf60 = [&](int face) {
            std::vector<double> angles;
            for (const auto& [point, normal] : outlineOf(faces[face]))
                angles.push_back(std::acos(std::min(1.0, std::abs(dot(normal, family.screw.axis.direction)))));
            return std::abs(quantile(angles, 0.5) - 30 * degree) < 3 * degree;
        };
        found.push_back({Kind::Thread,
                         dimensionsOf(family, std::ranges::any_of(own, isFlankOf60), tolerance, step),
                         {{own.begin(), own.end()}}});
    }
}

/// The most equal turns that each take some angles to the same ones.
int orderOf(const std::vector<double>& angles) {
    for (int order = int(angles.size()); order > 1; --order) {
        auto hasNext = [&](double a) {
            return std::ranges::any_of(angles, [&](double b) {
                return std::abs(std::remainder(b - a - 2 * pi / order, 2 * pi)) < 0.02 / order;
            });
        };
        if (angles.size() % order == 0 && std::ranges::all_of(angles, hasNext)) return order;
    }
    return 1;
}

/// Every normal of an involute touches its base circle. \returns 0 if the flank is none with a pressure angle of 20°.
double moduleOf(const Face& flank, const Axis& axis, int teeth, double root, double tip) {
    std::vector<double> bases;
    for (const auto& [point, normal] : outlineOf(flank))
        if (profileOf(axis, point).radius > (root + tip) / 2)
            bases.push_back(
                std::abs(dot(cross(point - axis.origin, unit(across(normal, axis.direction))), axis.direction)));
    const double base = quantile(bases, 0.5);
    const double module = 2 * base / (teeth * std::cos(20 * degree));
    const bool fits =
        quantile(bases, 0.8) - quantile(bases, 0.2) < 0.02 * base && std::abs(2 * tip / module - (teeth + 2)) < 1.5;
    return fits ? module : 0;
}

/// Teeth have two curved flanks each, which reach equally far from the axis and are evenly spaced around it.
std::optional<FormFeatures> gearAbout(const Axis& axis, const std::vector<Face>& faces, double tolerance, double step) {
    constexpr int fewestTeeth = 8;
    struct Ring {
        Box reach;  ///< In radius and height.
        std::vector<int> faces;
        std::vector<double> angles;
    };
    std::vector<Ring> rings;
    for (int f = 0; f < int(faces.size()); ++f) {
        if (faces[f].type == GeomAbs_Plane || faces[f].corners.size() < 4) continue;
        Box reach;
        for (const Vec3& corner : faces[f].corners)
            reach.add(Vec3(profileOf(axis, corner).radius, profileOf(axis, corner).height, 0));
        if (reach.high.X() - reach.low.X() < 10 * tolerance) continue;
        auto ring = std::ranges::find_if(rings, [&](const Ring& some) {
            return distance(some.reach.low, reach.low) + distance(some.reach.high, reach.high) < 4 * tolerance;
        });
        if (ring == rings.end()) ring = rings.insert(ring, {reach});
        ring->faces.push_back(f);
        const Vec3 outermost = std::ranges::max(faces[f].corners, {}, [&](const Vec3& corner) {
            return profileOf(axis, corner).radius + profileOf(axis, corner).height;
        });
        ring->angles.push_back(Screw{axis}.imageOf(outermost).angle);
    }
    std::erase_if(rings, [](const Ring& ring) {
        return ring.faces.size() < size_t(2) * fewestTeeth || 2 * orderOf(ring.angles) < std::ssize(ring.faces);
    });
    if (rings.empty()) return {};
    const Ring& flanks =
        *std::ranges::max_element(rings, {}, [](const Ring& ring) { return ring.reach.high.X() - ring.reach.low.X(); });
    const int teeth = int(flanks.faces.size() / 2);
    FormFeatures gear{Kind::Gear, {}, {{}}};
    double tip = 0;
    for (const Ring& ring : rings) {
        if (ring.faces.size() != flanks.faces.size()) continue;
        gear.faces[0].insert(gear.faces[0].end(), ring.faces.begin(), ring.faces.end());
        tip = std::max(tip, ring.reach.high.X());
    }
    const double module = moduleOf(faces[flanks.faces[0]], axis, teeth, flanks.reach.low.X(), flanks.reach.high.X());
    gear.dimensions = fmt::format("Ø{}, {} teeth{}", figureOf(2 * tip, step), teeth,
                                  module > 0 ? ", module " + figureOf(module, 0.01) : "");
    return gear;
}

void addGears(const std::vector<Face>& faces, double tolerance, double step, std::vector<FormFeatures>& found) {
    constexpr size_t mostAxes = 8;
    constexpr size_t fewestFaces = 18;
    if (faces.size() < fewestFaces) return;
    std::vector<Surface> cylinders;
    for (const Face& face : faces)
        if (face.type == GeomAbs_Cylinder) cylinders.push_back(surfaceOf(face.shape));
    std::ranges::stable_sort(cylinders, std::greater(), &Surface::radius);
    std::vector<Axis> tried;
    for (const Surface& cylinder : cylinders) {
        auto isSame = [&](const Axis& axis) {
            return norm(cross(axis.direction, cylinder.axis)) < degree &&
                   profileOf(axis, cylinder.origin).radius < 10 * tolerance;
        };
        if (tried.size() == mostAxes || std::ranges::any_of(tried, isSame)) continue;
        if (auto gear = gearAbout(tried.emplace_back(axisOf(cylinder)), faces, tolerance, step))
            found.push_back(std::move(*gear));
    }
}

}  // namespace

std::string designationOf(double majorDiameter, double pitch) {
    // Each diameter with its coarse pitch (ISO 261); a finer one of the series will do too.
    constexpr std::array<std::pair<double, double>, 33> metric{
        {{1, 0.25}, {1.2, 0.25}, {1.4, 0.3}, {1.6, 0.35}, {2, 0.4},  {2.5, 0.45}, {3, 0.5}, {3.5, 0.6}, {4, 0.7},
         {5, 0.8},  {6, 1},      {7, 1},     {8, 1.25},   {10, 1.5}, {12, 1.75},  {14, 2},  {16, 2},    {18, 2.5},
         {20, 2.5}, {22, 2.5},   {24, 3},    {27, 3},     {30, 3.5}, {33, 3.5},   {36, 4},  {39, 4},    {42, 4.5},
         {45, 4.5}, {48, 5},     {52, 5},    {56, 5.5},   {60, 5.5}, {64, 6}}};
    constexpr std::array finePitches{0.2, 0.25, 0.35, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 3.0, 4.0};
    struct Unified {
        const char* size;
        double inches;
        int coarse, fine;  ///< Threads per inch.
    };
    constexpr std::array<Unified, 22> unified{
        {{"#1", 0.073, 64, 72},    {"#2", 0.086, 56, 64}, {"#3", 0.099, 48, 56},    {"#4", 0.112, 40, 48},
         {"#5", 0.125, 40, 44},    {"#6", 0.138, 32, 40}, {"#8", 0.164, 32, 36},    {"#10", 0.19, 24, 32},
         {"#12", 0.216, 24, 28},   {"1/4", 0.25, 20, 28}, {"5/16", 0.3125, 18, 24}, {"3/8", 0.375, 16, 24},
         {"7/16", 0.4375, 14, 20}, {"1/2", 0.5, 13, 20},  {"9/16", 0.5625, 12, 18}, {"5/8", 0.625, 11, 18},
         {"3/4", 0.75, 10, 16},    {"7/8", 0.875, 9, 14}, {"1", 1, 8, 12},          {"1 1/8", 1.125, 7, 12},
         {"1 1/4", 1.25, 7, 12},   {"1 1/2", 1.5, 6, 12}}};
    constexpr double inch = 25.4;
    constexpr double clearance = 0.35;  // In pitches: what fits and printers add to the diameter, or take from it.
    std::pair<double, std::string> best(clearance * pitch, "");
    auto offer = [&](double diameter, double own, const std::string& name) {
        if (std::abs(own / pitch - 1) < 2e-3 && std::abs(diameter - majorDiameter) < best.first)
            best = {std::abs(diameter - majorDiameter), name};
    };
    for (const auto& [diameter, coarse] : metric) {
        offer(diameter, coarse, fmt::format("M{:g} × {:g}", diameter, coarse));
        for (const double fine : finePitches)
            if (fine < coarse) offer(diameter, fine, fmt::format("M{:g} × {:g}", diameter, fine));
    }
    for (const auto& [size, inches, coarse, fine] : unified) {
        offer(inches * inch, inch / coarse, fmt::format("{}-{} UNC", size, coarse));
        offer(inches * inch, inch / fine, fmt::format("{}-{} UNF", size, fine));
    }
    return best.second;
}

std::vector<FormFeatures> threadsAndGearsOf(const TopoDS_Shape& solid, double step) {
    TopTools_IndexedMapOfShape shapes;
    TopExp::MapShapes(solid, TopAbs_FACE, shapes);
    const std::vector<Face> faces = facesOf(shapes);
    Box box;
    for (const Face& face : faces)
        for (const Vec3& corner : face.corners) box.add(corner);
    constexpr double toleranceShare = 1.5e-4;  // Of the size, as exporters approximate helices.
    const double tolerance = std::max(step, toleranceShare * box.diagonal());
    std::vector<FormFeatures> found;
    addThreads(solid, shapes, faces, tolerance, step, found);
    addGears(faces, tolerance, step, found);
    return found;
}

}  // namespace brepair
