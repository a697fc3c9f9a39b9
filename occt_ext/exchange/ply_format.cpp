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
                                         typeOf<float>("float", "float32"), typeOf<double>("double", "float64")};
    for (const Type& type : types)
        if (name == type.name || name == type.alias) return type;
    throw InputError(fmt::format("has a property of the unknown type '{}'; export it again", excerpt(name)));
}

struct Property {
    const Type* length = nullptr;  ///< Null unless it is a list.
    const Type* type = nullptr;
    std::string_view name;
};

struct Element {
    std::string_view name;
    double count = 0;
    std::vector<Property> properties;
};

class PlyReader {
public:
    explicit PlyReader(const Source& source) : mesh_(source.unit) {
        const size_t last = source.bytes.find("\nend_header");
        const size_t end = last == std::string_view::npos ? last : source.bytes.find('\n', last + 1);
        if (end == std::string_view::npos) throw InputError("ends inside the PLY header; export it again");
        readHeader(source.bytes.substr(0, last));
        body_ = source.bytes.substr(end + 1);
        words_ = Words(body_);
    }

    Model read() {
        for (const Element& element : elements_)
            for (size_t i = 0; double(i) < element.count && !element.properties.empty(); ++i) readRecord(element, i);
        return std::move(mesh_).model();
    }

private:
    void readHeader(std::string_view header) {
        Lines lines(header);
        for (auto line = lines.next(); !line.empty(); line = lines.next()) {
            Words words(line);
            const std::string_view keyword = words.next();
            const std::string_view first = words.next();
            if (keyword == "format") format_ = first;
            if (keyword == "element") elements_.push_back({first, lines.number(words.next(), "a count")});
            if (keyword != "property" || elements_.empty()) continue;
            Property& property = elements_.back().properties.emplace_back();
            if (first == "list") property.length = &typeNamed(words.next());
            property.type = &typeNamed(first == "list" ? words.next() : first);
            property.name = words.next();
        }
        if (format_ != "ascii" && format_ != "binary_little_endian" && format_ != "binary_big_endian")
            throw InputError("does not say whether it is text or binary PLY; export it again");
        for (const Element& element : elements_)
            for (const std::string_view axis : {"x", "y", "z"})
                if (element.name == "vertex" && std::ranges::count(element.properties, axis, &Property::name) == 0)
                    throw InputError(fmt::format("its vertices have no {}; export it again", axis));
    }

    /// Empty at the end of the file; not a number where a word is none.
    std::optional<double> next(const Type& type) {
        if (format_ == "ascii") {
            const std::string_view word = words_.next();
            return word.empty() ? std::nullopt : std::optional(parseNumber(word).value_or(std::nan("")));
        }
        if (body_.size() < type.size) return {};
        std::array<char, sizeof(double)> bytes{};
        body_.remove_prefix(body_.copy(bytes.data(), type.size));
        if (format_ == "binary_big_endian") std::reverse(bytes.begin(), bytes.begin() + type.size);
        return type.load(bytes.data());
    }

    void readRecord(const Element& element, size_t index) {
        auto take = [&](const Type& type) {
            if (const auto value = next(type)) return *value;
            throw InputError(fmt::format("ends inside {} {} of {}; export it again", excerpt(element.name), index + 1,
                                         element.count));
        };
        Vec3 point;
        for (const auto& [length, type, name] : element.properties) {
            const double count = length != nullptr ? take(*length) : 1;
            for (values_.clear(); double(values_.size()) < count;) values_.push_back(take(*type));
            if (length == nullptr && (name == "x" || name == "y" || name == "z"))
                point.SetCoord(name[0] - 'x' + 1, values_[0]);
            if (element.name == "face" && (name == "vertex_indices" || name == "vertex_index"))
                mesh_.addPolygon(values_);
        }
        if (element.name == "vertex") mesh_.addPoint(point);
    }

    PolygonMesh mesh_;
    std::string_view format_;
    std::vector<Element> elements_;
    std::string_view body_;
    Words words_{{}};
    std::vector<double> values_;
};

}  // namespace

bool isPly(std::string_view bytes) { return bytes.starts_with("ply\n") || bytes.starts_with("ply\r"); }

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
