#include <fmt/format.h>

#include <cstring>

#include "tests/occt_ext/exchange/reading.h"

namespace brepair::test {
namespace {

TEST(MeshFormats, EachGivesBackWhatWasWritten) {
    const Scratch folder;
    const Mesh exact = tessellate(posed(box({0, 0, 0}, {1, 2, 3}), 1));
    for (const std::string name : {"a.off", "a.obj", "a.ply", "a.stl", "a.3MF"}) {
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
    const Mesh mesh = meshIn("arrow.txt",
                             "# an arrowhead\r\nCOFF 4 1 0\r\n\r\n0 0 0 1 0 0 1\r\n2 1 0 1 0 0 1 # the notch\r\n"
                             "4 0 0 1 0 0 1\r\n2 3 0 1 0 0 1\r\n4 0 1 2 3 255 0 0\r\n");
    ASSERT_EQ(mesh.triangleCount(), 2);
    for (int t = 0; t < 2; ++t) EXPECT_DOUBLE_EQ(mesh.areaVector(t).Z(), 2);
}

TEST(MeshFormats, DamagedOffIsRefusedWithTheCause) {
    const std::string points = "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n";
    EXPECT_TRUE(isRefused("a.off", points, "ends after face 0 of 1"));
    EXPECT_TRUE(isRefused("a.off", points + "3 0 1 3\n", "line 6: face 1 names a vertex that the file lacks"));
    EXPECT_TRUE(isRefused("a.off", points + "3 0 1 -1\n", "face 1 names a vertex that the file lacks"));
    EXPECT_TRUE(isRefused("a.off", points + "3 0 1", "line 6: expected a corner"));
    EXPECT_TRUE(isRefused("a.off", points + "2 0 1\n", "fewer than three corners"));
    EXPECT_TRUE(isRefused("a.off", "OFF\n3 1 0\n0 nan 0\n", "line 3: expected a coordinate"));
    EXPECT_TRUE(isRefused("a.off", "OFF\n20000000 1 0\n0 0 0\n", "ends after vertex 1 of 20000000"));
    EXPECT_TRUE(isRefused("a.off", "OFF\n-3 1 0\n", "cannot hold -3 vertices"));
    EXPECT_TRUE(isRefused("a.off", "OFF\n0 0 0\n", "holds no faces"));
    EXPECT_TRUE(isRefused("a.off", "3 1 0\n", "is not OFF"));
}

TEST(MeshFormats, ObjTakesSlashesAndIndicesFromTheEnd) {
    const std::string points = "o part\nv 0 0 0\nv 1 0 0\nvn 0 0 1\nv 0 1 0\n";
    EXPECT_EQ(meshIn("a.obj", points + "f 1//1 2/5/1 \\\n 3\nf -1 -2 -3\n").triangles,
              (Triangles{{0, 1, 2}, {2, 1, 0}}));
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
        const Mesh mesh = meshIn("a.ply", bytes);
        EXPECT_EQ(mesh.triangles, (Triangles{{2, 0, 1}}));
        EXPECT_EQ(mesh.points.at(1).X(), 258);
    }
    EXPECT_TRUE(isRefused("a.ply", header("binary_big_endian") + big.substr(0, 10), "ends inside vertex 2 of 3"));
    EXPECT_TRUE(isRefused("a.ply", header("ascii").substr(0, 40), "ends inside the PLY header"));
}

TEST(Obj, NeedsNoMaterialFileAndKeepsItsObjects) {
    const Model model =
        modelIn("a.obj",
                "mtllib C:\\gone\\\nv 0 0 0 1 0 0\nv 1 0 0 1\nv 0 \\\r\n1\\\n0\nvt 0 0\no Lid #2\ng top\n"
                "usemtl steel\ns off\nf 1/1 2/1 3/1\ng side\nf 3 2 1\no empty\no Base\nf 2 3 1");
    EXPECT_EQ(meshOf(model.shape).triangles, (Triangles{{0, 1, 2}, {2, 1, 0}, {1, 2, 0}}));
    EXPECT_EQ(meshOf(model.shape).points[2].Y(), 1);
    EXPECT_EQ(model.warnings, Texts{});
    EXPECT_EQ(partsOf(model), (Texts{"Lid #2", "Base"}));
    EXPECT_EQ(model.parts[1].firstTriangle, 2);
}

TEST(Obj, WhatIsLeftOutIsSaid) {
    const std::string text = objText(brick());
    EXPECT_TRUE(warns(modelIn("a.obj", text + "l 1 2\np 3\n"), "2 lines and points"));
    EXPECT_TRUE(warns(modelIn("a.obj", text + "f 1 2\n"), "line 21: face 13 has fewer than three corners"));
    EXPECT_TRUE(warns(modelIn("a.obj", text + "cstype bspline\n"), "free-form"));
    EXPECT_TRUE(warns(modelIn("a.obj", text + "g1 2 3\n"), "line 21: 'g1' is no statement"));
}

TEST(Obj, DamageIsRefusedWithItsLine) {
    const std::string text = objText(brick());
    EXPECT_TRUE(isRefused("a.obj", text + "f 1 2 9\nf 1 2 3\n", "line 21: face 13 names a vertex that the file lacks"));
    EXPECT_TRUE(isRefused("a.obj", text + "f 1 2 -9\n", "line 21: face 13 names a vertex"));
    EXPECT_TRUE(isRefused("a.obj", text + "v 1 NaN 0\n", "line 21: expected a coordinate but found 'NaN'"));
    EXPECT_TRUE(isRefused("a.obj", text + "f 1 2", "ends inside the face at line 21"));
    EXPECT_TRUE(isRefused("a.obj", "Dear colleague,\n", "is not OBJ"));
}

TEST(MeshFormats, APolygonOfAnyShapeIsCoveredOnce) {
    // A comb, whose teeth a fan from any corner would cross; the longer is past what one programme solves.
    for (const int teeth : {3, 100}) {
        std::string text = fmt::format("v {} -1 0\n", 2 * teeth - 1);
        std::string face = "f 1";
        for (int i = 0; i < 4 * teeth - 2; ++i) {
            text += fmt::format("v {} {} 0\n", 2 * teeth - 1 - (i + 1) / 2, i % 4 < 2 ? 5 : 0);
            face += fmt::format(" {}", i + 2);
        }
        const Mesh mesh = meshIn("a.obj", fmt::format("{}v 0 -1 0\n{} -1\n", text, face));
        double area = 0;
        for (int t = 0; t < mesh.triangleCount(); ++t) area += norm(mesh.areaVector(t));
        EXPECT_EQ(mesh.triangleCount(), 4 * teeth - 2);
        EXPECT_NEAR(area, 7 * teeth - 1, 1e-9);
    }
}

template <class Number>
void expectPlyOf(const std::string& type) {
    for (const bool big : {false, true}) {
        std::string bytes = fmt::format(
            "ply\r\nformat binary_{1}_endian 1.0\r\nelement material 1\r\nproperty list {0} {0} shine\r\n"
            "element vertex 3\r\nproperty {0} z\r\nproperty {0} x\r\nproperty {0} quality\r\nproperty {0} y\r\n"
            "element face 1\r\nproperty list {0} {0} vertex_index\r\nproperty list {0} {0} texcoord\r\nend_header\r\n",
            type, big ? "big" : "little");
        for (const int value : {1, 7, 0, 0, 9, 0, 0, 10, 9, 0, 100, 0, 9, 13, 3, 2, 0, 1, 2, 5, 5}) {
            const auto number = Number(value);
            std::string own(sizeof number, '\0');
            std::memcpy(own.data(), &number, sizeof number);
            if (big) std::ranges::reverse(own);
            bytes += own;
        }
        const Model model = modelIn("a.ply", bytes);
        EXPECT_EQ(meshOf(model.shape).triangles, (Triangles{{2, 0, 1}})) << type;
        EXPECT_EQ(distance(boxOf(meshOf(model.shape)).high, {10, 13, 100}), 0) << type;
        EXPECT_EQ(model.warnings, Texts{});
    }
}

TEST(Ply, TakesEveryTypeOfNumberInBothByteOrders) {
    for (const char* type : {"char", "int8"}) expectPlyOf<int8_t>(type);
    for (const char* type : {"uchar", "uint8"}) expectPlyOf<uint8_t>(type);
    for (const char* type : {"short", "int16"}) expectPlyOf<int16_t>(type);
    for (const char* type : {"ushort", "uint16"}) expectPlyOf<uint16_t>(type);
    for (const char* type : {"int", "int32"}) expectPlyOf<int32_t>(type);
    for (const char* type : {"uint", "uint32"}) expectPlyOf<uint32_t>(type);
    for (const char* type : {"float", "float32"}) expectPlyOf<float>(type);
    for (const char* type : {"double", "float64"}) expectPlyOf<double>(type);
    expectPlyOf<int64_t>("int64");
    expectPlyOf<uint64_t>("uint64");
}

TEST(Ply, TakesTriangleStrips) {
    const std::string points = replaced(plyText({brick().points}), "face 0", "tristrips 1");
    EXPECT_EQ(meshIn("a.ply", points + "8 0 1 2 3 -1 4 5 6\n").triangles, (Triangles{{0, 1, 2}, {2, 1, 3}, {4, 5, 6}}));
}

TEST(Ply, DamageIsRefusedWithItsRecord) {
    Mesh mesh = brick();
    EXPECT_TRUE(warns(modelIn("a.ply", plyText(mesh) + "3 0 1 2\n"), "goes on after the last record"));
    EXPECT_TRUE(isRefused("a.ply", replaced(plyText(mesh), "vertex_indices", "corners"), "no list 'vertex_indices'"));
    mesh.triangles[4][1] = 8;
    EXPECT_TRUE(isRefused("a.ply", plyText(mesh), "face 5 names a vertex that the file lacks"));
    mesh.points[2].SetY(std::nan(""));
    EXPECT_TRUE(isRefused("a.ply", plyText(mesh), "vertex 3 has a coordinate that is not a usable number"));
}

}  // namespace
}  // namespace brepair::test
