#include <fmt/format.h>

#include "tests/occt_ext/exchange/reading.h"
#include "tests/support/scene_text.h"

namespace brepair::test {
namespace {

const std::filesystem::path samples = "/usr/share/assimp/models";
constexpr Colour red{1, 0, 0, 1};
constexpr Colour blue{0, 0, 1, 1};

Colour colourOf(const Model& model, int triangle) {
    return model.colouring.palette.at(model.colouring.numbers.at(triangle));
}

std::string amfText(const std::string& body, const std::string& unit = "millimeter") {
    return fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<amf unit=\"{}\">\n{}</amf>\n", unit, body);
}

TEST(Amf, IsPlacedByItsConstellationsAndColouredByItsMaterials) {
    const std::string text = amfText(amfObject("1", brick(), "materialid=\"2\"") +
                                         R"(<material id="2"><color><r>1</r><g>0</g><b>0</b></color></material>
           <constellation id="3"><instance objectid="1"><deltax>10</deltax><rz>90</rz></instance></constellation>)",
                                     "meter");
    for (const std::string& bytes :
         {text, "\xEF\xBB\xBF" + replaced(text, "\n", "\r\n"), utf16Of(replaced(text, "UTF-8", "UTF-16")),
          zipBytes({{"part.amf", text, true}})}) {
        const Model model = modelIn("part.amf", bytes);
        EXPECT_EQ(model.format, "AMF");
        EXPECT_EQ(model.name, "part 1");
        EXPECT_TRUE(fills(meshOf(model.shape), 12e9, {8000, 0, 0}, {10000, 1500, 4000}));
        EXPECT_EQ(colourOf(model, 11), red);
    }
}

TEST(Amf, IsRefusedWithItsCause) {
    const std::string text = amfText(amfObject("1", brick()));
    EXPECT_TRUE(isRefused("a.amf", text.substr(0, text.size() / 2), "cut off"));
    EXPECT_TRUE(isRefused("a.amf", replaced(text, "<v1>", "<v1>9"), "names vertex"));
    EXPECT_TRUE(isRefused("a.amf", text, "--max-triangles", {.limits{.triangles = 11}}));
    EXPECT_TRUE(isRefused("a.amf", amfText(R"(<constellation id="1"><instance objectid="7"/></constellation>)"),
                          "object 7 is used but missing"));
}

TEST(Gltf, IsInMetresWithYUpAndPlacedByItsNodes) {
    const Scratch folder;
    folder.write("part.bin", gltfBuffer(brick()));
    const auto path = folder.write(
        "a.gltf",
        gltfText(brick(), R"({"children":[1],"translation":[0,1,0]},{"name":"brick","mesh":0,"scale":[-1,1,1]})"));
    const Model model = readModel(path);
    EXPECT_TRUE(fills(meshOf(model.shape), 12e9, {-1500, -4000, 1000}, {0, 0, 3000}));
    EXPECT_EQ(model.name, "brick");
    EXPECT_EQ(colourOf(model, 0), red);
    EXPECT_TRUE(fills(meshOf(readModel(path, {.unit = 1}).shape), 12, {-1.5, -4, 1}, {0, 0, 3}));
}

TEST(Gltf, OpensNoBufferOutsideItsFolder) {
    const Scratch folder;
    folder.write("part.bin", gltfBuffer(brick()));
    std::filesystem::create_directory(folder / "inner");
    const auto path = folder.write("inner/a.gltf", gltfText(brick(), R"({"mesh":0})", "../part.bin"));
    EXPECT_TRUE(mentions(failureOf<InputError>([&] { readModel(path); }), "../part.bin lies outside"));
    EXPECT_TRUE(isRefused("a.gltf", gltfText(brick(), R"({"mesh":0})"), "part.bin is missing"));
}

TEST(Gltf, IsRefusedWhereItsIndicesLeadNowhere) {
    const Scratch folder;
    folder.write("part.bin", gltfBuffer(brick()));
    auto failureIn = [&](const std::string& text) {
        return failureOf<InputError>([&] { readModel(folder.write("a.gltf", text)); });
    };
    EXPECT_TRUE(mentions(failureIn(gltfText(brick(), R"({"mesh":3})")), "no mesh 3"));
    EXPECT_TRUE(mentions(failureIn(gltfText(brick(), R"({"mesh":0,"children":[0]})")), "holds itself"));
    EXPECT_TRUE(mentions(failureIn(replaced(gltfText(brick(), R"({"mesh":0})"), "\"count\":8", "\"count\":9")),
                         "leaves its buffer"));
}

TEST(Gltf, DracoGivesTheShapeThatWasPacked) {
    const Mesh plain = meshOf(readModel(samples / "glTF2/2CylinderEngine-glTF-Binary/2CylinderEngine.glb").shape);
    const Mesh packed = meshOf(readModel(samples / "glTF2/draco/2CylinderEngine.gltf").shape);
    EXPECT_NEAR(volumeOf(packed) / volumeOf(plain), 1, 0.01);
    EXPECT_NEAR(boxOf(packed).diagonal() / boxOf(plain).diagonal(), 1, 0.01);
}

TEST(Glb, ComesBackAsItWasWritten) {
    const Scratch folder;
    writeModel(shapeOf(brick()), folder / "a.glb", {.name = "brick"});
    const Model model = readModel(folder / "a.glb");
    EXPECT_TRUE(fills(meshOf(model.shape), 12, {0, 0, 0}, {1.5, 2, 4}));
    EXPECT_EQ(model.name, "brick");
    EXPECT_TRUE(isRefused("b.glb", contentOf(folder / "a.glb").substr(0, 100), "cut off"));
}

TEST(Colours, OfObjComeFromItsMaterials) {
    const Scratch folder;
    folder.write("my paints.mtl", "newmtl a\nKd 1 0 0\nnewmtl b\nKd 0 0 1\n");
    const Model model = readModel(folder.write("a.obj",
                                               "mtllib my paints.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n"
                                               "usemtl a\nf 1 2 3 4\nusemtl b\nf 3 2 1\nusemtl c\nf 4 3 1\n"));
    EXPECT_EQ(colourOf(model, 1), red);
    EXPECT_EQ(colourOf(model, 2), blue);
    EXPECT_EQ(model.colouring.numbers.at(3), Palette::none);
}

TEST(Colours, OfPlyComeFromMostCornersUnlessTheyAreAPhotograph) {
    auto ply = [](int points, const std::string& body) {
        return fmt::format(
            "ply\nformat ascii 1.0\nelement vertex {}\nproperty float x\nproperty float y\nproperty float z\n"
            "property uchar red\nproperty uchar green\nproperty uchar blue\n"
            "element face 1\nproperty list uchar int vertex_indices\nend_header\n{}3 0 1 2\n",
            points, body);
    };
    EXPECT_EQ(colourOf(modelIn("a.ply", ply(3, "0 0 0 255 0 0\n1 0 0 0 0 255\n0 1 0 0 0 255\n")), 0), blue);
    std::string shades;
    for (int i = 0; i < 100; ++i) shades += fmt::format("{0} {1} 0 {0} 0 0\n", i, i * i);
    const Model photograph = modelIn("a.ply", ply(100, shades));
    EXPECT_TRUE(photograph.colouring.numbers.empty());
    EXPECT_TRUE(warns(photograph, "the colours were left out"));
}

}  // namespace
}  // namespace brepair::test
