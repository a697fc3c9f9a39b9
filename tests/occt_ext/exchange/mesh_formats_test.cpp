#include <gtest/gtest.h>

#include "core/geometry/errors.h"
#include "core/mesh/mesh_shape.h"
#include "occt_ext/exchange/exchange.h"
#include "tests/support/messages.h"
#include "tests/support/parts.h"
#include "tests/support/scratch.h"

namespace brepair::test {
namespace {

using Triangles = std::vector<std::array<int, 3>>;

Mesh read(const std::string& name, std::string_view bytes) {
    return meshOf(readModel(Scratch().write(name, bytes)).shape);
}

testing::AssertionResult isRefused(const std::string& name, std::string_view bytes, const std::string& cause) {
    return mentions(failureOf<InputError>([&] { read(name, bytes); }), cause);
}

TEST(MeshFormats, EachGivesBackWhatWasWritten) {
    const Scratch folder;
    const Mesh exact = tessellate(posed(box({0, 0, 0}, {1, 2, 3}), 1));
    for (const std::string name : {"a.off", "a.obj", "a.ply", "a.stl"}) {
        writeModel(shapeOf(exact), folder / name);
        const Mesh back = meshOf(readModel(folder / name).shape);
        const Mesh expected = name == "a.stl" ? inSinglePrecision(exact) : exact;
        ASSERT_EQ(back.triangleCount(), 12) << name;
        for (int h = 0; h < 36; ++h)
            EXPECT_EQ(distance(back.corner(h / 3, h % 3), expected.corner(h / 3, h % 3)), 0) << name;
    }
    EXPECT_THROW(writeModel(shapeOf({}), folder / "empty.stl"), OutputError);
}

TEST(MeshFormats, OffTakesCommentsColoursAndConcavePolygons) {
    const Mesh mesh = read("arrow.txt",
                           "# an arrowhead\r\nCOFF 4 1 0\r\n\r\n0 0 0 1 0 0 1\r\n2 1 0 1 0 0 1 # the notch\r\n"
                           "4 0 0 1 0 0 1\r\n2 3 0 1 0 0 1\r\n4 0 1 2 3 255 0 0\r\n");
    ASSERT_EQ(mesh.triangleCount(), 2);
    for (int t = 0; t < 2; ++t) EXPECT_DOUBLE_EQ(mesh.areaVector(t).Z(), 2);
}

TEST(MeshFormats, DamagedOffIsRefusedWithTheCause) {
    const std::string points = "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n";
    EXPECT_TRUE(isRefused("a.off", points, "ends after face 0 of 1"));
    EXPECT_TRUE(isRefused("a.off", points + "3 0 1 3\n", "face 1 names a vertex that the file lacks"));
    EXPECT_TRUE(isRefused("a.off", points + "3 0 1 -1\n", "face 1 names a vertex that the file lacks"));
    EXPECT_TRUE(isRefused("a.off", points + "3 0 1", "line 6: expected a corner"));
    EXPECT_TRUE(isRefused("a.off", points + "2 0 1\n", "fewer than three corners"));
    EXPECT_TRUE(isRefused("a.off", "OFF\n3 1 0\n0 nan 0\n", "line 3: expected a coordinate"));
    EXPECT_TRUE(isRefused("a.off", "OFF\n2000000000 1 0\n0 0 0\n", "ends after vertex 1 of 2000000000"));
    EXPECT_TRUE(isRefused("a.off", "OFF\n-3 1 0\n", "cannot hold -3 vertices"));
    EXPECT_TRUE(isRefused("a.off", "OFF\n0 0 0\n", "holds no faces"));
    EXPECT_TRUE(isRefused("a.off", "3 1 0\n", "is not OFF"));
}

TEST(MeshFormats, ObjTakesSlashesAndIndicesFromTheEnd) {
    const std::string points = "o part\nv 0 0 0\nv 1 0 0\nvn 0 0 1\nv 0 1 0\n";
    EXPECT_EQ(read("a.obj", points + "f 1//1 2/5/1 \\\n 3\nf -1 -2 -3\n").triangles, (Triangles{{0, 1, 2}, {2, 1, 0}}));
    EXPECT_TRUE(isRefused("a.obj", points + "f 0 1 2\n", "names a vertex that the file lacks"));
}

TEST(MeshFormats, PlyTakesTextAndEitherByteOrderAndPassesOverOtherProperties) {
    auto header = [](const std::string& format) {
        return "ply\nformat " + format +
               " 1.0\nelement vertex 3\nproperty uchar red\nproperty short x\nproperty short y\nproperty short z\n"
               "element face 1\nproperty list uchar uchar vertex_indices\nend_header\n";
    };
    const std::string big = {9, 0, 0, 0, 0, 0, 0, 9, 1, 2, 0, 0, 0, 0, 9, 0, 0, 0, 1, 0, 0, 3, 2, 0, 1};
    for (const std::string& bytes :
         {header("ascii") + "9 0 0 0\n9 258 0 0\n9 0 1 0\n3 2 0 1\n", header("binary_big_endian") + big}) {
        const Mesh mesh = read("a.ply", bytes);
        EXPECT_EQ(mesh.triangles, (Triangles{{2, 0, 1}}));
        EXPECT_EQ(mesh.points.at(1).X(), 258);
    }
    EXPECT_TRUE(isRefused("a.ply", header("binary_big_endian") + big.substr(0, 10), "ends inside vertex 2 of 3"));
    EXPECT_TRUE(isRefused("a.ply", header("ascii").substr(0, 40), "ends inside the PLY header"));
}

}  // namespace
}  // namespace brepair::test
