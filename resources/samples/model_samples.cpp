// Models the sample parts and exports them as a CAD program would: model_samples FOLDER

#include <Standard_Failure.hxx>

#include <cstdio>

#include "occt_ext/exchange/exchange.h"
#include "tests/support/parts.h"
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
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "model_samples: %s\n", error.what());
    } catch (const Standard_Failure& failure) {
        std::fprintf(stderr, "model_samples: %s\n", failure.GetMessageString());
    }
    return 1;
}
