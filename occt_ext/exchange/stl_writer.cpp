#include "occt_ext/exchange/stl_writer.h"

#include <fmt/format.h>

#include <cstring>

#include "core/geometry/parallel.h"
#include "occt_ext/exchange/polygon_mesh.h"

namespace brepair {

void writeStl(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& /*options*/) {
    const Mesh mesh = meshToWrite(shape);
    // A header that began with "solid" would pass for text.
    out << fmt::format("{:80}", "Binary STL in mm, written by brepair");
    const auto count = uint32_t(mesh.triangles.size());
    out.write(reinterpret_cast<const char*>(&count), sizeof count);
    constexpr int recordSize = 50;
    constexpr int batchSize = 4 * stepsPerBlock;
    std::vector<char> records(recordSize * std::min(batchSize, mesh.triangleCount()));
    for (int first = 0; first < mesh.triangleCount(); first += batchSize) {
        const int size = std::min(batchSize, mesh.triangleCount() - first);
        forEachIndex(size, [&](int i) {
            const int t = first + i;
            char* at = &records[recordSize * i];
            for (const Vec3& p : {unit(mesh.areaVector(t)), mesh.corner(t, 0), mesh.corner(t, 1), mesh.corner(t, 2)}) {
                for (int axis = 0; axis < 3; ++axis, at += sizeof(float)) {
                    const auto value = float(coordinate(p, axis));
                    std::memcpy(at, &value, sizeof value);
                }
            }
        });
        out.write(records.data(), recordSize * size);
    }
}

}  // namespace brepair
