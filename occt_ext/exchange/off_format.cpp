#include "occt_ext/exchange/off_format.h"

#include <fmt/format.h>

#include "core/geometry/errors.h"
#include "occt_ext/exchange/polygon_mesh.h"
#include "occt_ext/exchange/text.h"

namespace brepair {
namespace {

/// What follows the keyword on its line; empty if the line does not begin with it. Letters before "OFF" announce extra
/// numbers after each vertex, and some writers put the counts straight after it.
std::optional<std::string_view> afterKeyword(std::string_view line) {
    const size_t at = line.find_first_not_of(" \tSTCNstcn");
    if (at == std::string_view::npos || !isKeyword(line.substr(at, 3), "off")) return {};
    if (const std::string_view next = line.substr(at + 3, 1); !next.empty() && next[0] > '9') return {};
    return line.substr(at + 3);
}

size_t countOf(const Lines& lines, std::string_view word, std::string_view what) {
    constexpr double mostExact = 1e15;
    const auto spelt = parseNumber(word);
    const double count = spelt ? *spelt : lines.number(word, fmt::format("the number of {}", what));
    if (count < 0 || count != std::floor(count) || count > mostExact)
        throw InputError(fmt::format("line {}: cannot hold {} {}; export it again", lines.line(), excerpt(word), what));
    return size_t(count);
}

Words nextRecord(Lines& lines, std::string_view what, size_t done, size_t count) {
    const std::string_view line = lines.next();
    if (line.empty()) throw InputError(fmt::format("ends after {} {} of {}; export it again", what, done, count));
    return Words(line);
}

}  // namespace

bool isOff(std::string_view bytes) {
    return beginsAsText(bytes) && afterKeyword(Lines(withoutByteOrderMark(bytes.substr(0, 1 << 16))).next());
}

Model readOff(const Source& source) {
    Lines lines(withoutByteOrderMark(source.bytes));
    const auto rest = afterKeyword(lines.next());
    if (!rest) throw InputError("is not OFF: it does not begin with 'OFF'");
    if (Words(*rest).next() == "BINARY") throw InputError("is binary OFF; export it as text");
    Words counts(Words(*rest).next().empty() ? lines.next() : *rest);
    const size_t vertices = countOf(lines, counts.next(), "vertices");
    const size_t faces = countOf(lines, counts.next(), "faces");
    source.limits.checkTriangles(double(faces));
    source.limits.checkVertices(double(vertices));

    PolygonMesh mesh(source.unit, source.limits);
    for (size_t v = 0; v < vertices; ++v) {
        Words words = nextRecord(lines, "vertex", v, vertices);
        Vec3 point;
        for (int axis = 1; axis <= 3; ++axis) point.SetCoord(axis, lines.number(words.next(), "a coordinate"));
        mesh.addPoint(point);
    }
    std::vector<double> corners;
    for (size_t f = 0; f < faces; ++f) {
        Words words = nextRecord(lines, "face", f, faces);
        const size_t count = countOf(lines, words.next(), "corners");
        for (corners.clear(); corners.size() < count;) corners.push_back(lines.number(words.next(), "a corner"));
        mesh.addPolygon(corners, lines.line());
    }
    Model model = std::move(mesh).model();
    if (!lines.next().empty()) model.warnings.emplace_back("text after the last face was ignored");
    return model;
}

void writeOff(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& /*options*/) {
    const Mesh mesh = meshToWrite(shape);
    out << fmt::format("OFF\n{} {} 0\n", mesh.pointCount(), mesh.triangleCount());
    writeLines(mesh, "", "3 ", 0, out);
}

}  // namespace brepair
