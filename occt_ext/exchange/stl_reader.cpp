#include "occt_ext/exchange/stl_reader.h"

#include <fmt/format.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <bit>
#include <charconv>
#include <cstring>
#include <utility>

#include "core/geometry/errors.h"
#include "core/mesh/mesh_shape.h"
#include "occt_ext/exchange/names.h"
#include "occt_ext/exchange/text.h"
#include "occt_ext/exchange/triangle_soup.h"

namespace brepair {
namespace {

static_assert(std::endian::native == std::endian::little, "binary STL is read in the machine's byte order");

constexpr size_t headerSize = 84;
constexpr size_t recordSize = 50;
/// Enough of a file to hold the header and several triangles, in either form.
constexpr size_t sampleSize = 1024;

size_t statedCount(std::string_view bytes) {
    std::uint32_t count = 0;
    std::memcpy(&count, bytes.data() + headerSize - sizeof count, sizeof count);
    return count;
}

bool hasBinaryLength(std::string_view bytes) {
    return bytes.size() >= headerSize && bytes.size() == headerSize + recordSize * statedCount(bytes);
}

/// Binary STL has a zero byte in its count, or failing that in its first attribute; text has none but as padding.
bool isText(std::string_view bytes) {
    const std::string_view sample = bytes.substr(0, sampleSize);
    const size_t zero = sample.find('\0');
    if (zero == std::string_view::npos) return true;
    Words words(sample);
    for (auto word = words.next(); !word.empty(); word = words.next())
        if (isKeyword(word, "endfacet")) return true;
    return false;
}

bool isAsciiStl(std::string_view bytes) {
    const std::string_view first = Words(withoutByteOrderMark(bytes.substr(0, sampleSize))).next();
    return (isKeyword(first.substr(0, 5), "solid") || isKeyword(first, "facet")) && isText(bytes);
}

double largestCoordinate(const Mesh& mesh) {
    double largest = 0;
    for (const Vec3& p : mesh.points) largest = std::max({largest, std::abs(p.X()), std::abs(p.Y()), std::abs(p.Z())});
    return largest;
}

Model modelOf(const TriangleSoup& soup) {
    if (soup.mesh().triangles.empty()) throw InputError("holds no triangles; export it again");
    return {.shape = shapeOf(soup.mesh())};
}

std::array<Vec3, 3> cornersOfRecord(std::string_view bytes, size_t record) {
    std::array<float, 9> c{};
    std::memcpy(c.data(), bytes.data() + headerSize + record * recordSize + 3 * sizeof(float), sizeof c);
    return {Vec3(c[0], c[1], c[2]), Vec3(c[3], c[4], c[5]), Vec3(c[6], c[7], c[8])};
}

/// Tells triangles that the count leaves out from padding or a comment: they lie about the counted ones.
bool areTriangles(std::string_view bytes, size_t counted, size_t records) {
    Box box;
    for (size_t t = 0; t < counted; ++t)
        for (const Vec3& corner : cornersOfRecord(bytes, t)) box.add(corner);
    constexpr double reach = 1000;  // in diagonals; text read as floats strays by many more orders of magnitude
    bool anyHasArea = false;
    for (size_t t = counted; t < records; ++t) {
        const auto [a, b, c] = cornersOfRecord(bytes, t);
        const bool isNear = norm(a - box.centre()) + norm(b - a) + norm(c - a) <= reach * box.diagonal();
        if (!isNear) return false;
        anyHasArea = anyHasArea || norm(cross(b - a, c - a)) > 0;
    }
    return anyHasArea;
}

size_t triangleCount(std::string_view bytes, const ReadLimits& limits) {
    if (bytes.size() < headerSize) throw InputError("ends inside the STL header; export it again");
    const size_t stated = statedCount(bytes);
    const size_t records = (bytes.size() - headerSize) / recordSize;
    const bool endsOnRecord = (bytes.size() - headerSize) % recordSize == 0;
    if (!endsOnRecord && stated > records)
        throw InputError(fmt::format("ends inside triangle {} of {}; export it again", records + 1, stated));
    if (!endsOnRecord && stated == 0 && records > 0)
        throw InputError(fmt::format("ends inside triangle {}; export it again", records + 1));
    limits.checkTriangles(double(std::min(stated, records)));
    const size_t count = stated == 0 || stated >= records || areTriangles(bytes, stated, records) ? records : stated;
    limits.checkTriangles(double(count));
    return count;
}

/// The sum of the area vectors of a closed surface is zero, and that of most parts of one is not.
bool looksWhole(const Mesh& mesh) {
    Vec3 sum;
    double area = 0;
    for (int t = 0; t < mesh.triangleCount(); ++t) {
        sum += mesh.areaVector(t);
        area += norm(mesh.areaVector(t));
    }
    constexpr double rounding = 1e-6;  // of single precision, with room for its summing
    return norm(sum) <= rounding * area;
}

/// Most corners are repeats of a recent one. So runs of records are welded on their own, in parallel and within the
/// cache, and only the points that are left go into the large table.
TriangleSoup soupOfRecords(std::string_view bytes, size_t count, double unit) {
    constexpr size_t runLength = 4096;
    struct Run {
        TriangleSoup soup{runLength};
        size_t end = 0;  ///< The record after it.
        bool endsAtFault = false;
    };
    auto read = [&](size_t first) {
        Run run;
        for (run.end = first; run.end < std::min(count, first + runLength); ++run.end) {
            const auto [a, b, c] = cornersOfRecord(bytes, run.end);
            run.endsAtFault = !std::isfinite(dot(a, a) + dot(b, b) + dot(c, c));
            if (run.endsAtFault) break;
            run.soup.add(a * unit, b * unit, c * unit);
        }
        return run;
    };
    TriangleSoup soup(count);
    // An exception that left the pipeline would leak the runs in it.
    std::atomic<size_t> firstFault = count;
    auto gather = [&](const Run& run) {
        if (run.endsAtFault && firstFault == count) firstFault = run.end;
        if (firstFault == count) soup.add(run.soup.mesh());
    };
    size_t next = 0;
    auto take = [&](tbb::flow_control& control) {
        if (next >= firstFault) control.stop();
        return std::exchange(next, next + runLength);
    };
    if (count <= runLength) {
        gather(read(0));
    } else {
        tbb::parallel_pipeline(2 * size_t(tbb::this_task_arena::max_concurrency()),
                               tbb::make_filter<void, size_t>(tbb::filter_mode::serial_in_order, take) &
                                   tbb::make_filter<size_t, Run>(tbb::filter_mode::parallel, read) &
                                   tbb::make_filter<Run, void>(tbb::filter_mode::serial_in_order, gather));
    }
    if (firstFault < count)
        throw InputError(
            fmt::format("triangle {} has a coordinate that is not a number; export it again", firstFault + 1));
    return soup;
}

Model readBinary(const Source& source) {
    const std::string_view bytes = source.bytes;
    const double unit = source.unit;
    const size_t count = triangleCount(bytes, source.limits);
    const size_t stated = statedCount(bytes);
    const TriangleSoup soup = soupOfRecords(bytes, count, unit);
    if (stated > count && (count == 0 || !looksWhole(soup.mesh())))
        throw InputError(fmt::format("ends after triangle {} of {}; export it again", count, stated));

    Model model = modelOf(soup);
    if (stated != count)
        model.warnings.push_back(fmt::format("the header counts {} triangles but the file holds {}", stated, count));
    if (const size_t stray = bytes.size() - headerSize - count * recordSize; stray > 0)
        model.warnings.push_back(fmt::format("{} bytes after the last triangle were ignored", stray));
    const auto largest = float(largestCoordinate(soup.mesh()) / unit);
    model.precision = unit * (std::nextafter(largest, HUGE_VALF) - largest) / 2;
    return model;
}

/// Learns how finely a text file writes numbers: to so many significant digits, or to so many decimals.
class Digits {
public:
    void see(std::string_view number) {
        int significant = 0;
        int decimals = 0;
        bool pastPoint = false;
        size_t i = 0;
        for (; i < number.size() && number[i] != 'e' && number[i] != 'E'; ++i) {
            if (number[i] == '.' || number[i] == ',') pastPoint = true;
            if (number[i] < '0' || number[i] > '9') continue;
            if (significant > 0 || number[i] != '0') ++significant;
            if (pastPoint) ++decimals;
        }
        short exponent = 0;
        // A positive exponent, whose '+' this does not take, never gives the most decimals that matter.
        if (i < number.size()) std::from_chars(number.data() + i + 1, number.data() + number.size(), exponent);
        significant_ = std::max(significant_, significant);
        decimals_ = std::max(decimals_, decimals - exponent);
    }

    double roundingAt(double magnitude) const {
        const double leadingPlace = magnitude > 0 ? std::floor(std::log10(magnitude)) : 0;
        return std::pow(10.0, std::max<double>(-decimals_, leadingPlace + 1 - significant_)) / 2;
    }

private:
    // No exporter is coarser than these; a file that shows less has only dropped its trailing zeros.
    int significant_ = 4;
    int decimals_ = 3;
};

class AsciiReader {
public:
    explicit AsciiReader(const Source& source)
        : words_(withoutByteOrderMark(source.bytes)),
          unit_(source.unit),
          limits_(source.limits),
          soup_(std::min(source.bytes.size() / typicalFacetSize, mostReserved)) {}

    Model read() {
        bool insideSolid = false;
        size_t strayWords = 0;
        for (auto word = words_.next(); !word.empty(); word = words_.next()) {
            word = withoutByteOrderMark(word);
            if (isKeyword(word, "facet")) {
                readFacet();
                insideSolid = true;
            } else if (isKeyword(word.substr(0, 5), "solid")) {
                insideSolid = true;
                parts_.push_back({nameInText(skipName()), soup_.mesh().triangleCount()});
            } else if (isKeyword(word.substr(0, 3), "end") && !isKeyword(word, "endfacet")) {
                insideSolid = false;
                skipName();
            } else if (isKeyword(word, "color")) {
                skipName();
            } else if (!insideSolid) {
                ++strayWords;
            } else {
                fail("'facet'", word);
            }
        }
        Model model = modelOf(soup_);
        model.parts = std::move(parts_);
        if (insideSolid) model.warnings.emplace_back("there is no 'endsolid', so the file may be cut off");
        if (strayWords > 0) model.warnings.emplace_back("text after 'endsolid' was ignored");
        model.precision = unit_ * digits_.roundingAt(largestCoordinate(soup_.mesh()) / unit_);
        return model;
    }

private:
    static constexpr size_t typicalFacetSize = 250;
    /// The length of a text does not prove that it holds triangles.
    static constexpr size_t mostReserved = 1 << 20;

    /// A name runs to the end of its line, unless the whole file is on one.
    std::string_view skipName() {
        const std::string_view start = words_.rest();
        while (!words_.atLineEnd()) {
            Words ahead = words_;
            if (isKeyword(ahead.next(), "facet") && isKeyword(ahead.next(), "normal")) break;
            words_.next();
        }
        return start.substr(0, start.size() - words_.rest().size());
    }

    void readFacet() {
        // Exporters write all sorts in place of a normal, or nothing: "normal" and three words at most.
        auto word = words_.next();
        for (int skipped = 0; skipped < 4 && !isKeyword(word, "outer"); ++skipped) word = words_.next();
        if (!isKeyword(word, "outer")) fail("'outer loop'", word);
        expect("loop");
        std::array<Vec3, 3> corners;
        for (Vec3& corner : corners) {
            expect("vertex");
            for (int axis = 1; axis <= 3; ++axis) corner.SetCoord(axis, readCoordinate());
        }
        expect("endloop");
        expect("endfacet");
        limits_.checkTriangles(soup_.mesh().triangleCount() + 1);
        soup_.add(corners[0], corners[1], corners[2]);
    }

    double readCoordinate() {
        const auto word = words_.next();
        const auto value = parseNumber(word);
        if (!value || std::abs(*value) > std::numeric_limits<float>::max()) fail("a coordinate", word);
        digits_.see(word);
        return *value * unit_;
    }

    void expect(std::string_view keyword) {
        if (const auto word = words_.next(); !isKeyword(word, keyword)) fail(fmt::format("'{}'", keyword), word);
    }

    [[noreturn]] void fail(std::string_view expected, std::string_view found) const {
        if (words_.atEnd())
            throw InputError(fmt::format("ends inside triangle {}, at line {}; export it again",
                                         soup_.mesh().triangleCount() + 1, words_.line()));
        throw InputError(fmt::format("line {}: expected {} but found '{}'; export it again", words_.line(), expected,
                                     excerpt(found)));
    }

    Words words_;
    double unit_;
    ReadLimits limits_;
    TriangleSoup soup_;
    Digits digits_;
    std::vector<MeshPart> parts_;
};

}  // namespace

bool isStl(std::string_view bytes) { return hasBinaryLength(bytes) || isAsciiStl(bytes); }

Model readStl(const Source& source) {
    const std::string_view bytes = source.bytes;
    if (hasBinaryLength(bytes)) return readBinary(source);
    if (isAsciiStl(bytes)) return AsciiReader(source).read();
    if (isText(bytes)) throw InputError("is not STL: it is neither binary STL nor text that begins with 'solid'");
    return readBinary(source);
}

}  // namespace brepair
