#include <BRepTools.hxx>

#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include "occt_ext/exchange/exchange.h"
#include "tests/occt_ext/cli/program.h"
#include "tests/support/messages.h"
#include "tests/support/parts.h"
#include "tests/support/stl_text.h"

namespace brepair::test {
namespace {

TopoDS_Shape drilledBlock() { return cut(box({0, 0, 0}, {10, 20, 30}), cylinder({5, 5, -1}, {5, 5, 31}, 2)); }

class Command : public testing::Test {
protected:
    Command() { folder.write("part.stl", stl); }

    Exit run(std::vector<std::string> arguments) const { return runBrepair(folder, std::move(arguments)); }

    /// Expects status 2, one line that names the cause, and no file made or harmed.
    void expectRefusal(std::vector<std::string> arguments, const std::string& cause) const {
        const auto before = folder.names();
        const Exit exit = run(std::move(arguments));
        EXPECT_EQ(exit.status, 2) << cause;
        EXPECT_EQ(exit.out, "");
        EXPECT_TRUE(mentions(exit.err, cause));
        EXPECT_EQ(std::ranges::count(exit.err, '\n'), 1) << exit.err;
        EXPECT_EQ(folder.names(), before);
        EXPECT_EQ(contentOf(folder / "part.stl"), stl);
    }

    Scratch folder;
    std::string stl = binaryStl(tessellate(drilledBlock()));
};

TEST_F(Command, HelpNamesTheSubcommandsFlagsAndStatuses) {
    const Exit top = run({"--help"});
    EXPECT_EQ(top.status, 0);
    for (const char* word : {"convert", "check", "Exit status"}) EXPECT_TRUE(mentions(top.out, word));
    for (const char* word : {"--output", "--tolerance", "--step-schema", "Examples"})
        EXPECT_TRUE(mentions(run({"convert", "--help"}).out, word));
    EXPECT_TRUE(run({"--version"}).out.starts_with("brepair "));
}

TEST_F(Command, BeautifyMakesASolidExactAndASessionSetsAValue) {
    BRepTools::Write(posed(cut(box({0, 0, 0}, {10, 20, 30}), cylinder({5, 5, -1}, {5, 5, 31}, 1.998)), 1),
                     (folder / "in.brep").c_str());
    const std::vector<std::string> command{"beautify",    "in.brep", "-o",      "out.step",
                                           "--tolerance", "0.02",    "--align", "--json"};
    auto reportWith = [&](const std::vector<std::string>& more) {
        std::vector<std::string> arguments = command;
        arguments.insert(arguments.end(), more.begin(), more.end());
        const Exit exit = run(arguments);
        EXPECT_EQ(exit.status, 0) << exit.out << exit.err;
        return nlohmann::json::parse(exit.out);
    };
    const nlohmann::json report = reportWith({});
    EXPECT_NEAR(report["audit"]["volume"], 6000 - pi * 4 * 30, 1e-6);
    std::string id;
    for (const auto& decision : report["decisions"])
        if (decision["reason"].get<std::string>().starts_with("1 hole Ø4,")) id = decision["id"];
    folder.write("mine.json",
                 R"({"version": 1, "overrides": [{"action": "impose", "value": 6, "id": ")" + id + "\"}]}");
    EXPECT_NEAR(reportWith({"--session", "mine.json"})["audit"]["volume"], 6000 - pi * 9 * 30, 1e-6);
    EXPECT_NEAR(reportWith({"--lock", "1,2,3,4,5,6,7"})["audit"]["volume"], 6000 - pi * 1.998 * 1.998 * 30, 1e-6);

    expectRefusal({"beautify", "part.stl", "-o", "other.step"}, "holds a mesh");
    expectRefusal({"beautify", "in.brep"}, "-o");
    expectRefusal({"beautify", "in.brep", "-o", "other.step", "--lock", "1,"}, "whole numbers from 1");
    expectRefusal({"beautify", "in.brep", "-o", "other.step", "--lock", "8"}, "no face 8");
    expectRefusal({"beautify", "in.brep", "-o", "other.step", "--regularity", "2"}, "from 0 to 1");
}

TEST_F(Command, BadUsageIsRefused) {
    expectRefusal({}, "subcommand");
    expectRefusal({"part.stl"}, "subcommand");
    expectRefusal({"convert"}, "input is required");
    expectRefusal({"convert", "part.stl", "--fast"}, "--fast");
    expectRefusal({"convert", "part.stl", "--units", "furlong"}, "--units takes one of");
    expectRefusal({"convert", "part.stl", "--step-schema", "ap1"}, "ap242");
    expectRefusal({"convert", "part.stl", "--threads", "0"}, "--threads takes");
    for (const char* length : {"0", "-1", "nan", "1mm"})
        expectRefusal({"convert", "part.stl", "--tolerance", length}, "--tolerance takes");
}

TEST_F(Command, ABadInputIsRefused) {
    folder.write("empty.stl", "");
    folder.write("cut.stl", stl.substr(0, 500));
    folder.write("notes.txt", "Dear colleague,");
    for (const char* verb : {"convert", "check"}) {
        expectRefusal({verb, "gone.stl"}, "gone.stl: no such file");
        expectRefusal({verb, "two\nlines.stl"}, "no such file");
        expectRefusal({verb, "empty.stl"}, "empty.stl: is empty");
        expectRefusal({verb, "cut.stl"}, "cut.stl: ends inside triangle 9 of");
        expectRefusal({verb, "notes.txt"}, "notes.txt: is not in a format");
    }
}

TEST_F(Command, ABadOutputIsRefused) {
    expectRefusal({"convert", "part.stl", "-o", "part.dwg"}, "names no format");
    expectRefusal({"convert", "part.stl", "-o", "no/part.step"}, "folder does not exist");
    expectRefusal({"convert", "part.stl", "--report", "no/part.json"}, "folder does not exist");
    expectRefusal({"convert", "part.stl", "--report", "./part.step"}, "both the output and the report");
}

TEST_F(Command, TheInputIsNeverOverwritten) {
    std::filesystem::create_symlink("part.stl", folder / "soft.step");
    std::filesystem::create_hard_link(folder / "part.stl", folder / "hard.step");
    expectRefusal({"convert", "part.stl", "-o", "soft.step"}, "is the input");
    expectRefusal({"convert", "part.stl", "-o", "hard.step"}, "is the input");
    expectRefusal({"convert", "hard.step"}, "is the input");
    expectRefusal({"convert", "part.stl", "--report", "part.stl"}, "is the input");
    expectRefusal({"check", "part.stl", "--report", "soft.step"}, "is the input");
}

TEST_F(Command, ConvertWritesAStepFileBesideTheInput) {
    const Exit exit = run({"convert", "part.stl"});
    EXPECT_EQ(exit.status, 0);
    EXPECT_EQ(exit.err, "");
    for (const char* words :
         {"part.step: closed, valid", "7 (6 planes, 1 cylinder)", "0% of the area", "deviation", "time"})
        EXPECT_TRUE(mentions(exit.out, words));
    EXPECT_TRUE(mentions(contentOf(folder / "part.step"), "AUTOMOTIVE_DESIGN"));
    EXPECT_EQ(folder.names(), (std::vector<std::string>{"part.step", "part.stl"}));
}

TEST_F(Command, ConvertWritesTheTrueSolidInEveryFormat) {
    for (const char* output : {"out.stp", "out.IGES", "out.brep"}) {
        const Exit exit = run({"convert", "part.stl", "-o", output, "--quiet"});
        ASSERT_EQ(exit.status, 0) << exit.out << exit.err;
        EXPECT_EQ(exit.out + exit.err, "");
        const TopoDS_Shape shape = readModel(folder / output).shape;
        EXPECT_TRUE(isClosedSolid(shape));
        EXPECT_EQ(countOf(shape, GeomAbs_Cylinder), 1);
        EXPECT_NEAR(volumeOf(shape), 6000 - 120 * pi, 0.01);
    }
}

TEST_F(Command, ConvertTakesUnitsAndASchema) {
    ASSERT_EQ(run({"convert", "part.stl", "--units", "in", "--step-schema", "AP242"}).status, 0);
    EXPECT_TRUE(mentions(contentOf(folder / "part.step"), "AP242_MANAGED_MODEL"));
    EXPECT_NEAR(volumeOf(readModel(folder / "part.step").shape) / std::pow(25.4, 3), 6000 - 120 * pi, 0.01);
}

TEST_F(Command, ConvertReportsBodiesAndVoids) {
    const TopoDS_Shape hollow = cut(box({50, 0, 0}, {60, 10, 10}), box({52, 2, 2}, {58, 8, 8}));
    folder.write("two.stl", asciiStl(tessellate(compound({drilledBlock(), hollow}))));
    const auto report = nlohmann::json::parse(run({"convert", "two.stl", "--json"}).out);
    EXPECT_EQ(report.at("sound"), true);
    EXPECT_EQ(report.at("audit").at("bodies"), 2);
    EXPECT_EQ(report.at("audit").at("voids"), 1);
    EXPECT_GT(report.at("deviation").at("fromMesh"), 0);
    EXPECT_LE(report.at("deviation").at("fromMesh"), report.at("tolerance"));
}

TEST_F(Command, ASheetIsWrittenWithStatusOne) {
    folder.write("sheet.stl", binaryStl({{{0, 0, 0}, {9, 0, 0}, {9, 9, 0}, {0, 9, 0}}, {{0, 1, 2}, {0, 2, 3}}}));
    const Exit exit = run({"convert", "sheet.stl"});
    EXPECT_EQ(exit.status, 1) << exit.err;
    EXPECT_TRUE(mentions(exit.out, "open-sheet: "));
    EXPECT_EQ(countOf(readModel(folder / "sheet.step").shape, TopAbs_FACE), 1);
}

TEST_F(Command, TheSamplesComeBackWithTheirTrueFacesAtAnyThreadCount) {
    for (const auto& [sample, faces] :
         {std::pair("bracket.stl", "20 (9 planes, 9 cylinders, 2 cones)"),
          std::pair("scanned-block.stl", "11 (8 planes, 3 cylinders)"),
          std::pair("knob.stl", "16 (10 planes, 3 cylinders, 1 cone, 1 sphere, 1 torus)")}) {
        const std::string input = projectFile("resources/samples") / sample;
        const Exit exit = run({"convert", input, "-o", "all.brep"});
        EXPECT_EQ(exit.status, 0);
        EXPECT_TRUE(mentions(exit.out, faces));
        EXPECT_EQ(run({"convert", input, "-o", "one.brep", "--threads", "1"}).status, 0);
        EXPECT_TRUE(contentOf(folder / "one.brep") == contentOf(folder / "all.brep")) << sample;
    }
}

TEST_F(Command, ATerminalGetsAProgressBarThatIsClearedAway) {
    const Exit exit = runBrepair(folder, {"convert", "part.stl"}, Stderr::Terminal);
    EXPECT_TRUE(mentions(exit.err, "% auditing"));
    EXPECT_TRUE(exit.err.ends_with("\r\x1b[K"));
    EXPECT_EQ(runBrepair(folder, {"convert", "part.stl", "--quiet"}, Stderr::Terminal).err, "");
}

TEST_F(Command, CheckPassesASoundSolid) {
    writeModel(drilledBlock(), folder / "part.step");
    const Exit exit = run({"check", "part.step"});
    EXPECT_EQ(exit.status, 0);
    EXPECT_TRUE(mentions(exit.out, "7 (6 planes, 1 cylinder)"));
    EXPECT_EQ(exit.err, "");
    EXPECT_EQ(run({"check", "part.step", "--quiet"}).out, "");
}

TEST_F(Command, CheckNamesAFaultEvenWhenQuiet) {
    Mesh mesh = tessellate(box({0, 0, 0}, {10, 20, 30}));
    mesh.triangles.pop_back();
    folder.write("open.stl", binaryStl(mesh));
    const Exit exit = run({"check", "open.stl", "--quiet"});
    EXPECT_EQ(exit.status, 1);
    EXPECT_TRUE(mentions(exit.out, "hole: "));
}

TEST_F(Command, JsonAndTheReportAgreeAndWarningsStayOutOfThem) {
    folder.write("odd \xFF\".stl", binaryStl(tessellate(box({0, 0, 0}, {1, 2, 3}))) + "\n");
    const Exit exit = run({"check", "odd \xFF\".stl", "--units", "cm", "--json", "--report", "report.json"});
    EXPECT_EQ(exit.status, 0);
    EXPECT_TRUE(mentions(exit.err, "warning"));
    EXPECT_EQ(exit.out, contentOf(folder / "report.json"));
    const auto report = nlohmann::json::parse(exit.out);
    EXPECT_EQ(report.at("sound"), true);
    EXPECT_NEAR(report.at("audit").at("volume").get<double>(), 6000, 1e-6);
}

}  // namespace
}  // namespace brepair::test
