#include <fmt/format.h>
#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include "core/mesh/mesh_shape.h"
#include "occt_ext/exchange/exchange.h"
#include "occt_ext/job/labels.h"
#include "tests/occt_ext/cli/program.h"
#include "tests/support/comma_locale.h"
#include "tests/support/messages.h"
#include "tests/support/model_text.h"
#include "tests/support/parts.h"
#include "tests/support/stl_text.h"

namespace brepair::test {
namespace {

using Json = nlohmann::json;
using Texts = std::vector<std::string>;

constexpr double blockVolume = 6000 - 120 * pi;

Mesh drilledBlock() { return tessellate(cut(box({0, 0, 0}, {10, 20, 30}), cylinder({5, 5, -1}, {5, 5, 31}, 2))); }

Mesh placed(Mesh mesh, double scale, const Vec3& shift = {}) {
    for (Vec3& point : mesh.points) point = point * scale + shift;
    return mesh;
}

std::string packageOf(const Mesh& mesh, const std::string& attributes = "") {
    return threeMfBytes(threeMfModel(threeMfObject("id='1'", mesh), "<item objectid='1'/>", attributes));
}

class Formats : public testing::Test {
protected:
    /// The report of a run that must end with status 0.
    Json report(Texts arguments) const {
        arguments.emplace_back("--json");
        const Exit exit = runBrepair(folder, arguments);
        EXPECT_EQ(exit.status, 0) << arguments[1] << exit.err << exit.out.substr(0, 2000);
        return exit.out.empty() ? Json() : Json::parse(exit.out);
    }

    /// Expects the drilled block with its seven true faces.
    void expectBlock(const std::string& file, const std::string& bytes, double scale = 1) const {
        folder.write(file, bytes);
        const Json audit = report({"convert", file, "-o", "вывод 1.STEP"}).at("audit");
        EXPECT_EQ(audit.at("faces").at("total"), 7) << file;
        EXPECT_EQ(audit.at("faces").at("cylinder"), 1) << file;
        EXPECT_NEAR(audit.at("volume").get<double>() / std::pow(scale, 3), blockVolume, 0.5) << file;
    }

    Scratch folder;
};

TEST_F(Formats, EachGivesTheSameSolid) {
    const Mesh mesh = drilledBlock();
    expectBlock("支架 1.OBJ", objText(mesh));
    expectBlock("a.off", offText(mesh));
    expectBlock("a.ply", plyText(mesh));
    expectBlock("a.dxf", dxfText(dxfFaces(mesh)));
    expectBlock("inches.3mf", packageOf(placed(mesh, 1 / 25.4), "unit='inch'"));
    expectBlock("metres.dxf", dxfText(dxfFaces(placed(mesh, 1e-3)), "", "9 $INSUNITS 70 6"));
}

TEST_F(Formats, APartATenthOfAMillimetreAcrossWorks) {
    const Mesh mesh = placed(drilledBlock(), 0.1 / 30);
    expectBlock("a.stl", binaryStl(mesh), 0.1 / 30);
    expectBlock("a.3mf", packageOf(mesh), 0.1 / 30);
}

TEST_F(Formats, APartAHundredMetresAcrossWorks) {
    const Mesh mesh = placed(drilledBlock(), 1e5 / 30);
    expectBlock("a.stl", binaryStl(mesh), 1e5 / 30);
    expectBlock("a.3mf", packageOf(mesh), 1e5 / 30);
}

TEST_F(Formats, APartFarFromTheOriginWorks) {
    expectBlock("a.stl", binaryStl(placed(drilledBlock(), 1, {10'000.1, -20'000.2, 5'000.3})));
    expectBlock("a.obj", objText(placed(drilledBlock(), 1, {5e6, -4e6, 1e5})));
}

TEST_F(Formats, CornersThatAFileRepeatsAreNoFault) {
    const Mesh mesh = drilledBlock();
    Mesh loose;
    for (int h = 0; h < 3 * mesh.triangleCount(); ++h) loose.points.push_back(mesh.points[mesh.from(h)]);
    for (int t = 0; t < mesh.triangleCount(); ++t) loose.triangles.push_back({3 * t, 3 * t + 1, 3 * t + 2});
    folder.write("a.ply", plyText(loose));
    EXPECT_NEAR(report({"check", "a.ply"}).at("audit").at("volume"), volumeOf(mesh), 1e-6);
}

TEST_F(Formats, ASuspectSizeGivesAHintUntilTheUnitIsGiven) {
    folder.write("a.stl", binaryStl(placed(drilledBlock(), 1e-3)));
    const Exit exit = runBrepair(folder, {"check", "a.stl"});
    EXPECT_EQ(exit.status, 0);
    EXPECT_TRUE(mentions(exit.err, "30 mm in metres; --units"));
    EXPECT_EQ(runBrepair(folder, {"check", "a.stl", "--units", "m"}).err, "");
}

TEST_F(Formats, ADecimalCommaLocaleChangesNothing) {
    folder.write("a.stl", asciiStl(drilledBlock()));
    Texts launcher = {"env"};
    const CommaLocale locale;
    for (const std::string& variable : locale.environment()) launcher.push_back(variable);
    const Exit exit = runBrepairThrough(launcher, folder, {"convert", "a.stl", "--tolerance", "0,05", "--json"});
    ASSERT_EQ(exit.status, 0) << exit.err;
    EXPECT_EQ(Json::parse(exit.out).at("audit"), report({"convert", "a.stl", "--tolerance", "0.05"}).at("audit"));
}

TEST_F(Formats, ANameReachesEveryOutput) {
    const std::string name = "Jo's \"Träger\" 支架 <&>";
    folder.write("a.stl", replaced(asciiStl(drilledBlock()), "solid part", "solid " + name));
    folder.write(name + ".off", offText(drilledBlock()));
    for (const std::string& input : {std::string("a.stl"), name + ".off"}) {
        for (const std::string output : {"out.step", "out.3mf", "out.igs"}) {
            EXPECT_EQ(report({"repair", input, "-o", output}).at("input").at("name"), name);
            EXPECT_EQ(readModel(folder / output).name, output == "out.igs" ? "Jo's \"Tr_ger\" __ <&>" : name);
        }
    }
}

TEST_F(Formats, EachBodyKeepsTheNameOfItsObject) {
    const Mesh lid = tessellate(box({0, 0, 31}, {10, 20, 33}));
    folder.write("a.3mf", threeMfBytes(threeMfModel(threeMfObject("id='1' name='Крышка'", lid) +
                                                        threeMfObject("id='2' name='Block'", drilledBlock()),
                                                    "<item objectid='1'/><item objectid='2'/>")));
    EXPECT_EQ(report({"convert", "a.3mf", "--align"}).at("input").at("parts"), Json(Texts{"Крышка", "Block"}));
    std::map<std::string, double> volumes;
    for (const Structure::Product& product : readModel(folder / "a.step").structure.products)
        volumes[product.label.name] = volumeOf(product.shape);
    EXPECT_NEAR(volumes["Крышка"], 400, 1e-3);
    EXPECT_NEAR(volumes["Block"], blockVolume, 1e-3);

    report({"repair", "a.3mf", "-o", "b.3mf"});
    const Model repaired = readModel(folder / "b.3mf");
    ASSERT_EQ(partNamesOf(repaired).size(), 2U);
    for (const MeshPart& part : repaired.parts)
        EXPECT_EQ(part.name, meshOf(repaired.shape).centroid(part.firstTriangle).Z() > 30.5 ? "Крышка" : "Block");
}

TEST_F(Formats, ASimulatedPartGoesBackToCadAndASessionKeepsItsWarp) {
    folder.write("a.vtk", vtkBrick());
    EXPECT_NEAR(report({"convert", "a.vtk", "--warp", "stretch", "--warp-scale", "-0.5"}).at("audit").at("volume"), 3,
                1e-9);
    folder.write("a.json", R"({"version": 1, "options": {"warp": "stretch", "warpScale": 2}})");
    EXPECT_NEAR(report({"convert", "a.vtk", "--session", "a.json"}).at("audit").at("volume"), 18, 1e-9);
}

TEST_F(Formats, ConvertAndRepairWriteFieldsForParaView) {
    folder.write("a.stl", binaryStl(drilledBlock()));
    for (const auto& [verb, cylinders, regions] : {std::tuple("convert", 1, 7), std::tuple("repair", 0, 1)}) {
        EXPECT_EQ(report({verb, "a.stl", "-o", "a.vtp"}).at("audit").at("faces").at("cylinder"), cylinders);
        const std::string text = contentOf(folder / "a.vtp");
        EXPECT_TRUE(mentions(text, fmt::format(R"("region" format="binary" RangeMin="0" RangeMax="{}")", regions - 1)));
        for (const char* field : {"surface_type", "curvature", "deviation"}) EXPECT_TRUE(mentions(text, field));
        EXPECT_NEAR(report({"check", "a.vtp"}).at("audit").at("volume"), blockVolume, 5);
    }
}

}  // namespace
}  // namespace brepair::test
