#include "occt_ext/exchange/obj_format.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/geometry/errors.h"
#include "occt_ext/exchange/companions.h"
#include "occt_ext/exchange/mapped_file.h"
#include "occt_ext/exchange/names.h"
#include "occt_ext/exchange/polygon_mesh.h"
#include "occt_ext/exchange/text.h"

namespace brepair {
namespace {

enum class Statement { Vertex, Face, Object, Group, NoSurface, FreeForm, Appearance, Unknown };

Statement statementOf(std::string_view keyword) {
    auto isOneOf = [&](std::initializer_list<std::string_view> keywords) {
        return std::ranges::any_of(keywords, [&](std::string_view known) { return isKeyword(keyword, known); });
    };
    if (isOneOf({"v"})) return Statement::Vertex;
    if (isOneOf({"f", "fo"})) return Statement::Face;
    if (isOneOf({"vn", "vt", "vc", "s", "mg", "mtllib", "usemtl", "maplib", "usemap", "lod", "bevel", "c_interp",
                 "d_interp", "shadow_obj", "trace_obj"}))
        return Statement::Appearance;
    if (isOneOf({"o"})) return Statement::Object;
    if (isOneOf({"g"})) return Statement::Group;
    if (isOneOf({"l", "p"})) return Statement::NoSurface;
    if (isOneOf({"vp", "cstype", "deg", "bmat", "step", "curv", "curv2", "surf", "parm", "trim", "hole", "scrv", "sp",
                 "end", "con", "ctech", "stech"}))
        return Statement::FreeForm;
    return Statement::Unknown;
}

std::optional<Colour> colourIn(Words& words) {
    const auto red = parseNumber(words.next());
    const auto green = parseNumber(words.next());
    const auto blue = parseNumber(words.next());
    if (!red || !green || !blue) return {};
    const double full = std::max(*red, std::max(*green, *blue)) > 1 ? 255 : 1;
    return colourOfSrgb(*red / full, *green / full, *blue / full);
}

class ObjReader {
public:
    explicit ObjReader(const Source& source)
        : source_(source),
          lines_(withoutByteOrderMark(source.bytes)),
          mesh_(source.unit, source.limits),
          endsInsideLine_(!source.bytes.ends_with('\n') && !source.bytes.ends_with('\r')) {}

    Model read() {
        for (auto line = lines_.next(); !line.empty(); line = lines_.next()) {
            Words words(continued(line));
            const std::string_view keyword = withoutByteOrderMark(words.next());
            const Statement statement = statementOf(keyword);
            if (statement == Statement::Vertex) readVertex(words);
            if (statement == Statement::Face) readFace(words);
            if (isKeyword(keyword, "mtllib")) readLibraries(trimmed(words.rest()));
            if (isKeyword(keyword, "usemtl")) material_ = materials_[std::string(trimmed(words.rest()))];
            if (statement == Statement::Object) objects_.push_back(partHere());
            if (statement == Statement::Group) groups_.push_back(partHere());
            if (statement == Statement::NoSurface) ++linesAndPoints_;
            if (statement == Statement::FreeForm) hasFreeForm_ = true;
            if (statement == Statement::Unknown && unknown_++ == 0)
                firstUnknown_ = fmt::format("line {}: '{}' is no statement of OBJ", lines_.line(), excerpt(keyword));
        }
        if (mesh_.triangleCount() == 0 && hasFreeForm_)
            throw InputError("holds only free-form geometry; export it as a mesh, or as STEP");
        if (mesh_.pointCount() == 0 && unknown_ > 0) throw InputError("is not OBJ: " + firstUnknown_);
        return annotated(std::move(mesh_).model());
    }

private:
    /// `line` and those that a backslash at its end joins to it. A Windows path may end in one too, so a line that is a
    /// statement of its own is not joined.
    std::string_view continued(std::string_view line) {
        if (!trimmed(line).ends_with('\\')) return line;
        joined_ = trimmed(line);
        while (joined_.ends_with('\\')) {
            joined_.back() = ' ';
            if (statementOf(Words(Lines(lines_).next()).next()) == Statement::Unknown)
                joined_ += trimmed(lines_.next());
        }
        return joined_;
    }

    void readVertex(Words& words) {
        Vec3 point;
        for (int axis = 1; axis <= 3; ++axis) point.SetCoord(axis, lines_.number(words.next(), "a coordinate"));
        mesh_.addPoint(point);
        if (const auto colour = colourIn(words)) mesh_.colourPoint(*colour);
    }

    void readFace(Words& words) {
        corners_.clear();
        for (auto word = words.next(); !word.empty(); word = words.next()) {
            // Texture and normal indices follow after slashes, and a negative index counts back from the last.
            const double index = lines_.number(word.substr(0, word.find('/')), "a corner");
            corners_.push_back(index < 0 ? mesh_.pointCount() + index : index - 1);
        }
        if (corners_.size() < 3 && lines_.rest().empty() && endsInsideLine_)
            throw InputError(fmt::format("ends inside the face at line {}; export it again", lines_.line()));
        const int first = mesh_.triangleCount();
        mesh_.addPolygon(corners_, lines_.line());
        if (material_) mesh_.colourTriangles(first, *material_);
    }

    /// \param names one that may have spaces in it, or else several.
    void readLibraries(std::string_view names) {
        if (readLibrary(names)) return;
        Words words(names);
        for (auto name = words.next(); !name.empty(); name = words.next()) readLibrary(name);
    }

    bool readLibrary(std::string_view name) {
        const Companion library = companionOf(source_.path, source_.path, name);
        if (library.state != Companion::State::Found) return false;
        if (!libraries_.insert(library.path).second) return true;
        const MappedFile file(library.path, source_.limits);
        Lines lines(withoutByteOrderMark(file.bytes()));
        std::string material;
        for (auto line = lines.next(); !line.empty(); line = lines.next()) {
            Words words(line);
            const std::string_view keyword = words.next();
            if (isKeyword(keyword, "newmtl")) material = trimmed(words.rest());
            if (isKeyword(keyword, "kd")) materials_[material] = colourIn(words);
        }
        return true;
    }

    /// A name may have a '#' in it.
    MeshPart partHere() const {
        Words words(lines_.whole());
        words.next();
        return {nameInText(words.rest()), mesh_.triangleCount()};
    }

    Model annotated(Model model) {
        // Several groups are as often the faces of one body as they are bodies.
        model.parts = std::move(objects_.empty() && groups_.size() == 1 ? groups_ : objects_);
        for (int p = 0; p < int(model.parts.size()); ++p) model.parts[p].part = p + 1;
        if (hasFreeForm_) model.warnings.emplace_back("free-form curves and surfaces were ignored");
        if (linesAndPoints_ > 0)
            model.warnings.push_back(fmt::format("{} lines and points were ignored", linesAndPoints_));
        if (unknown_ > 0)
            model.warnings.push_back(fmt::format("{}; {} such lines were ignored", firstUnknown_, unknown_));
        return model;
    }

    const Source& source_;
    Lines lines_;
    PolygonMesh mesh_;
    bool endsInsideLine_;
    std::string joined_;
    std::vector<double> corners_;
    std::vector<MeshPart> objects_;
    std::vector<MeshPart> groups_;
    bool hasFreeForm_ = false;
    size_t linesAndPoints_ = 0;
    size_t unknown_ = 0;
    std::string firstUnknown_;
    std::set<std::filesystem::path> libraries_;
    std::map<std::string, std::optional<Colour>> materials_;
    std::optional<Colour> material_;
};

}  // namespace

bool isObj(std::string_view bytes) {
    if (!beginsAsText(bytes)) return false;
    Lines lines(withoutByteOrderMark(bytes.substr(0, 1 << 16)));
    for (auto line = lines.next(); !line.empty(); line = lines.next()) {
        Words words(line);
        const Statement statement = statementOf(words.next());
        if (statement == Statement::Unknown) return false;
        if (statement == Statement::Vertex) return parseNumber(words.next()).has_value();
    }
    return false;
}

Model readObj(const Source& source) { return ObjReader(source).read(); }

void writeObj(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& options) {
    const Mesh mesh = meshToWrite(shape);
    out << "# In mm, written by brepair\n";
    if (options.partOf.empty()) return writeLines(mesh, "v ", "f ", 1, out);
    int firstIndex = 1;
    for (const auto& [name, own] : objectsOf(mesh, options)) {
        out << "o " << cleanName(name) << '\n';
        writeLines(own, "v ", "f ", firstIndex, out);
        firstIndex += own.pointCount();
    }
}

}  // namespace brepair
