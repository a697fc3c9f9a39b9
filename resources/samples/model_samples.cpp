// Models the sample parts and exports them as a CAD program would: model_samples FOLDER

#include <Standard_Failure.hxx>

#include <cstdio>

#include "occt_ext/exchange/exchange.h"
#include "tests/support/parts.h"
#include "tests/support/spoil.h"
#include "tests/support/stl_text.h"

namespace brepair::test {
namespace {

bool isNear(double a, double b) { return std::abs(a - b) < 1e-6; }

/// An angle bracket with a rounded bend and corners, a bored boss and two countersunk holes.
TopoDS_Shape bracket() {
    TopoDS_Shape part = fuse(box({0, 0, 0}, {60, 40, 5}), box({0, 0, 0}, {5, 40, 45}));
    part = fillet(part, 4, [](const Vec3& p) { return isNear(p.X(), 5) && isNear(p.Z(), 5); });
    part = fillet(part, 8, [](const Vec3& p) {
        return (isNear(p.X(), 60) && isNear(p.Z(), 2.5)) || (isNear(p.Z(), 45) && isNear(p.X(), 2.5));
    });
    part = fuse(part, cylinder({5, 20, 28}, {11, 20, 28}, 11));
    part = cut(part, cylinder({-1, 20, 28}, {12, 20, 28}, 6));
    for (const double y : {10.0, 30.0}) {
        part = cut(part, cylinder({46, y, -1}, {46, y, 6}, 2.75));
        part = cut(part, cone({46, y, 1.75}, {46, y, 6}, 2, 6.25));
    }
    return part;
}

/// A ball knob on a filleted stem, with a pocket for a hexagon nut in its chamfered foot.
TopoDS_Shape knob() {
    TopoDS_Shape part = fuse(cylinder({0, 0, 0}, {0, 0, 8}, 14), cylinder({0, 0, 8}, {0, 0, 26}, 6));
    part = fillet(part, 3, [](const Vec3& p) { return isNear(p.Z(), 8) && isNear(std::hypot(p.X(), p.Y()), 6); });
    part = chamfer(part, 1, [](const Vec3& p) { return isNear(p.Z(), 0); });
    part = fuse(part, sphere({0, 0, 30}, 12));
    part = cut(part, regularPrism({0, 0, -1}, {0, 0, 5}, 5.8, 6));
    return cut(part, cylinder({0, 0, 0}, {0, 0, 20}, 3));
}

/// The bracket as a careless exporter leaves it: its boss and a countersink have come away from their neighbours
/// by a hair, the end of its foot is missing, and a construction sheet hangs on its wall.
Mesh crackedBracket() {
    const Mesh whole = tessellate(bracket(), 0.05, 30 * degree);
    auto gapAround = [&](int t) {
        const Vec3 middle = whole.centroid(t);
        const double fromBoss = std::hypot(middle.Y() - 20, middle.Z() - 28);
        if (middle.X() > 5.1 && fromBoss > 6.01 && fromBoss < 11.01) return Vec3(0.02, 0, 0);
        const double fromHole = std::hypot(middle.X() - 46, middle.Y() - 10);
        return fromHole > 2.76 && fromHole < 5.26 && middle.Z() > 2.5 && middle.Z() < 4.99 ? Vec3(0, 0, -0.01) : Vec3();
    };
    std::vector<Vec3> gaps(whole.points.size());
    std::vector<bool> onRest(whole.points.size());
    for (int t = 0; t < whole.triangleCount(); ++t) {
        for (const int v : whole.triangles[t]) {
            if (norm(gapAround(t)) > 0)
                gaps[v] = gapAround(t);
            else
                onRest[v] = true;
        }
    }
    Mesh soup;
    auto add = [&](const std::array<Vec3, 3>& corners) {
        soup.triangles.push_back({soup.pointCount(), soup.pointCount() + 1, soup.pointCount() + 2});
        soup.points.insert(soup.points.end(), corners.begin(), corners.end());
    };
    for (int t = 0; t < whole.triangleCount(); ++t) {
        // Each side of a crack strays by half its width.
        const double side = norm(gapAround(t)) > 0 ? 0.5 : -0.5;
        auto strayed = [&](int v) { return whole.points[v] + gaps[v] * (onRest[v] ? side : 0); };
        const auto [a, b, c] = whole.triangles[t];
        if (!isNear(whole.centroid(t).X(), 60)) add({strayed(a), strayed(b), strayed(c)});
    }
    add({{{0, 0, 14}, {0, 0, 30}, {-6, -6, 30}}});
    add({{{0, 0, 14}, {-6, -6, 30}, {-6, -6, 14}}});
    return soup;
}

void write(const TopoDS_Shape& part, const std::filesystem::path& path) {
    if (!isClosedSolid(part)) throw std::runtime_error(path.string() + ": the part is not a valid solid");
    const Mesh mesh = tessellate(part, 0.05, 30 * degree);
    writeText(binaryStl(mesh), path);
    std::printf("%s: %d faces, %d triangles, %.7g mm³\n", path.c_str(), countOf(part, TopAbs_FACE),
                mesh.triangleCount(), volumeOf(part));
}

}  // namespace
}  // namespace brepair::test

int main(int argc, char** argv) {
    using namespace brepair::test;
    if (argc != 2) {
        std::fputs("usage: model_samples FOLDER\n", stderr);
        return 2;
    }
    try {
        const std::filesystem::path folder = argv[1];
        write(bracket(), folder / "bracket.stl");
        write(knob(), folder / "knob.stl");
        brepair::writeText(binaryStl(crackedBracket()), folder / "cracked-bracket.stl");
        brepair::writeText(binaryStl(scanOf(distanceToBearingBlock(), 25, 0.5, 1)), folder / "scanned-block.stl");
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "model_samples: %s\n", error.what());
    } catch (const Standard_Failure& failure) {
        std::fprintf(stderr, "model_samples: %s\n", failure.GetMessageString());
    }
    return 1;
}
