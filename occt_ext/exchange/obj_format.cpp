#include "occt_ext/exchange/obj_format.h"

#include "occt_ext/exchange/polygon_mesh.h"
#include "occt_ext/exchange/text.h"

namespace brepair {

Model readObj(const Source& source) {
    Lines lines(withoutByteOrderMark(source.bytes));
    PolygonMesh mesh(source.unit);
    std::vector<double> corners;
    bool hasFreeForm = false;
    for (auto line = lines.next(); !line.empty(); line = lines.next()) {
        Words words(line);
        auto nextWord = [&] {
            std::string_view word = words.next();
            while (word == "\\") word = (words = Words(lines.next())).next();
            return word;
        };
        const std::string_view keyword = words.next();
        hasFreeForm = hasFreeForm || keyword == "surf";
        if (keyword == "v") {
            Vec3 point;
            for (int axis = 1; axis <= 3; ++axis) point.SetCoord(axis, lines.number(nextWord(), "a coordinate"));
            mesh.addPoint(point);
        } else if (keyword == "f") {
            corners.clear();
            for (auto word = nextWord(); !word.empty(); word = nextWord()) {
                // Texture and normal indices follow after slashes, and a negative index counts back from the last.
                const double index = lines.number(word.substr(0, word.find('/')), "a corner");
                corners.push_back(index < 0 ? mesh.pointCount() + index : index - 1);
            }
            mesh.addPolygon(corners);
        }
    }
    Model model = std::move(mesh).model();
    if (hasFreeForm) model.warnings.emplace_back("free-form surfaces were ignored");
    return model;
}

void writeObj(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& /*options*/) {
    const Mesh mesh = meshToWrite(shape);
    out << "# In mm, written by brepair\n";
    writeLines(mesh, "v ", "f ", 1, out);
}

}  // namespace brepair
