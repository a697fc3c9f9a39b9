#include <fmt/format.h>
#include <gtest/gtest.h>
#include <nlohmann/json.hpp>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <thread>

#include "occt_ext/exchange/exchange.h"
#include "tests/occt_ext/cli/program.h"
#include "tests/support/messages.h"
#include "tests/support/model_text.h"
#include "tests/support/parts.h"
#include "tests/support/stl_text.h"

namespace brepair::test {
namespace {

namespace fs = std::filesystem;
using Texts = std::vector<std::string>;

/// Ends the program if it takes 200 MB of memory or a second of processor time. The sanitizer's shadow memory and its
/// start are beyond both, so there it only forbids a large allocation.
Texts capped() {
#ifdef __SANITIZE_ADDRESS__
    return {"env", "ASAN_OPTIONS=max_allocation_size_mb=64"};
#else
    return {"prlimit", "--data=200000000", "--cpu=1"};
#endif
}

class Safety : public testing::Test {
protected:
    Safety() {
        folder.write("part.stl", binaryStl(tessellate(cylinder({0, 0, 0}, {0, 0, 20}, 5))));
        folder.write("part.step", "earlier output");
        folder.write("session.json", session);
    }

    void expectEarlierFiles() const {
        EXPECT_EQ(contentOf(folder / "part.step"), "earlier output");
        EXPECT_EQ(contentOf(folder / "session.json"), session);
    }

    void expectRefusal(const Texts& launcher, const Texts& arguments, const std::string& cause) const {
        const Texts before = folder.names();
        const Exit exit = runBrepairThrough(launcher, folder, arguments);
        EXPECT_EQ(exit.status, 2) << cause;
        EXPECT_TRUE(mentions(exit.err, cause));
        EXPECT_EQ(folder.names(), before);
        expectEarlierFiles();
    }

    void expectCheapRefusal(const std::string& name, const std::string& bytes, const std::string& cause) const {
        folder.write(name, bytes);
        expectRefusal(capped(), {"convert", name, "-o", "part.step"}, cause);
    }

    /// Sends a signal once the output lies in its temporary file, with the reading back and the audit still to come.
    Exit signalWhileWriting(int number) const {
        folder.write("part.stl", binaryStl(tessellate(sphere({0, 0, 0}, 10))));
        auto isWriting = [&] {
            return std::ranges::any_of(folder.names(), [&](const std::string& name) {
                std::error_code gone;
                return name.starts_with(".brepair") && fs::file_size(folder / name, gone) > 0 && !gone;
            });
        };
        auto hasEnded = [](int process) {
            siginfo_t info{};
            return waitid(P_PID, process, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0;
        };
        return runBrepairThrough({}, folder, {"repair", "part.stl", "-o", "part.step", "--session", "session.json"},
                                 [&](int process) {
                                     while (!isWriting() && !hasEnded(process))
                                         std::this_thread::sleep_for(std::chrono::milliseconds(1));
                                     kill(process, number);
                                 });
    }

    Scratch folder;
    std::string session = R"({"version": 1})";
};

TEST_F(Safety, TheCapsLeaveRoomForAnOrdinaryFile) {
    EXPECT_EQ(runBrepairThrough(capped(), folder, {"check", "part.stl"}).status, 0);
}

TEST_F(Safety, AStatedCountPastTheLimitIsRefusedBeforeAnythingIsAllocated) {
    const std::string cause = "--max-triangles raises it";
    expectCheapRefusal("a.off", "OFF\n3 900000000 0\n0 0 0\n", cause);
    expectCheapRefusal("a.ply", replaced(plyText({}), "vertex 0", "vertex 4000000000"), cause);
    expectCheapRefusal("a.vtk", replaced(vtkBrick(), "POINTS 8", "POINTS 900000000"), cause);
    expectCheapRefusal("b.off", "OFF\n140000000 40000000 0\n0 0 0\n", "ends after vertex 1");

    // Files with holes in them take no room on the disk.
    constexpr std::uint32_t count = 60'000'000;
    fs::resize_file(folder.write("a.stl", std::string(80, ' ').append(reinterpret_cast<const char*>(&count), 4)),
                    84 + 50ULL * count);
    expectRefusal(capped(), {"check", "a.stl"}, "has 60000000 triangles or more, and the limit is 50000000");
    fs::resize_file(folder / "a.stl", 5'000'000'000);
    expectRefusal(capped(), {"check", "a.stl"}, "is 5000 MB, and the limit is 4000 MB");
}

TEST_F(Safety, ASmallFileThatWouldUnfoldPastALimitIsRefusedBeforeItDoes) {
    auto nested = [](int levels, int copies) {
        std::string objects = threeMfObject("id='0'", tessellate(box({0, 0, 0}, {1, 1, 1})));
        for (int id = 1; id <= levels; ++id) {
            objects += fmt::format("<object id='{}'><components>", id);
            for (int copy = 0; copy < copies; ++copy) objects += fmt::format("<component objectid='{}'/>", id - 1);
            objects += "</components></object>";
        }
        return threeMfBytes(threeMfModel(objects, fmt::format("<item objectid='{}'/>", levels)));
    };
    expectCheapRefusal("wide.3mf", nested(30, 10), "--max-triangles raises it");
    expectCheapRefusal("deep.3mf", nested(20'000, 1), "limit of 64 levels; --max-depth raises it");
    expectCheapRefusal("bomb.3mf", zipBytes({{"3D/3dmodel.model", "<model>", true, 4'200'000'000}}),
                       "unpacks to 4200 MB, and the limit is 4000 MB; --max-size raises it");
    expectCheapRefusal("grid.dxf",
                       dxfText("0 INSERT 2 A 70 30000 71 30000",
                               "0 BLOCK 2 A" + dxfFaces(tessellate(box({0, 0, 0}, {1, 1, 1}))) + "0 ENDBLK"),
                       "--max-triangles raises it");
    folder.write("deep.3mf", nested(100, 1));
    EXPECT_EQ(runBrepair(folder, {"check", "deep.3mf", "--max-depth", "101"}).status, 0);
}

TEST_F(Safety, TheLimitsCanBeLowered) {
    expectRefusal({}, {"convert", "part.stl", "--max-triangles", "10"}, "the limit is 10;");
    folder.write("long.obj", std::string(1'500'000, '\n'));
    expectRefusal({}, {"check", "long.obj", "--max-size", "1"}, "is 1.5 MB, and the limit is 1 MB");
    for (const char* word : {"0", "1.5", "1,000", "1e12", "many"})
        expectRefusal({}, {"convert", "part.stl", "--max-triangles", word}, "--max-triangles takes a whole number");
}

TEST_F(Safety, AFullDiskLeavesTheEarlierFiles) {
    for (const char* output : {"part.step", "part.igs", "part.brep", "part.3mf", "part.vtp", "part.obj"})
        expectRefusal({"prlimit", "--fsize=500"}, {"repair", "part.stl", "-o", output, "--session", "session.json"},
                      "cannot be written");
}

TEST_F(Safety, AnUnwritableFolderLeavesTheEarlierFiles) {
    fs::permissions(folder.path(), fs::perms::owner_read | fs::perms::owner_exec);
    const Texts withoutPrivilege = {"setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"};
    expectRefusal(geteuid() == 0 ? withoutPrivilege : Texts(), {"convert", "part.stl"}, "Permission denied");
    fs::permissions(folder.path(), fs::perms::owner_all);
}

TEST_F(Safety, CtrlCStopsAtOnceAndLeavesNothingBehind) {
    const Texts before = folder.names();
    EXPECT_EQ(signalWhileWriting(SIGINT).status, 128 + SIGINT);
    EXPECT_EQ(folder.names(), before);
    expectEarlierFiles();
}

TEST_F(Safety, AKillLeavesTheEarlierFiles) {
    EXPECT_EQ(signalWhileWriting(SIGKILL).status, 128 + SIGKILL);
    expectEarlierFiles();
}

TEST_F(Safety, ATimeLimitGivesASoundResultAndSaysWhatItLacks) {
    const Exit hurried = runBrepair(folder, {"convert", "part.stl", "--time-limit", "1e-9", "--json"});
    EXPECT_EQ(hurried.status, 0);
    EXPECT_TRUE(mentions(hurried.err, "time limit of 1e-09 s passed, so curved faces stay as facets"));
    EXPECT_EQ(nlohmann::json::parse(hurried.out).at("timeLimited"), true);
    const TopoDS_Shape faceted = readModel(folder / "part.step").shape;
    EXPECT_TRUE(isClosedSolid(faceted));
    EXPECT_EQ(countOf(faceted, GeomAbs_Cylinder), 0);

    EXPECT_EQ(runBrepair(folder, {"convert", "part.stl", "-o", "a.brep", "--time-limit", "3600"}).err, "");
    EXPECT_EQ(runBrepair(folder, {"convert", "part.stl", "-o", "b.brep"}).status, 0);
    EXPECT_EQ(contentOf(folder / "a.brep"), contentOf(folder / "b.brep"));
    for (const char* verb : {"beautify", "convert"}) {
        const Exit exit = runBrepair(folder, {verb, "a.brep", "-o", "c.step", "--time-limit", "1e-9"});
        EXPECT_EQ(exit.status, 0) << exit.out;
        EXPECT_TRUE(mentions(exit.err, "time limit"));
        EXPECT_EQ(countOf(readModel(folder / "c.step").shape, GeomAbs_Cylinder), 1);
    }
}

}  // namespace
}  // namespace brepair::test
