#include <fmt/format.h>

#include <sstream>

#include "occt_ext/exchange/units.h"
#include "tests/occt_ext/exchange/reading.h"

namespace brepair::test {
namespace {

constexpr std::array<std::array<int, 4>, 6> cubeFaces{
    {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}}};

std::string cubeCorner(int index, int code = 10) {
    return fmt::format(" {} {} {} {} {} {} ", code, index % 2, code + 10, index / 2 % 2, code + 20, index / 4);
}

std::string polyface() {
    std::string words = " 0 POLYLINE 66 1 70 64 71 8 72 6 ";
    for (int v = 0; v < 8; ++v) words += "0 VERTEX" + cubeCorner(v) + "70 192 ";
    for (const auto [a, b, c, d] : cubeFaces)
        words += fmt::format("0 VERTEX 10 0 20 0 30 0 70 128 71 {} 72 {} 73 {} 74 {} ", a + 1, -b - 1, c + 1, d + 1);
    return words + "0 SEQEND ";
}

testing::AssertionResult isUnitCube(const std::string& bytes) {
    const Mesh mesh = meshIn("a.dxf", bytes);
    if (mesh.pointCount() != 8 || mesh.triangleCount() != 12) return testing::AssertionFailure() << "wrong counts";
    return fills(mesh, 1, {0, 0, 0}, {1, 1, 1});
}

std::string block(const std::string& name, const std::string& entities, const std::string& base = "") {
    return fmt::format(" 0 BLOCK 2 {} {} {} 0 ENDBLK ", name, base, entities);
}

TEST(Dxf, TakesQuadrilateralFaces) {
    std::string words;
    for (const auto& face : cubeFaces) {
        words += " 0 3DFACE 999 remark ";
        for (int k = 3; k >= 0; --k) words += cubeCorner(face[k], 10 + k);
    }
    EXPECT_TRUE(isUnitCube(dxfText(words)));
}

TEST(Dxf, TakesAPolyfaceMeshWithHiddenEdges) { EXPECT_TRUE(isUnitCube(dxfText(polyface()))); }

TEST(Dxf, TakesAMeshEntity) {
    std::string words = "0 MESH 100 AcDbEntity 92 0 100 AcDbSubDMesh 71 2 72 0 91 0 92 8";
    for (int v = 0; v < 8; ++v) words += cubeCorner(v);
    words += "93 30";
    for (const auto& face : cubeFaces) words += fmt::format(" 90 4 90 {}", fmt::join(face, " 90 "));
    EXPECT_TRUE(isUnitCube(dxfText(words + " 94 1 90 0 90 1 95 0")));
}

TEST(Dxf, TakesAPolygonMeshThatWrapsRound) {
    std::string words = "0 POLYLINE 70 48 71 2 72 4 ";
    for (const int v : {0, 1, 3, 2, 4, 5, 7, 6}) words += "0 VERTEX 70 64" + cubeCorner(v);
    const Mesh tube = meshIn("a.dxf", dxfText(words + "0 SEQEND"));
    ASSERT_EQ(tube.triangleCount(), 8);
    for (int t = 0; t < 8; ++t) EXPECT_EQ(norm(across(tube.areaVector(t), {0, 0, 1})), 0.5);
}

TEST(Dxf, TakesBinaryOfEitherAge) {
    for (const size_t codeSize : {1, 2}) {
        std::string bytes("AutoCAD Binary DXF\r\n\x1A\0", 22);
        auto append = [&](auto value) { bytes.append(reinterpret_cast<const char*>(&value), sizeof value); };
        std::istringstream groups(dxfText(polyface()));
        int16_t code = 0;
        for (std::string value; groups >> code >> value;) {
            bytes.append(reinterpret_cast<const char*>(&code), codeSize);
            if (code < 10)
                bytes.append(value).push_back('\0');
            else
                code < 60 ? append(std::stod(value)) : append(int16_t(std::stoi(value)));
        }
        EXPECT_TRUE(isUnitCube(bytes));
        EXPECT_TRUE(isRefused("a.dxf", bytes.substr(0, 300), "the file ends inside"));
    }
}

TEST(Dxf, TakesItsUnitFromTheHeader) {
    for (const auto& [code, unit] : {std::pair("1", 25.4), std::pair("6", 1000.0), std::pair("0", 1.0)})
        EXPECT_EQ(boxOf(meshIn("a.dxf", dxfText(polyface(), "", std::string("9 $INSUNITS 70 ") + code))).high.X(),
                  unit);
}

TEST(Dxf, TheUsersUnitOverrulesThatOfTheHeaderWhichMayBeADefault) {
    const std::string bytes = dxfText(dxfFaces(tessellate(box({0, 0, 0}, {20, 2, 4}))), "", "9 $INSUNITS 70 6");
    EXPECT_EQ(boxOf(meshIn("a.dxf", bytes, {.unit = 1})).high.X(), 20);
    EXPECT_TRUE(mentions(unitHint(modelIn("a.dxf", bytes), {}, "say so").value_or(""), "20 mm in millimetres"));
}

TEST(Dxf, LeavesOutWhatIsNotShownAndSaysSo) {
    const std::string layers = dxfGroups(
        "0 SECTION 2 TABLES 0 TABLE 2 LAYER 0 LAYER 2 Ice 70 1 62 7 0 LAYER 2 Dark 70 0 62 -7 "
        "0 LAYER 2 Lit 70 0 62 7 0 ENDTAB 0 ENDSEC");
    auto copy = [](const std::string& groups) { return " 0 INSERT 2 Cube " + groups; };
    const std::string hidden = copy("8 ICE 10 2") + copy("8 Dark 10 4") + copy("60 1 10 6");
    const Model model = modelIn("a.dxf", layers + dxfText(hidden + copy("8 Lit"), block("Cube", polyface())));
    EXPECT_TRUE(fills(meshOf(model.shape), 1, {0, 0, 0}, {1, 1, 1}));
    EXPECT_TRUE(warns(model, "3 entities that are invisible"));
    EXPECT_TRUE(isRefused("a.dxf", layers + dxfText(hidden, block("Cube", polyface())), "shows no mesh"));
}

TEST(Dxf, PlacesTheBlocksThatAreInserted) {
    const std::string blocks = block("Pair", "0 INSERT 2 CUBE 70 2 44 3") +
                               block("Cube", polyface(), "10 1 20 0 30 0") + block("Unused", polyface() + "0 LINE");
    auto placed = [&](const std::string& insert) { return meshIn("a.dxf", dxfText("0 INSERT " + insert, blocks)); };
    EXPECT_TRUE(fills(placed("2 Cube 10 5 20 6 30 7"), 1, {4, 6, 7}, {5, 7, 8}));
    EXPECT_TRUE(fills(placed("2 Cube 41 -2 43 3 50 90"), 6, {-1, 0, 0}, {0, 2, 3}));
    EXPECT_TRUE(fills(placed("2 Cube 10 5 20 0 30 2 230 -1"), 1, {-5, 0, -3}, {-4, 1, -2}));
    EXPECT_TRUE(fills(placed("2 Pair 71 3 45 2"), 6, {-1, 0, 0}, {3, 5, 1}));
    const Model model = modelIn("a.dxf", dxfText("0 INSERT 2 Cube", blocks));
    EXPECT_EQ(model.warnings, Texts{});
    EXPECT_EQ(partsOf(model).size(), 1U);
}

TEST(Dxf, CountsWhatIsNoMesh) {
    const std::string others = "0 LINE 0 POLYLINE 70 8 0 VERTEX 0 SEQEND 0 LINE 0 3DSOLID";
    EXPECT_TRUE(warns(modelIn("a.dxf", dxfText(polyface() + others)), "1 3DSOLID, 2 LINE, 1 POLYLINE"));
    EXPECT_TRUE(isRefused("a.dxf", dxfText(others), "holds no 3DFACE or mesh, only 1 3DSOLID"));
}

TEST(Dxf, DamageIsRefusedWithItsLine) {
    auto damaged = [](const char* from, const char* to) { return dxfText(replaced(polyface(), from, to)); };
    EXPECT_TRUE(isRefused("a.dxf", damaged("71 5", "71 9"), "line 126: a face names vertex 9 of 8"));
    EXPECT_TRUE(isRefused("a.dxf", damaged("20 1", "20 nan"), "line 52: expected a number but found 'nan'"));
    EXPECT_TRUE(isRefused("a.dxf", damaged("66 1", "x 1"), "line 19: expected a group code but found 'x'"));
    EXPECT_TRUE(isRefused("a.dxf", damaged("0 SEQEND", ""), "has no SEQEND"));
    EXPECT_TRUE(isRefused("a.dxf", dxfText("0 INSERT 2 Gone"), "line 18: block 'Gone' is inserted but not defined"));
    EXPECT_TRUE(isRefused("a.dxf", dxfText("0 INSERT 2 A", block("A", "0 INSERT 2 A")), "block 'A' holds itself"));
    const std::string whole = dxfText(dxfFaces(brick()) + polyface());
    for (size_t size = 30; size < whole.rfind("ENDSEC"); size += 13)
        EXPECT_TRUE(isRefused("a.dxf", whole.substr(0, size), "line ")) << size;
}

TEST(Dxf, InsertsCountTowardsTheLimits) {
    const std::string blocks = block("A", polyface()) + block("B", "0 INSERT 2 A 70 30000 71 30000");
    EXPECT_TRUE(isRefused("a.dxf", dxfText("0 INSERT 2 B", blocks), "has 10800000000 triangles"));
    EXPECT_TRUE(isRefused("a.dxf", dxfText("0 INSERT 2 B", blocks), "--max-depth", {.limits{.depth = 1}}));
}

}  // namespace
}  // namespace brepair::test
