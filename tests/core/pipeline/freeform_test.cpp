#include <BRepBuilderAPI_GTransform.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRepPrimAPI_MakeRevol.hxx>
#include <TopoDS_Edge.hxx>

#include <gtest/gtest.h>

#include <map>
#include <random>

#include "core/geometry/interpolation.h"
#include "core/mesh/mesh_shape.h"
#include "tests/core/pipeline/converted.h"

namespace brepair::test {
namespace {

/// A flat face between a wavy spline and the z axis.
TopoDS_Shape wavyProfile() {
    const std::vector<Vec3> points{{6, 0, 0}, {9, 0, 5}, {7, 0, 11}, {4, 0, 16}, {5, 0, 20}};
    BRepBuilderAPI_MakeWire wire(
        BRepBuilderAPI_MakeEdge(interpolate(points, std::vector<double>{0, 1, 2, 3, 4})).Edge());
    const std::vector<Vec3> corners{points.back(), {0, 0, 20}, {0, 0, 0}, points.front()};
    for (size_t i = 1; i < corners.size(); ++i)
        wire.Add(BRepBuilderAPI_MakeEdge(gp_Pnt(corners[i - 1]), gp_Pnt(corners[i])).Edge());
    return BRepBuilderAPI_MakeFace(wire.Wire()).Shape();
}

/// Each triangle divided into four, `times` over, with the new vertices moved by `place`.
template <class Place>
Mesh subdivided(Mesh mesh, int times, const Place& place) {
    for (; times > 0; --times) {
        std::map<std::pair<int, int>, int> middles;
        auto middle = [&](int a, int b) {
            const auto [entry, fresh] = middles.try_emplace(std::minmax(a, b), mesh.pointCount());
            if (fresh) mesh.points.push_back(place(mesh.points[a], mesh.points[b]));
            return entry->second;
        };
        for (const auto& [a, b, c] : std::exchange(mesh.triangles, {})) {
            const std::array m{middle(a, b), middle(b, c), middle(c, a)};
            mesh.triangles.insert(mesh.triangles.end(), {{a, m[0], m[2]}, {b, m[1], m[0]}, {c, m[2], m[1]}, m});
        }
    }
    return mesh;
}

TEST(Freeform, AnExtrudedSplineIsOneSurfaceOfExtrusion) {
    const TopoDS_Shape part = BRepPrimAPI_MakePrism(wavyProfile(), gp_Vec(0, 8, 0)).Shape();
    const TopoDS_Shape result = expectRecovered(part, 0.005, 10 * degree);
    EXPECT_EQ(surfacesOf(result, GeomAbs_SurfaceOfExtrusion).size(), 1);
}

TEST(Freeform, ARevolvedSplineIsASurfaceOfRevolution) {
    // Rings of vertices, as most exporters write a revolved face.
    constexpr int rings = 30;
    constexpr int around = 40;
    Mesh mesh{{{0, 0, 0}, {0, 0, 20}}, {}};
    auto at = [](int ring, int step) { return 2 + ring * around + step % around; };
    for (int ring = 0; ring <= rings; ++ring) {
        const double z = 20.0 * ring / rings;
        for (int step = 0; step < around; ++step) {
            const double radius = 6 + 1.5 * std::sin(z / 3);
            mesh.points.emplace_back(radius * std::cos(2 * pi * step / around),
                                     radius * std::sin(2 * pi * step / around), z);
            if (ring == 0)
                mesh.triangles.insert(mesh.triangles.end(),
                                      {{0, at(0, step + 1), at(0, step)}, {1, at(rings, step), at(rings, step + 1)}});
            if (ring < rings)
                mesh.triangles.insert(mesh.triangles.end(),
                                      {{at(ring, step), at(ring, step + 1), at(ring + 1, step + 1)},
                                       {at(ring, step), at(ring + 1, step + 1), at(ring + 1, step)}});
        }
    }
    const TopoDS_Shape result = rebuilt(mesh).shape;
    EXPECT_EQ(censusOf(result), (Census{2, 0, 0, 0, 0, 2}));
    EXPECT_EQ(surfacesOf(result, GeomAbs_SurfaceOfRevolution).size(), 2);
    const double volume = pi * (36 * 20 + 18 * 3 * (1 - std::cos(20 / 3.0)) + 2.25 * (10 - 0.75 * std::sin(40 / 3.0)));
    EXPECT_NEAR(volumeOf(result) / volume, 1, 1e-4);
}

TEST(Freeform, ADomeOnAPlateBecomesAFewSplinesJoinedToThePlanes) {
    const gp_GTrsf stretch(gp_Mat(1.7, 0, 0, 0, 1.2, 0, 0, 0, 0.8), {});
    const TopoDS_Shape egg = BRepBuilderAPI_GTransform(sphere({0, 0, -2}, 5), stretch, true).Shape();
    const TopoDS_Shape part = fuse(box({-12, -9, -8}, {12, 9, 0}), egg);
    const TopoDS_Shape result = rebuilt(tessellate(part, 0.01, 15 * degree)).shape;
    EXPECT_GE(censusOf(result)[0], 6);
    EXPECT_LE(countOf(result, TopAbs_FACE), 6 + 8);
    EXPECT_GT(surfacesOf(result, GeomAbs_BSplineSurface).size(), 0);
    EXPECT_NEAR(volumeOf(result) / volumeOf(part), 1, 1e-3);
}

TEST(Freeform, AnOrganicShapeIsAValidSolidOfFewFaces) {
    auto onLump = [](const Vec3& p) {
        const Vec3 d = unit(p);
        return d * (10 + 1.5 * std::sin(3 * d.X() + d.Y()) + std::cos(4 * d.Y() * d.Z() + 2 * d.X()));
    };
    Mesh seed = tessellate(box({-1, -1, -1}, {1, 1, 1}));
    for (Vec3& point : seed.points) point = onLump(point);
    const Mesh lump = subdivided(seed, 4, [&](const Vec3& a, const Vec3& b) { return onLump(a + b); });
    const TopoDS_Shape result = rebuilt(lump).shape;
    EXPECT_LT(countOf(result, TopAbs_FACE), lump.triangleCount() / 50);
    EXPECT_EQ(censusOf(result)[5], countOf(result, TopAbs_FACE));
    EXPECT_NEAR(volumeOf(result) / volumeOf(lump), 1, 1e-2);
}

/// A cylinder of radius 8 and height 12 in dense triangles, each vertex moved by up to `noise` in each direction.
Mesh scannedCylinder(double noise) {
    auto place = [](const Vec3& a, const Vec3& b) {
        auto onWall = [](const Vec3& p) { return std::hypot(p.X(), p.Y()) > 7.999; };
        const Vec3 middle = (a + b) / 2;
        const bool wall = onWall(a) && onWall(b) && std::hypot(middle.X(), middle.Y()) > 6.5;
        return wall ? unit({middle.X(), middle.Y(), 0}) * 8 + Vec3(0, 0, middle.Z()) : middle;
    };
    Mesh prism{{{0, 0, 0}, {0, 0, 12}}, {}};
    for (int k = 0; k < 6; ++k) {
        for (const double z : {0, 12}) prism.points.emplace_back(8 * std::cos(k * pi / 3), 8 * std::sin(k * pi / 3), z);
        const int a = 2 + 2 * k;
        const int b = 2 + 2 * ((k + 1) % 6);
        prism.triangles.insert(prism.triangles.end(), {{0, b, a}, {1, a + 1, b + 1}, {a, b, b + 1}, {a, b + 1, a + 1}});
    }
    Mesh mesh = subdivided(prism, 4, place);
    std::mt19937 dice(5);
    std::uniform_real_distribution<double> shift(-noise, noise);
    for (Vec3& point : mesh.points) point += Vec3{shift(dice), shift(dice), shift(dice)};
    return mesh;
}

TEST(Noise, ANoisyCylinderComesBackWithItsThreeFaces) {
    const TopoDS_Shape result = rebuilt(scannedCylinder(0.01)).shape;
    ASSERT_EQ(censusOf(result), (Census{2, 1}));
    EXPECT_NEAR(surfacesOf(result, GeomAbs_Cylinder).at(0).Cylinder().Radius(), 8, 1e-3);
}

TEST(Noise, BeautifyFinishesTheJob) {
    const TopoDS_Shape result = rebuild(shapeOf(scannedCylinder(0.01))).shape;
    EXPECT_NEAR(surfacesOf(result, GeomAbs_Cylinder).at(0).Cylinder().Radius(), 8, 1e-9);
    EXPECT_NEAR(volumeOf(result), pi * 64 * 12, 1e-4);
}

TEST(Noise, EdgesThatTheScanRoundedAreSharpAgain) {
    Mesh mesh = scannedCylinder(0.01);
    for (Vec3& p : mesh.points) {
        const bool onRim = std::hypot(p.X(), p.Y()) > 7.9 && std::abs(std::abs(p.Z() - 6) - 6) < 0.1;
        if (onRim) p -= (unit({p.X(), p.Y(), 0}) + Vec3(0, 0, p.Z() > 6 ? 1 : -1)) * 0.08;
    }
    const TopoDS_Shape result = rebuilt(mesh).shape;
    EXPECT_EQ(censusOf(result), (Census{2, 1}));
    EXPECT_NEAR(volumeOf(result) / (pi * 64 * 12), 1, 5e-4);
}

}  // namespace
}  // namespace brepair::test
