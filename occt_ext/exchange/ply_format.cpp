#include "occt_ext/exchange/ply_format.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstring>

#include "core/geometry/errors.h"
#include "occt_ext/exchange/polygon_mesh.h"
#include "occt_ext/exchange/text.h"

namespace brepair {
namespace {

static_assert(std::endian::native == std::endian::little, "binary PLY is written in the machine's byte order");

struct Type {
    std::string_view name;
    std::string_view alias;
    size_t size;
    double (*load)(const char* bytes);
};

template <class Number>
constexpr Type typeOf(std::string_view name, std::string_view alias) {
    return {name, alias, sizeof(Number), [](const char* bytes) {
                Number number{};
                std::memcpy(&number, bytes, sizeof number);
                return double(number);
            }};
}

const Type& typeNamed(std::string_view name) {
    static constexpr std::array types = {typeOf<int8_t>("char", "int8"),    typeOf<uint8_t>("uchar", "uint8"),
                                         typeOf<int16_t>("short", "int16"), typeOf<uint16_t>("ushort", "uint16"),
                                         typeOf<int32_t>("int", "int32"),   typeOf<uint32_t>("uint", "uint32"),
                                         typeOf<float>("float", "float32"), typeOf<double>("double", "float64"),
                                         typeOf<int64_t>("long", "int64"),  typeOf<uint64_t>("ulong", "uint64")};
    for (const Type& type : types)
        if (isKeyword(name, type.name) || isKeyword(name, type.alias)) return type;
    throw InputError(fmt::format("has a property of the unknown type '{}'; export it again", excerpt(name)));
}

struct Property {
    enum class Role { X, Y, Z, Red, Green, Blue, Corners, None };

    const Type* length = nullptr;  ///< Null unless it is a list.
    const Type* type = nullptr;
    Role role = Role::None;
};

struct Element {
    std::string_view name;
    double count = 0;
    std::vector<Property> properties;

    bool is(std::string_view keyword) const { return isKeyword(name, keyword); }
    bool has(Property::Role role) const { return std::ranges::count(properties, role, &Property::role) > 0; }
};

Property propertyOf(const Element& element, Words& words) {
    using enum Property::Role;
    Property property;
    const std::string_view first = words.next();
    if (isKeyword(first, "list")) property.length = &typeNamed(words.next());
    property.type = &typeNamed(property.length != nullptr ? words.next() : first);
    const std::string_view name = words.next();
    if (property.length == nullptr && element.is("vertex"))
        property.role = isKeyword(name, "x") ? X : isKeyword(name, "y") ? Y : isKeyword(name, "z") ? Z : None;
    if (property.length == nullptr && property.role == None)
        property.role = isKeyword(name, "red")     ? Red
                        : isKeyword(name, "green") ? Green
                        : isKeyword(name, "blue")  ? Blue
                                                   : None;
    if (property.length != nullptr && (element.is("face") || element.is("tristrips")) &&
        (isKeyword(name, "vertex_indices") || isKeyword(name, "vertex_index")))
        property.role = Corners;
    return property;
}

class PlyReader {
public:
    explicit PlyReader(const Source& source) : limits_(source.limits), mesh_(source.unit, source.limits) {
        readHeader(withoutByteOrderMark(source.bytes));
        for (const Element& element : elements_) check(element);
        const auto vertices = std::ranges::find_if(elements_, [](const Element& e) { return e.is("vertex"); });
        auto hasFaces = [](const Element& e) { return e.count > 0 && e.has(Property::Role::Corners); };
        if (std::ranges::none_of(elements_, hasFaces))
            refusePointCloud(vertices != elements_.end() ? size_t(vertices->count) : 0);
        words_ = Words(body_);
    }

    Model read() {
        for (const Element& element : elements_)
            for (size_t i = 0; double(i) < element.count && !element.properties.empty(); ++i) readRecord(element, i);
        Model model = std::move(mesh_).model();
        for (const Element& element : elements_)
            if (element.is("edge") && element.count > 0)
                model.warnings.push_back(fmt::format("{} edges were ignored; only faces are read", element.count));
        if (!trimmed(encoding_ == Encoding::Text ? words_.rest() : body_).empty())
            model.warnings.emplace_back("the file goes on after the last record that its header counts");
        return model;
    }

private:
    enum class Encoding { Unknown, Text, LittleEndian, BigEndian };

    void readHeader(std::string_view bytes) {
        Lines lines(bytes);
        for (;;) {
            Words words(lines.next());
            const std::string_view keyword = words.next();
            if (keyword.empty()) throw InputError("ends inside the PLY header; export it again");
            if (isKeyword(keyword, "end_header")) break;
            if (isKeyword(keyword, "format")) {
                const std::string_view name = words.next();
                if (isKeyword(name, "ascii")) encoding_ = Encoding::Text;
                if (isKeyword(name, "binary_little_endian")) encoding_ = Encoding::LittleEndian;
                if (isKeyword(name, "binary_big_endian")) encoding_ = Encoding::BigEndian;
            } else if (isKeyword(keyword, "element")) {
                const std::string_view name = words.next();
                elements_.push_back({name, lines.number(words.next(), "a count")});
            } else if (isKeyword(keyword, "property") && !elements_.empty()) {
                elements_.back().properties.push_back(propertyOf(elements_.back(), words));
            }
        }
        if (encoding_ == Encoding::Unknown)
            throw InputError("does not say whether it is text or binary PLY; export it again");
        // Where lines end in a bare return, a line feed after the last is the first byte of the data.
        const bool bareReturns = bytes.substr(3, 1) == "\r" && bytes.substr(4, 1) != "\n";
        const size_t end = lines.whole().data() + lines.whole().size() - bytes.data();
        body_ = bareReturns ? bytes.substr(std::min(end + 1, bytes.size())) : lines.rest();
    }

    void check(const Element& element) const {
        using enum Property::Role;
        if (element.count < 0 || element.count != std::floor(element.count))
            throw InputError(
                fmt::format("cannot hold {} of '{}'; export it again", element.count, excerpt(element.name)));
        if (element.is("vertex")) {
            limits_.checkVertices(element.count);
            if (!element.has(X) || !element.has(Y) || !element.has(Z))
                throw InputError("its vertices lack x, y or z; export it again");
        }
        if (element.is("face") && element.count > 0) {
            limits_.checkTriangles(element.count);
            if (!element.has(Corners)) throw InputError("its faces have no list 'vertex_indices'; export it again");
        }
    }

    /// Empty at the end of the file; not a number where a word is none.
    std::optional<double> next(const Type& type) {
        if (encoding_ == Encoding::Text) {
            const std::string_view word = words_.next();
            return word.empty() ? std::nullopt : std::optional(parseNumber(word).value_or(std::nan("")));
        }
        if (body_.size() < type.size) return {};
        std::array<char, sizeof(double)> bytes{};
        body_.remove_prefix(body_.copy(bytes.data(), type.size));
        if (encoding_ == Encoding::BigEndian) std::reverse(bytes.begin(), bytes.begin() + type.size);
        return type.load(bytes.data());
    }

    void readRecord(const Element& element, size_t index) {
        auto take = [&](const Type& type) {
            if (const auto value = next(type)) return *value;
            throw InputError(fmt::format("ends inside {} {} of {}; export it again", excerpt(element.name), index + 1,
                                         element.count));
        };
        Vec3 point;
        std::array<double, 3> shares{};
        int channels = 0;
        const int firstTriangle = mesh_.triangleCount();
        for (const auto& [length, type, role] : element.properties) {
            const double count = length != nullptr ? take(*length) : 1;
            if (!(count >= 0) || count != std::floor(count))
                throw InputError(fmt::format("{} {} has a list with no usable length; export it again",
                                             excerpt(element.name), index + 1));
            if (role == Property::Role::Corners) limits_.checkVertices(count);
            values_.clear();
            for (size_t taken = 0; double(taken) < count; ++taken)
                if (const double value = take(*type); role != Property::Role::None) values_.push_back(value);
            if (role <= Property::Role::Z) point.SetCoord(int(role) + 1, values_[0]);
            if (role >= Property::Role::Red && role <= Property::Role::Blue) {
                const bool isShare = type->alias.starts_with("float");
                shares[int(role) - int(Property::Role::Red)] = values_[0] / (isShare           ? 1
                                                                             : type->size == 2 ? 65535
                                                                                               : 255);
                ++channels;
            }
            if (role == Property::Role::Corners)
                element.is("face") ? mesh_.addPolygon(values_) : mesh_.addStrips(values_);
        }
        if (element.is("vertex")) mesh_.addPoint(point);
        if (channels != 3) return;
        if (element.is("vertex")) mesh_.colourPoint(colourOfSrgb(shares[0], shares[1], shares[2]));
        if (element.is("face")) mesh_.colourTriangles(firstTriangle, colourOfSrgb(shares[0], shares[1], shares[2]));
    }

    ReadLimits limits_;
    PolygonMesh mesh_;
    Encoding encoding_ = Encoding::Unknown;
    std::vector<Element> elements_;
    std::string_view body_;
    Words words_{{}};
    std::vector<double> values_;
};

}  // namespace

bool isPly(std::string_view bytes) {
    Words words(withoutByteOrderMark(bytes.substr(0, 64)));
    return isKeyword(words.next(), "ply") && words.atLineEnd() && !words.next().empty();
}

Model readPly(const Source& source) {
    if (!isPly(source.bytes)) throw InputError("is not PLY: it does not begin with 'ply'");
    return PlyReader(source).read();
}

void writePly(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& /*options*/) {
    const Mesh mesh = meshToWrite(shape);
    out << fmt::format(
        "ply\nformat binary_little_endian 1.0\ncomment In mm, written by brepair\n"
        "element vertex {}\nproperty double x\nproperty double y\nproperty double z\n"
        "element face {}\nproperty list uchar int vertex_indices\nend_header\n",
        mesh.pointCount(), mesh.triangleCount());
    for (const Vec3& point : mesh.points) out.write(reinterpret_cast<const char*>(point.GetData()), 3 * sizeof(double));
    for (const auto& triangle : mesh.triangles)
        out.put(3).write(reinterpret_cast<const char*>(triangle.data()), sizeof triangle);
}

}  // namespace brepair
