#include <gtest/gtest.h>

#include <cstring>

#include "core/geometry/errors.h"
#include "core/mesh/mesh_shape.h"
#include "occt_ext/exchange/exchange.h"
#include "tests/support/messages.h"
#include "tests/support/model_text.h"
#include "tests/support/parts.h"
#include "tests/support/scratch.h"
#include "tests/support/stl_text.h"

namespace brepair::test {
namespace {

Mesh block() { return tessellate(box({-1.5, 0, 0}, {10.25, 20, 30})); }

Model read(const std::string& bytes, const std::string& name = "part.stl", const ReadOptions& options = {}) {
    return readModel(Scratch().write(name, bytes), options);
}

std::string refusalOf(const std::string& bytes, const std::string& name = "part.stl") {
    return failureOf<InputError>([&] { read(bytes, name); });
}

/// Expects the block, corner for corner, and so many warnings.
void expectBlock(const std::string& bytes, size_t warnings = 0, const std::string& name = "part.stl") {
    const Model model = read(bytes, name);
    const Mesh mesh = meshOf(model.shape);
    const Mesh truth = block();
    EXPECT_EQ(model.format, "STL");
    EXPECT_EQ(model.warnings.size(), warnings);
    EXPECT_EQ(mesh.pointCount(), 8);
    ASSERT_EQ(mesh.triangleCount(), 12);
    for (int h = 0; h < 36; ++h) EXPECT_EQ(distance(mesh.points[mesh.from(h)], truth.points[truth.from(h)]), 0);
}

template <class Number>
std::string patched(std::string bytes, size_t offset, Number value) {
    std::memcpy(bytes.data() + offset, &value, sizeof value);
    return bytes;
}

std::string withCount(std::uint32_t count) { return patched(binaryStl(block()), 80, count); }

TEST(BinaryStl, IsReadInOrderWithEqualCornersJoined) { expectBlock(binaryStl(block())); }

TEST(BinaryStl, HeaderMayBeginWithSolid) {
    expectBlock(binaryStl(block()).replace(0, 11, "solid part\n"));
    expectBlock(withCount(0).replace(0, 11, "solid part\n"), 1);
}

TEST(BinaryStl, HeaderMayBeAnyText) {
    for (const std::string& header : {utf16Of("solid part"), std::string("OFF"), std::string("v 1 2 3\n")}) {
        expectBlock(binaryStl(block()).replace(0, header.size(), header));
        expectBlock(withCount(0).replace(0, header.size(), header), 1);
    }
}

TEST(BinaryStl, AWrongCountGivesAWarning) {
    for (const std::uint32_t count : {0U, 5U, 13U, 0xFFFFFFFFU}) expectBlock(withCount(count), 1);
}

TEST(BinaryStl, TrailingBytesAreNotTriangles) {
    for (const std::string& tail :
         {std::string("\n"), std::string(100, '\0'), std::string(150, 'x'), std::string(50, ' ')})
        expectBlock(binaryStl(block()) + tail, 1);
}

TEST(BinaryStl, NormalsAreIgnored) { expectBlock(patched(binaryStl(block()), 84, std::nanf(""))); }

TEST(BinaryStl, ACutOffFileSaysWhere) {
    const std::string bytes = binaryStl(block());
    EXPECT_TRUE(mentions(refusalOf(bytes.substr(0, 84 + 50 * 7 + 9)), "part.stl: ends inside triangle 8 of 12"));
    EXPECT_TRUE(mentions(refusalOf(bytes.substr(0, 84 + 50 * 7)), "ends after triangle 7 of 12"));
    EXPECT_TRUE(mentions(refusalOf(bytes.substr(0, 83)), "ends inside the STL header"));
    for (size_t size = 0; size < bytes.size(); size += 7) EXPECT_THROW(read(bytes.substr(0, size)), InputError) << size;
}

TEST(BinaryStl, ACoordinateMustBeANumber) {
    EXPECT_TRUE(mentions(refusalOf(patched(binaryStl(block()), 84 + 2 * 50 + 16, std::nanf(""))), "triangle 3 has"));
}

TEST(BinaryStl, ASoupOfLooseTrianglesKeepsEveryCorner) {
    Mesh soup;
    for (int t = 0; t < 500; ++t) {
        soup.points.insert(soup.points.end(), {Vec3(t, 0, 0), Vec3(t, 1, 0), Vec3(t, 0, 1)});
        soup.triangles.push_back({3 * t, 3 * t + 1, 3 * t + 2});
    }
    EXPECT_EQ(meshOf(read(binaryStl(soup)).shape).triangles, soup.triangles);
}

TEST(AsciiStl, TakesAnyWayOfWritingNumbers) {
    for (const char* format : {"{:.9e}", "{:+.6E}", "{:g}", "{:.4f}"}) expectBlock(asciiStl(block(), format));
    expectBlock(replaced(asciiStl(block()), ".", ","));
}

TEST(AsciiStl, TakesAnyLineEndingAndLetterCase) {
    for (const char* ending : {"\r\n", "\r", " "}) expectBlock(replaced(asciiStl(block()), "\n", ending));
    std::string upper = asciiStl(block());
    std::ranges::transform(upper, upper.begin(), [](char c) { return char(std::toupper(c)); });
    expectBlock(upper);
}

TEST(AsciiStl, TakesByteOrderMarksAndUtf16) {
    const std::string text = asciiStl(block());
    expectBlock("\xEF\xBB\xBF" + text);
    std::string little;
    std::string big;
    for (const char c : text) {
        little += {c, '\0'};
        big += {'\0', c};
    }
    for (const std::string& wide : {"\xFF\xFE" + little, "\xFE\xFF" + big, little, big}) expectBlock(wide);
}

TEST(AsciiStl, TakesAnyName) {
    for (const char* name : {"", " Tr\xE4ger \xFC", " facet of a solid"})
        expectBlock(replaced(asciiStl(block()), " part", name));
}

TEST(AsciiStl, SeveralSolidsMakeOneMesh) {
    expectBlock(replaced(asciiStl(block()), "endfacet\n  facet", "endfacet\nendsolid a\nsolid b\n  facet"));
}

TEST(AsciiStl, AMissingEndOrStrayTextGivesAWarning) {
    expectBlock(replaced(asciiStl(block()), "endsolid part\n", ""), 1);
    expectBlock(asciiStl(block()) + "exported on Monday", 1);
    expectBlock(asciiStl(block()) + std::string(9, '\0'));
}

TEST(AsciiStl, NormalsAreIgnored) {
    const std::string text = asciiStl(block(), "{:g}");
    const size_t start = text.find("normal");
    for (const char* normal : {"normal nan -1.#IND00 1.#QNAN", "normal", ""})
        expectBlock(std::string(text).replace(start, text.find('\n', start) - start, normal));
}

TEST(AsciiStl, AFaultNamesItsLine) {
    const std::string start = "solid\r\nfacet normal 0 0 1\r\nouter loop\r\nvertex 0 0 0\r\n";
    EXPECT_TRUE(mentions(refusalOf(start + "vertex 1 nan 0\r\n"), "line 5: expected a coordinate but found 'nan'"));
    EXPECT_TRUE(mentions(refusalOf(start + "endloop\r\n"), "line 5: expected 'vertex' but found 'endloop'"));
    EXPECT_TRUE(mentions(refusalOf(start + "vertex 1 0"), "ends inside triangle 1, at line 5"));
}

TEST(Stl, PrecisionFollowsTheDigitsOfTheFile) {
    const Mesh mesh = tessellate(cylinder({0, 0, 0}, {0, 0, 30}, 7));
    EXPECT_DOUBLE_EQ(read(binaryStl(mesh)).precision, std::ldexp(1, -20));
    EXPECT_DOUBLE_EQ(read(asciiStl(mesh, "{:.6e}")).precision, 5e-6);
    EXPECT_DOUBLE_EQ(read(asciiStl(mesh, "{:g}")).precision, 5e-5);
    EXPECT_DOUBLE_EQ(read(asciiStl(mesh, "{:.3f}")).precision, 5e-4);
}

TEST(Stl, IsScaledByTheUnitGiven) {
    for (const std::string& bytes : {binaryStl(block()), asciiStl(block())})
        EXPECT_DOUBLE_EQ(boxOf(meshOf(read(bytes, "part.stl", {25.4}).shape)).high.Z(), 762);
}

TEST(ReadModel, ContentComesBeforeExtension) {
    expectBlock(binaryStl(block()), 0, "part.step");
    expectBlock(asciiStl(block()), 0, "кронштейн 1");
    expectBlock(withCount(0), 1, "PART.STL");
}

TEST(ReadModel, NamesWhatAFileIsInstead) {
    EXPECT_TRUE(mentions(refusalOf(""), "is empty"));
    EXPECT_TRUE(mentions(refusalOf("\n<!DOCTYPE html><html></html>"), "web page"));
    EXPECT_TRUE(mentions(refusalOf("version https://git-lfs.github.com/spec/v1\nsize 12\n"), "Git LFS pointer"));
    EXPECT_TRUE(mentions(refusalOf("Dear colleague,"), "is not STL"));
    EXPECT_TRUE(mentions(refusalOf("Dear colleague,", "letter.txt"), "not in a format that brepair reads"));
    EXPECT_TRUE(mentions(refusalOf("solid a\nendsolid a\n"), "holds no triangles"));
    EXPECT_TRUE(mentions(refusalOf(binaryStl({})), "holds no triangles"));
    const Scratch folder;
    EXPECT_TRUE(mentions(failureOf<InputError>([&] { readModel(folder / "gone.stl"); }), "gone.stl: no such file"));
    EXPECT_TRUE(mentions(failureOf<InputError>([&] { readModel(folder.path()); }), "is a folder"));
}

TEST(Stl, ReadsALongBinaryFileInOrderAndNamesItsFirstBadTriangle) {
    const Mesh ball = inSinglePrecision(tessellate(sphere({0, 0, 0}, 10), 0.003));
    ASSERT_GT(ball.triangleCount(), 10000);
    std::string bytes = binaryStl(ball);
    const Mesh mesh = meshOf(read(bytes).shape);
    ASSERT_EQ(mesh.triangleCount(), ball.triangleCount());
    EXPECT_EQ(mesh.pointCount(), ball.pointCount());
    for (int h = 0; h < 3 * ball.triangleCount(); ++h)
        ASSERT_EQ(distance(mesh.points[mesh.from(h)], ball.points[ball.from(h)]), 0) << h;

    const float notANumber = NAN;
    for (const int record : {5000, 9000}) std::memcpy(&bytes[84 + 50 * record + 12], &notANumber, sizeof notANumber);
    EXPECT_TRUE(mentions(refusalOf(bytes), "triangle 5001 has a coordinate"));
}

}  // namespace
}  // namespace brepair::test
