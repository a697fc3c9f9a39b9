#include "occt_ext/exchange/stl_writer.h"

#include <fmt/format.h>

#include <cstring>

#include "occt_ext/exchange/polygon_mesh.h"

namespace brepair {

void writeStl(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& /*options*/) {
    const Mesh mesh = meshToWrite(shape);
    // A header that began with "solid" would pass for text.
    out << fmt::format("{:80}", "Binary STL in mm, written by brepair");
    const auto count = uint32_t(mesh.triangles.size());
    out.write(reinterpret_cast<const char*>(&count), sizeof count);
    for (int t = 0; t < mesh.triangleCount(); ++t) {
        std::array<char, 50> record{};
        char* at = record.data();
        for (const Vec3& p : {unit(mesh.areaVector(t)), mesh.corner(t, 0), mesh.corner(t, 1), mesh.corner(t, 2)}) {
            const std::array xyz = {float(p.X()), float(p.Y()), float(p.Z())};
            std::memcpy(at, xyz.data(), sizeof xyz);
            at += sizeof xyz;
        }
        out.write(record.data(), record.size());
    }
}

}  // namespace brepair
