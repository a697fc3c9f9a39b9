#include "occt_ext/exchange/dxf_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/geometry/errors.h"
#include "core/mesh/mesh_shape.h"
#include "occt_ext/exchange/dxf_groups.h"
#include "occt_ext/exchange/mesh_tree.h"
#include "occt_ext/exchange/names.h"
#include "occt_ext/exchange/polygon_mesh.h"
#include "occt_ext/exchange/text.h"
#include "occt_ext/exchange/triangle_soup.h"

namespace brepair {
namespace {

/// The groups from one code 0 to the next. Values are converted only when asked for.
struct Entity {
    std::string_view type;
    size_t position = 0;
    std::vector<DxfGroups> groups;

    bool is(std::string_view keyword) const { return isKeyword(type, keyword); }

    const DxfGroups* find(int code) const {
        const auto found = std::ranges::find(groups, code, &DxfGroups::code);
        return found != groups.end() ? &*found : nullptr;
    }
    std::string_view text(int code) const { return find(code) ? find(code)->text() : ""; }
    double number(int code, double fallback = 0) const { return find(code) ? find(code)->number() : fallback; }
    int integer(int code, int fallback = 0) const { return find(code) ? find(code)->integer() : fallback; }
    Vec3 point(int code) const { return {number(code), number(code + 10), number(code + 20)}; }
};

/// The length in mm of each value of $INSUNITS that a part may be drawn in; 0 for the others.
double unitOf(int code) {
    constexpr std::array<double, 17> lengths = {0,       25.4,  304.8, 1609344, 1,    10,  1000, 1e6, 25.4e-6,
                                                25.4e-3, 914.4, 1e-7,  1e-6,    1e-3, 100, 1e4,  1e5};
    return code >= 0 && code < int(lengths.size()) ? lengths[code] : 0;
}

/// The axes of an entity with this normal, by the arbitrary axis algorithm of the DXF reference.
gp_Mat axesOf(const Vec3& normal) {
    constexpr double nearPole = 1.0 / 64;
    const Vec3 z = norm(normal) > 0 ? unit(normal) : Vec3(0, 0, 1);
    const bool polar = std::abs(z.X()) < nearPole && std::abs(z.Y()) < nearPole;
    const Vec3 x = unit(cross(polar ? Vec3(0, 1, 0) : Vec3(0, 0, 1), z));
    return {x, cross(z, x), z};
}

/// Names are the same in any letter case.
std::string keyOf(std::string_view name) {
    std::string key(name);
    for (char& c : key) c = c >= 'a' && c <= 'z' ? char(c - 'a' + 'A') : c;
    return key;
}

class DxfReader {
public:
    explicit DxfReader(const Source& source) : source_(source), groups_(source.bytes) {
        blocks_.push_back({.polygons{1, source.limits}, .defined = true});
        nodes_.push_back({.label = "the drawing"});
    }

    Model read() {
        more_ = groups_.next();
        while (advance() && !entity_.is("eof"))
            if (entity_.is("section")) readSection();
        if (!sawEntities_) groups_.fail("the file ends before its section ENTITIES");
        return model();
    }

private:
    /// What is known of a node while the file is read. The first is model space.
    struct Block {
        PolygonMesh polygons;
        bool defined = false;
        size_t firstUse = 0;
        Vec3 base;
        std::map<std::string, size_t> ignored;
        size_t hidden = 0;
    };

    /// Reads the next entity. \returns false at the end of the file.
    bool advance() {
        while (more_ && groups_.code() != 0) more_ = groups_.next();
        if (!more_) return false;
        entity_.type = groups_.text();
        entity_.position = groups_.position();
        entity_.groups.clear();
        if (entity_.is("eof")) return true;
        while ((more_ = groups_.next()) && groups_.code() != 0) {
            entity_.groups.push_back(groups_);
            source_.limits.checkBytes(double(entity_.groups.size() * sizeof groups_), "has an entity that unpacks to");
        }
        return true;
    }

    void advanceInside(std::string_view what) {
        if (!advance() || entity_.is("eof") || (!more_ && !entity_.is("endsec")))
            groups_.fail(fmt::format("the file ends inside {}", what));
    }

    [[noreturn]] void fail(std::string_view what) const { groups_.fail(what, entity_.position); }

    void readSection() {
        const std::string_view name = entity_.text(2);
        const bool isBlocks = isKeyword(name, "blocks");
        const bool isEntities = isKeyword(name, "entities");
        for (size_t g = 1; isKeyword(name, "header") && g < entity_.groups.size(); ++g)
            if (isKeyword(entity_.groups[g - 1].text(), "$insunits")) unit_ = unitOf(entity_.groups[g].integer());
        const std::string section = "its section " + excerpt(name);
        int block = isEntities ? 0 : -1;
        for (advanceInside(section); !entity_.is("endsec"); advanceInside(section)) {
            if (isBlocks && entity_.is("block"))
                block = defineBlock();
            else if (isBlocks && entity_.is("endblk"))
                block = -1;
            else if (block >= 0)
                readEntity(block);
            else if (entity_.is("layer"))
                readLayer();
        }
        sawEntities_ = sawEntities_ || isEntities;
    }

    void readLayer() {
        constexpr int frozen = 1;
        // A layer that is switched off has a negative colour.
        if ((entity_.integer(70) & frozen) != 0 || entity_.integer(62) < 0)
            hiddenLayers_.insert(keyOf(entity_.text(2)));
    }

    /// In a block, layer 0 stands for that of the insert.
    bool isHidden(int block) const {
        const std::string layer = entity_.find(8) ? keyOf(entity_.text(8)) : "0";
        return entity_.integer(60) == 1 || (hiddenLayers_.contains(layer) && (block == 0 || layer != "0"));
    }

    int blockNamed(std::string_view name) {
        const auto [known, isNew] = indices_.emplace(keyOf(name), int(nodes_.size()));
        if (isNew) {
            blocks_.push_back({.polygons{1, source_.limits}, .firstUse = entity_.position});
            // A name with a star is one that the program made up.
            nodes_.push_back({fmt::format("block '{}'", excerpt(name)), name.starts_with('*') ? "" : nameInText(name)});
        }
        return known->second;
    }

    int defineBlock() {
        const int index = blockNamed(entity_.text(2));
        constexpr int external = 4;
        if ((entity_.integer(70) & external) != 0) ++blocks_[index].ignored["external reference"];
        blocks_[index].defined = true;
        blocks_[index].base = entity_.point(10);
        return index;
    }

    void readEntity(int block) {
        const bool onPaper = entity_.integer(67) == 1;
        if (entity_.is("vertex") || entity_.is("seqend")) return;
        if (!onPaper && isHidden(block)) {
            ++blocks_[block].hidden;
            return;
        }
        if (!onPaper && entity_.is("insert")) return readInsert(block);
        PolygonMesh& polygons = blocks_[block].polygons;
        const int before = polygons.triangleCount();
        constexpr int isGrid = 16;
        constexpr int isPolyface = 64;
        if (onPaper)
            ++blocks_[block].ignored["in paper space"];
        else if (entity_.is("3dface"))
            readFace(polygons);
        else if (entity_.is("mesh"))
            readMesh(polygons);
        else if (entity_.is("polyline") && (entity_.integer(70) & isPolyface) != 0)
            readPolyface(polygons);
        else if (entity_.is("polyline") && (entity_.integer(70) & isGrid) != 0)
            readGrid(polygons);
        else
            ++blocks_[block].ignored[excerpt(entity_.type)];
        source_.limits.checkTriangles(triangles_ += polygons.triangleCount() - before);
    }

    void addPoint(const Vec3& point, PolygonMesh& polygons) const {
        if (!isUsable(point)) fail("a coordinate is not a usable number");
        polygons.addPoint(point);
    }

    /// A triangle is a quadrilateral with one corner twice.
    void readFace(PolygonMesh& polygons) const {
        std::vector<Vec3> points;
        for (int code = 10; code <= 13; ++code) {
            if (code < 13 && !entity_.find(code)) fail("a 3DFACE lacks a corner");
            if (entity_.find(code)) points.push_back(entity_.point(code));
        }
        for (size_t i = points.size(); i-- > 0 && points.size() == 4;)
            if (distance(points[i], points[(i + 3) % 4]) == 0) points.erase(points.begin() + i);
        std::vector<double> corners;
        for (const Vec3& point : points) {
            corners.push_back(polygons.pointCount());
            addPoint(point, polygons);
        }
        polygons.addPolygon(corners, entity_.position);
    }

    /// Moves to the next VERTEX of a POLYLINE. \returns false at its SEQEND.
    bool nextVertex() {
        advanceInside("a POLYLINE");
        if (!entity_.is("vertex") && !entity_.is("seqend")) fail("a POLYLINE has no SEQEND");
        return entity_.is("vertex");
    }

    void readPolyface(PolygonMesh& polygons) {
        constexpr int hasPosition = 64;
        const int base = polygons.pointCount();
        std::pair<int, size_t> highest;
        std::vector<double> corners;
        while (nextVertex()) {
            if ((entity_.integer(70) & hasPosition) != 0 || !entity_.find(71)) {
                addPoint(entity_.point(10), polygons);
                continue;
            }
            corners.clear();
            for (int code = 71; code <= 74; ++code) {
                // The sign only hides an edge.
                const int number = std::abs(entity_.integer(code));
                highest = std::max(highest, {number, entity_.position});
                const double corner = double(base) + number - 1;
                if (number > 0 && std::ranges::count(corners, corner) == 0) corners.push_back(corner);
            }
            polygons.addPolygon(corners, entity_.position);
        }
        if (const int count = polygons.pointCount() - base; highest.first > count)
            groups_.fail(fmt::format("a face names vertex {} of {}", highest.first, count), highest.second);
    }

    void readGrid(PolygonMesh& polygons) {
        constexpr int smoothed = 4;
        constexpr int isControlPoint = 16;
        const int flags = entity_.integer(70);
        const int rows = entity_.integer((flags & smoothed) != 0 ? 73 : 71);
        const int columns = entity_.integer((flags & smoothed) != 0 ? 74 : 72);
        const int base = polygons.pointCount();
        while (nextVertex())
            if ((entity_.integer(70) & isControlPoint) == 0) addPoint(entity_.point(10), polygons);
        if (const int count = polygons.pointCount() - base; rows < 1 || columns < 1 || double(rows) * columns != count)
            fail(fmt::format("a mesh of {} by {} has {} vertices", rows, columns, count));
        auto at = [&](int row, int column) { return double(base + row % rows * columns + column % columns); };
        const bool rowsWrap = (flags & 1) != 0;
        const bool columnsWrap = (flags & 32) != 0;
        for (int r = 0; r < (rowsWrap ? rows : rows - 1); ++r)
            for (int c = 0; c < (columnsWrap ? columns : columns - 1); ++c)
                polygons.addPolygon(std::array{at(r, c), at(r + 1, c), at(r + 1, c + 1), at(r, c + 1)});
    }

    /// Its codes mean different things in different places, so it is read in order.
    void readMesh(PolygonMesh& polygons) {
        const std::vector<DxfGroups>& groups = entity_.groups;
        auto at = std::ranges::find(groups, 100, &DxfGroups::code);
        while (at != groups.end() && at->text() != "AcDbSubDMesh") ++at;
        while (at != groups.end() && at->code() != 91 && at->code() != 92) ++at;
        auto take = [&](int code) -> const DxfGroups& {
            if (at == groups.end() || at->code() != code) fail(fmt::format("a MESH lacks a group {}", code));
            return *at++;
        };
        if (at != groups.end() && at->code() == 91 && take(91).integer() > 0) ++smoothedMeshes_;
        const int base = polygons.pointCount();
        const int count = take(92).integer();
        for (int v = 0; v < count; ++v) addPoint({take(10).number(), take(20).number(), take(30).number()}, polygons);
        std::vector<double> corners;
        for (double left = take(93).integer(); left > 0; left -= double(corners.size()) + 1) {
            corners.clear();
            for (int size = take(90).integer(); size > 0; --size) {
                const DxfGroups& corner = take(90);
                if (corner.integer() < 0 || corner.integer() >= count)
                    corner.fail(fmt::format("a face names vertex {} of {}", corner.integer(), count));
                corners.push_back(base + corner.integer());
            }
            polygons.addPolygon(corners, entity_.position);
        }
    }

    void readInsert(int block) {
        const gp_Mat axes = axesOf({entity_.number(210), entity_.number(220), entity_.number(230, 1)});
        // Whole quarter turns are the rule, and should leave coordinates exact.
        auto cosine = [](double degrees) {
            const double value = std::cos(std::fmod(degrees, 360) * degree);
            return std::fmod(degrees, 90) == 0 ? std::round(value) : value;
        };
        const double c = cosine(entity_.number(50));
        const double s = cosine(entity_.number(50) - 90);
        const gp_Mat turned = axes * gp_Mat(c, -s, 0, s, c, 0, 0, 0, 1);
        const gp_Mat scaling(entity_.number(41, 1), 0, 0, 0, entity_.number(42, 1), 0, 0, 0, entity_.number(43, 1));
        const MeshNode::Use use{
            blockNamed(entity_.text(2)),           {turned * scaling, entity_.point(10).Multiplied(axes)},
            std::max(1, entity_.integer(70)),      std::max(1, entity_.integer(71)),
            turned.Column(1) * entity_.number(44), turned.Column(2) * entity_.number(45)};
        nodes_[block].uses.push_back(use);
    }

    /// Completes the nodes that model space leads to. \returns what they hold that is no mesh: "2 LINE, 1 TEXT".
    std::string finishBlocks(std::vector<std::string>& warnings) {
        std::map<std::string, size_t> ignored;
        std::vector<bool> reached(nodes_.size());
        for (std::vector<int> pending = {0}; !pending.empty();) {
            const int index = pending.back();
            pending.pop_back();
            Block& block = blocks_[index];
            if (!block.defined) groups_.fail(nodes_[index].label + " is inserted but not defined", block.firstUse);
            nodes_[index].mesh = std::move(block.polygons).triangles(warnings);
            for (const auto& [type, count] : block.ignored) ignored[type] += count;
            hidden_ += block.hidden;
            for (MeshNode::Use& use : nodes_[index].uses) {
                use.placement.shift -= blocks_[use.node].base.Multiplied(use.placement.linear);
                if (!reached[use.node]) pending.push_back(use.node);
                reached[use.node] = true;
            }
        }
        constexpr size_t mostListed = 12;
        std::vector<std::string> counts;
        for (const auto& [type, count] : ignored)
            if (counts.size() <= mostListed)
                counts.push_back(counts.size() < mostListed ? fmt::format("{} {}", count, type) : "and more");
        return fmt::format("{}", fmt::join(counts, ", "));
    }

    Model model() {
        Model model;
        if (unit_ > 0) model.suggestedUnit = unit_;
        const std::string ignored = finishBlocks(model.warnings);
        FlatMesh flat = flatten(nodes_, unit_ > 0 && !source_.unitIsGiven ? unit_ : source_.unit, source_.limits);
        const std::string hidden =
            fmt::format("{} entities that are invisible, or on a layer that is frozen or off", hidden_);
        if (flat.mesh.triangles.empty() && hidden_ > 0)
            throw InputError(fmt::format("shows no mesh, but has {}; show them and export it again", hidden));
        if (hidden_ > 0) model.warnings.push_back(hidden + ", were left out");
        if (flat.mesh.triangles.empty())
            throw InputError(fmt::format("holds no 3DFACE or mesh{}{}; export the solid as a mesh, or as STEP",
                                         ignored.empty() ? "" : ", only ", ignored));
        if (!ignored.empty()) model.warnings.push_back("entities that are no mesh were ignored: " + ignored);
        if (smoothedMeshes_ > 0)
            model.warnings.push_back(fmt::format("{} meshes were read without their smoothing", smoothedMeshes_));
        TriangleSoup soup(flat.mesh.triangles.size());
        for (int t = 0; t < flat.mesh.triangleCount(); ++t)
            soup.add(flat.mesh.corner(t, 0), flat.mesh.corner(t, 1), flat.mesh.corner(t, 2));
        model.shape = shapeOf(soup.mesh());
        model.parts = std::move(flat.parts);
        return model;
    }

    const Source& source_;
    DxfGroups groups_;
    bool more_ = false;  ///< Whether `groups_` stands on a group.
    Entity entity_;
    std::vector<Block> blocks_;
    std::vector<MeshNode> nodes_;
    std::map<std::string, int> indices_;
    double unit_ = 0;
    double triangles_ = 0;
    size_t smoothedMeshes_ = 0;
    std::set<std::string> hiddenLayers_;
    size_t hidden_ = 0;
    bool sawEntities_ = false;
};

}  // namespace

bool isDxf(std::string_view bytes) {
    if (DxfGroups(bytes).binary()) return true;
    std::string_view text = trimmed(withoutByteOrderMark(bytes.substr(0, 1 << 16)));
    std::string_view code = trimmed(takeLine(text));
    for (; code == "999"; code = trimmed(takeLine(text))) takeLine(text);
    return code == "0" && isKeyword(trimmed(takeLine(text)), "section");
}

Model readDxf(const Source& source) {
    if (!isDxf(source.bytes)) throw InputError("is not DXF: it does not begin with a section");
    return DxfReader(source).read();
}

}  // namespace brepair
