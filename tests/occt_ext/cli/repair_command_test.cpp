#include <gtest/gtest.h>
#include <nlohmann/json.hpp>
#include <valijson/adapters/nlohmann_json_adapter.hpp>
#include <valijson/schema_parser.hpp>
#include <valijson/validator.hpp>

#include "core/mesh/mesh_shape.h"
#include "occt_ext/exchange/exchange.h"
#include "occt_ext/job/session.h"
#include "tests/occt_ext/cli/program.h"
#include "tests/support/messages.h"
#include "tests/support/model_text.h"
#include "tests/support/parts.h"
#include "tests/support/stl_text.h"

namespace brepair::test {
namespace {

using Json = nlohmann::json;

testing::AssertionResult fitsSchema(const Json& document, const std::string& name) {
    const Json text = Json::parse(contentOf(projectFile("resources/" + name + ".schema.json")));
    valijson::Schema schema;
    valijson::SchemaParser().populateSchema(valijson::adapters::NlohmannJsonAdapter(text), schema);
    valijson::ValidationResults errors;
    if (valijson::Validator().validate(schema, valijson::adapters::NlohmannJsonAdapter(document), &errors))
        return testing::AssertionSuccess();
    return testing::AssertionFailure() << testing::PrintToString(errors.begin()->context)
                                       << errors.begin()->description;
}

/// A block with one triangle missing and a corner of another out of place.
Mesh brokenBlock() {
    Mesh mesh = tessellate(box({0, 0, 0}, {10, 20, 30}));
    auto touchesFirst = [&](const auto& t) { return std::ranges::find_first_of(t, mesh.triangles[0]) != t.end(); };
    mesh.triangles.erase(std::ranges::find_if_not(mesh.triangles, touchesFirst));
    mesh.points.push_back(mesh.corner(0, 0) + Vec3(0.01, 0.01, 0.01));
    mesh.triangles[0][0] = mesh.pointCount() - 1;
    return mesh;
}

class RepairCommand : public testing::Test {
protected:
    RepairCommand() { folder.write("part.stl", binaryStl(brokenBlock())); }

    Exit run(std::vector<std::string> arguments) const { return runBrepair(folder, std::move(arguments)); }
    Json report() const { return Json::parse(run({"repair", "part.stl", "-o", "first.off", "--json"}).out); }

    /// A session that takes the first alternative for the hole.
    Json leavingTheHole() const {
        const Json all = report();
        const Json hole = *std::ranges::find_if(all["decisions"], [](const Json& d) { return d["kind"] == "hole"; });
        return {{"version", 1}, {"overrides", {{{"id", hole["id"]}, {"action", hole["alternatives"][0]["action"]}}}}};
    }

    Exit replay(const std::string& session, std::vector<std::string> more = {}) const {
        folder.write("session.json", session);
        more.insert(more.begin(), {"repair", "part.stl", "-o", "out.stl", "--session", "session.json"});
        return run(more);
    }

    Scratch folder;
};

TEST_F(RepairCommand, WritesEachFormatAndCheckThenFindsNothing) {
    for (const std::string name : {"a.stl", "a.obj", "a.off", "a.ply", "a.step", "a.igs", "a.brep"}) {
        const Exit exit = run({"repair", "part.stl", "-o", name});
        ASSERT_EQ(exit.status, 0) << name << exit.out << exit.err;
        EXPECT_TRUE(mentions(exit.out, "1 crack closed"));
        EXPECT_TRUE(mentions(exit.out, "1 opening closed"));
        EXPECT_EQ(run({"check", name}).status, 0) << name;
        const TopoDS_Shape shape = readModel(folder / name).shape;
        EXPECT_NEAR(isMesh(shape) ? volumeOf(meshOf(shape)) : volumeOf(shape), 6000, 1e-6) << name;
        EXPECT_EQ(isMesh(shape) ? meshOf(shape).triangleCount() / 2 : countOf(shape, GeomAbs_Plane), 6) << name;
    }
}

TEST_F(RepairCommand, CheckListsEachFaultByKindSizeAndPlace) {
    const Exit exit = run({"check", "part.stl"});
    EXPECT_EQ(exit.status, 1);
    for (const char* text : {"2 faults", "crack: ", "[0.0173 mm, at ", "hole: a hole of 3 edges"})
        EXPECT_TRUE(mentions(exit.out, text));
}

TEST_F(RepairCommand, NeedsAnOutputThatIsNeitherTheInputNorTheSession) {
    EXPECT_TRUE(mentions(run({"repair", "part.stl"}).err, "-o"));
    EXPECT_TRUE(mentions(run({"repair", "part.stl", "-o", "part.stl"}).err, "never overwritten"));
    EXPECT_TRUE(mentions(replay(R"({"version": 1})", {"--report", "session.json"}).err, "is the session"));
    EXPECT_EQ(folder.names(), (std::vector<std::string>{"part.stl", "session.json"}));
}

TEST_F(RepairCommand, ReportsFitTheirSchema) {
    Json repaired = report();
    EXPECT_TRUE(fitsSchema(repaired, "report"));
    EXPECT_TRUE(fitsSchema(Json::parse(run({"check", "part.stl", "--json"}).out), "report"));
    EXPECT_TRUE(fitsSchema(Json::parse(run({"convert", "part.stl", "--json"}).out), "report"));
    repaired["decisions"][0].erase("reason");
    EXPECT_FALSE(fitsSchema(repaired, "report"));
}

TEST_F(RepairCommand, ASessionMayBeInUtf16) {
    const Exit exit = replay(utf16Of(leavingTheHole().dump()));
    EXPECT_EQ(exit.err, "");
    EXPECT_TRUE(mentions(exit.out, "left open"));
}

TEST_F(RepairCommand, UnitesWhatOverlapsAndOnRequestWhatTouches) {
    folder.write("three.stl", binaryStl(tessellate(compound({box({0, 0, 0}, {10, 10, 10}), box({8, 1, 1}, {12, 3, 3}),
                                                             box({1, 1, 10}, {3, 3, 11})}))));
    auto reportWith = [&](std::vector<std::string> flags) {
        flags.insert(flags.begin(), {"repair", "three.stl", "-o", "out.stl", "--json"});
        return Json::parse(run(flags).out);
    };
    auto unionsIn = [](const Json& report) {
        return std::ranges::count_if(report["decisions"],
                                     [](const Json& d) { return d["chosen"]["action"] == "unite"; });
    };
    EXPECT_TRUE(mentions(run({"repair", "three.stl", "-o", "out.stl"}).out, "--unite"));
    EXPECT_EQ(unionsIn(reportWith({})), 1);
    EXPECT_EQ(unionsIn(reportWith({"--unite"})), 2);
    EXPECT_TRUE(fitsSchema(reportWith({"--unite"}), "report"));
    EXPECT_EQ(run({"repair", "three.stl", "-o", "out.stl", "--no-unite"}).status, 1);
    EXPECT_EQ(run({"check", "three.stl"}).status, 1);
}

TEST_F(RepairCommand, TheMaxDeviationBoundsTheToleranceFromAFlagOrASession) {
    const Json session = {{"version", 1}, {"options", {{"maxDeviation", 0.001}, {"unite", true}}}};
    EXPECT_TRUE(fitsSchema(session, "session"));
    EXPECT_GT(report()["tolerance"], 0.001);
    EXPECT_LE(Json::parse(replay(session.dump(), {"--json"}).out)["tolerance"], 0.001);
    const Exit exit =
        run({"repair", "part.stl", "-o", "a.stl", "--json", "--tolerance", "1", "--max-deviation", "0.5"});
    EXPECT_EQ(Json::parse(exit.out)["tolerance"], 0.5);
    EXPECT_EQ(run({"repair", "part.stl", "-o", "a.stl", "--max-deviation", "0"}).status, 2);
}

TEST_F(RepairCommand, ASessionReplaysItsOverridesUnderRepairAndConvert) {
    const Json session = leavingTheHole();
    EXPECT_TRUE(fitsSchema(session, "session"));
    const Exit exit = replay(session.dump());
    EXPECT_EQ(exit.status, 1);
    EXPECT_EQ(exit.err, "");
    EXPECT_TRUE(mentions(exit.out, "1 fault"));
    EXPECT_TRUE(mentions(exit.out, "left open"));
    EXPECT_EQ(meshOf(readModel(folder / "out.stl").shape).triangleCount(), 11);
    EXPECT_TRUE(mentions(run({"convert", "part.stl", "--session", "session.json"}).out, "left open"));
}

TEST_F(RepairCommand, FlagsOverruleTheOptionsOfASession) {
    const std::string session = R"({"version": 1, "options": {"tolerance": 0.5, "fillHoles": false}})";
    const Json replayed = Json::parse(replay(session, {"--json"}).out);
    EXPECT_EQ(replayed["tolerance"], 0.5);
    EXPECT_EQ(replayed["sound"], false);
    const Json overruled = Json::parse(replay(session, {"--json", "--tolerance", "0.25", "--fill-holes"}).out);
    EXPECT_EQ(overruled["tolerance"], 0.25);
    EXPECT_EQ(overruled["sound"], true);
}

TEST_F(RepairCommand, AnOverrideForAnotherInputIsReported) {
    Json session = leavingTheHole();
    session["input"]["xxh64"] = contentHashOf(folder / "part.stl");
    EXPECT_EQ(replay(session.dump()).err, "");
    folder.write("part.stl", binaryStl(tessellate(box({0, 0, 0}, {1, 1, 1}))));
    const Exit exit = replay(session.dump(), {"--json"});
    EXPECT_TRUE(mentions(exit.err, "is not the file that the session was saved for"));
    EXPECT_TRUE(mentions(exit.err, "has no such hole"));
    const Json result = Json::parse(exit.out);
    EXPECT_EQ(result["unapplied"].at(0)["id"], session["overrides"][0]["id"]);
    EXPECT_TRUE(fitsSchema(result, "report"));
}

TEST_F(RepairCommand, ABadSessionIsRefusedWithTheCause) {
    const std::string id = R"({"id": "hole-0000000000000001", )";
    const std::string twice = id + R"("action": "fill"}, )" + id + R"("action": "leave"})";
    auto listing = [](const std::string& overrides) { return R"({"version": 1, "overrides": [)" + overrides + "]}"; };
    for (const auto& [session, cause] : std::vector<std::pair<std::string, std::string>>{
             {"", "not valid JSON"},
             {"{\n\"version\": 1,,", "not valid JSON, at line 2"},
             {"[]", "no version"},
             {std::string(100000, '['), "nested too deeply"},
             {R"({"version": 3})", "version 3"},
             {R"({"version": 2, "places": {"hole": {}}})", "'hole', which is no id"},
             {R"({"version": 2, "places": {"hole-0000000000000001": {"box": [[0, 0, 0]]}}})", "two opposite corners"},
             {R"({"version": 2, "places": {"hole-0000000000000001": {"box": [[0, 0], [1, 1]]}}})", "three numbers"},
             {R"({"version": 1, "overides": []})", "unknown key 'overides'"},
             {R"({"version": 1, "options": {"tolerance": 0}})", "'tolerance' in the options must be above 0"},
             {R"({"version": 1, "options": {"fillHoles": "no"}})", "true or false"},
             {listing(R"({"id": "hole", "action": "fill"})"), "'id' in override 1"},
             {listing(id + R"("action": "mend"})"), "'action' in override 1"},
             {listing(id + R"("action": "merge-with"})"), "'other' in override 1"},
             {listing(twice), "'id' in override 2"}}) {
        const Exit exit = replay(session);
        EXPECT_EQ(exit.status, 2) << cause;
        EXPECT_TRUE(mentions(exit.err, "session.json: "));
        EXPECT_TRUE(mentions(exit.err, cause));
        EXPECT_FALSE(std::filesystem::exists(folder / "out.stl"));
    }
}

TEST_F(RepairCommand, ASavedSessionComesBackWholeAndFitsItsSchema) {
    Session session{.input = folder / "part.stl",
                    .inputHash = contentHashOf(folder / "part.stl"),
                    .read = {25.4},
                    .repair = {0.1, false, 2, 3}};
    for (int i = 0; i <= int(Action::Reject); ++i) {
        const auto kind = DecisionKind(i % (int(DecisionKind::Regularity) + 1));
        session.overrides.set({kind, ~uint64_t(i)}, {Action(i), DecisionId{kind, 7}, 0.1 * i});
    }
    writeSession(session, folder / "saved.json");
    const Json saved = Json::parse(contentOf(folder / "saved.json"));
    EXPECT_TRUE(fitsSchema(saved, "session"));
    EXPECT_EQ(saved["input"]["path"], "part.stl");

    const Session back = readSession(folder / "saved.json");
    EXPECT_TRUE(isSameFile(back.input, session.input));
    EXPECT_EQ(back.inputHash, session.inputHash);
    EXPECT_EQ(back.read.unit, 25.4);
    EXPECT_EQ(back.repair, session.repair);
    EXPECT_EQ(back.overrides, session.overrides);
    EXPECT_THROW(writeSession(session, session.input), OutputError);
}

}  // namespace
}  // namespace brepair::test
