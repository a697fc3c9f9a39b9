#include "tests/support/stl_text.h"

#include <fmt/format.h>

#include <cstdint>

namespace brepair::test {

std::string binaryStl(const Mesh& mesh) {
    std::string bytes(80, ' ');
    auto append = [&](auto value) { bytes.append(reinterpret_cast<const char*>(&value), sizeof value); };
    append(std::uint32_t(mesh.triangles.size()));
    for (int t = 0; t < mesh.triangleCount(); ++t) {
        for (const Vec3& v : {unit(mesh.areaVector(t)), mesh.corner(t, 0), mesh.corner(t, 1), mesh.corner(t, 2)})
            for (int axis = 0; axis < 3; ++axis) append(float(coordinate(v, axis)));
        append(std::uint16_t(0));
    }
    return bytes;
}

std::string asciiStl(const Mesh& mesh, const std::string& numberFormat) {
    const std::string triple = numberFormat + " " + numberFormat + " " + numberFormat + "\n";
    auto spelled = [&](const Vec3& v) { return fmt::format(fmt::runtime(triple), v.X(), v.Y(), v.Z()); };
    std::string text = "solid part\n";
    for (int t = 0; t < mesh.triangleCount(); ++t) {
        text += "  facet normal " + spelled(unit(mesh.areaVector(t))) + "    outer loop\n";
        for (int k = 0; k < 3; ++k) text += "      vertex " + spelled(mesh.corner(t, k));
        text += "    endloop\n  endfacet\n";
    }
    return text + "endsolid part\n";
}

}  // namespace brepair::test
