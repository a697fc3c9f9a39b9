#include "occt_ext/batch/batch.h"

#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include <algorithm>

#include "core/geometry/errors.h"
#include "occt_ext/batch/memory.h"
#include "occt_ext/batch/table.h"
#include "occt_ext/exchange/model.h"
#include "tests/support/messages.h"
#include "tests/support/scratch.h"

namespace brepair::test {
namespace {

namespace fs = std::filesystem;
using namespace batch;
using Names = std::vector<std::string>;

/// Stands in for the command, which no known file crashes or hangs. Each input is a script that says how its job goes.
constexpr const char* worker = R"(
    report=$4 output=$6 input=$7
    echo "${input##*/}" >>"$0/calls"
    finish() {
        echo solid >"$output"
        echo "{\"sound\": $1, \"faults\": [$2], \"warnings\": [], \"audit\": {\"volume\": 2.5}}" >"$report"
    }
    source "$input")";
constexpr const char* sound = "finish true";

class Batches : public testing::Test {
protected:
    void add(const std::string& name, const std::string& script = sound) const {
        fs::create_directories((scratch / "in" / name).parent_path());
        scratch.write("in/" + name, script);
    }

    Plan plan(const std::string& source = "in", const std::string& folder = "out") const {
        return planOf(scratch / source, scratch / folder, [](const fs::path& /*input*/) { return ".step"; });
    }

    Names outputsOf(const std::string& source) const {
        Names names;
        for (const Item& item : plan(source).items) names.push_back(item.output);
        return names;
    }

    /// \returns the inputs that were worked on.
    Names run(const Observer& observer = {}) const {
        scratch.write("calls", "");
        runBatch(plan(), batch, observer);
        Names names;
        std::istringstream calls(contentOf(scratch / "calls"));
        for (std::string name; std::getline(calls, name);) names.push_back(name);
        std::ranges::sort(names);
        return names;
    }

    nlohmann::json rows() const { return nlohmann::json::parse(contentOf(scratch / "out" / jsonName))["files"]; }

    Names states() const {
        Names names;
        for (const auto& row : rows()) names.push_back(row["status"]);
        return names;
    }

    Scratch scratch;
    Batch batch{scratch / "out", "/bin/bash", {"-c", worker, scratch.path()}, "1"};
};

TEST_F(Batches, FolderKeepsItsSubFoldersAndNoTwoInputsShareAnOutput) {
    for (const char* name :
         {"a.stl", "a.OBJ", "a.stl.ply", "b.stl", "deep/er/b.igs", "notes.txt", "._a.stl", ".git/c.stl"})
        add(name);
    fs::create_directory_symlink(scratch / "in", scratch / "in/loop");
    EXPECT_EQ(outputsOf("in"), (Names{"a.OBJ.step", "a.stl.step", "a.stl.ply.step", "b.step", "deep/er/b.step"}));
    EXPECT_TRUE(mentions(plan().warnings.at(0), "loop: is a link to a folder"));
}

TEST_F(Batches, ListMayBeTypedOnWindows) {
    add("x/a.stl");
    scratch.write("list.txt", "\xEF\xBB\xBF# parts\r\nin/x/a.stl\r\n\r\n\"in/y/b c.stl\"\r\n" +
                                  (scratch / "in/x/../x/a.stl").string());
    EXPECT_EQ(outputsOf("list.txt"), (Names{"x/a.step", "y/b c.step"}));
}

TEST_F(Batches, InputsAreNeverOverwrittenAndOutputsNeverRead) {
    add("a.step");
    add("done/a.step");
    EXPECT_EQ(plan("in", "in/done").items.size(), 1);
    EXPECT_TRUE(mentions(failureOf<OutputError>([&] { plan("in", "in/."); }), "is the folder of the inputs"));
    scratch.write("list.txt", "in/a.step\n");
    EXPECT_TRUE(mentions(failureOf<OutputError>([&] { plan("list.txt", "in"); }), "is an input"));
}

TEST_F(Batches, SourceWithoutInputsIsRefused) {
    add("notes.txt", "in\n");
    add("in/part.stl");
    scratch.write("empty.txt", "\n");
    fs::create_directory(scratch / "bare");
    for (const auto& [source, cause] : {std::pair("bare", "holds no file"), std::pair("empty.txt", "names no file"),
                                        std::pair("none", "No such file"), std::pair("in/in/part.stl", "is not a list"),
                                        std::pair("in/notes.txt", "is a folder")})
        EXPECT_TRUE(mentions(failureOf<InputError>([&, name = source] { plan(name); }), cause));
}

TEST_F(Batches, CrashHangAndGreedTouchNoOtherFile) {
    add("a.stl", R"(ulimit -c 0; touch "${output%/*}/.brepair-$$-0.step"; kill -SEGV $$)");
    add("b.stl", "trap '' TERM; exec sleep 1000");
    add("c.stl", "text=x; for _ in {1..27}; do text+=$text; done; for _ in {1..100}; do sleep 0.1; done");
    add("d.stl", R"(echo "brepair: $input: is empty" >&2; exit 2)");
    add("e.stl", R"(finish false '{"kind": "hole", "description": "open"}'; exit 1)");
    add("f.stl", "exit 0");
    add("g.stl");
    batch.jobs = 3;
    batch.limits = {5, 20};
    run();
    EXPECT_EQ(states(), (Names{"crashed", "timeout", "out-of-memory", "failed", "faults", "crashed", "sound"}));
    EXPECT_EQ(rows()[3]["message"], "is empty");
    EXPECT_EQ(rows()[4]["message"], "hole: open");
    EXPECT_EQ(rows()[6]["volume"], 2.5);
    EXPECT_EQ(rows()[6]["output"], "g.step");
    for (const auto& entry : fs::directory_iterator(scratch / "out"))
        EXPECT_FALSE(entry.path().filename().string().starts_with(".brepair-")) << entry;
}

TEST_F(Batches, JobsRunTogether) {
    for (const char* name : {"a.stl", "b.stl"})
        add(name, R"(until (($(wc -l <"$0/calls") == 2)); do sleep 0.01; done; finish true)");
    batch.jobs = 2;
    batch.limits.seconds = 30;
    run();
    EXPECT_EQ(states(), (Names{"sound", "sound"}));
}

TEST_F(Batches, StoppedRunResumesWhereItWas) {
    add("a.stl");
    add("b.stl", R"([[ -e $0/again ]] || { touch "$0/again"; exec sleep 1000; }; finish true)");
    add("c.stl");
    run({.mustStop = [&] { return fs::exists(scratch / "again"); }});
    EXPECT_EQ(states(), (Names{"sound", "pending", "pending"}));
    EXPECT_EQ(run(), (Names{"b.stl", "c.stl"}));
    EXPECT_EQ(states(), (Names{"sound", "sound", "sound"}));
    EXPECT_EQ(run(), Names{});
}

TEST_F(Batches, WhatHasChangedIsDoneAgain) {
    for (const char* name : {"a.stl", "b.stl", "c.stl", "d\xFF.stl"}) add(name);
    run();
    add("a.stl", "finish  true");
    fs::remove(scratch / "out/b.step");
    scratch.write("out/.brepair/c.stl.json", "{\"row\": 3");
    EXPECT_EQ(run(), (Names{"a.stl", "b.stl", "c.stl"}));
    batch.arguments[1] += ' ';
    EXPECT_EQ(run().size(), 4);
}

TEST_F(Batches, FailuresWaitForARetryOrAWiderLimit) {
    add("a.stl", "exit 2");
    add("b.stl", "exec sleep 1000");
    add("c.stl", "kill -TERM $$");
    batch.limits.seconds = 1;
    run();
    EXPECT_EQ(run(), Names{"c.stl"});
    batch.limits.seconds = 1.1;
    EXPECT_EQ(run(), (Names{"b.stl", "c.stl"}));
    batch.retry = true;
    EXPECT_EQ(run().size(), 3);
}

TEST_F(Batches, FileThatTheSystemKilledWaitsForMoreMemory) {
    add("a.stl", "kill -KILL $$");
    batch.limits.megabytes = 100;
    run();
    EXPECT_EQ(states(), Names{"out-of-memory"});
    EXPECT_EQ(run(), Names{});
    batch.limits.megabytes = 200;
    EXPECT_EQ(run(), Names{"a.stl"});
}

TEST(BatchMemory, IsTheLeastOfTheControlGroupsAbove) {
    const Scratch root;
    for (const char* folder : {"proc/self", "sys/fs/cgroup/job/step", "sys/fs/cgroup/memory/job"})
        fs::create_directories(root / folder);
    root.write("sys/fs/cgroup/job/memory.max", "104857600\n");
    root.write("sys/fs/cgroup/job/step/memory.max", "max\n");
    root.write("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "52428800\n");
    EXPECT_GT(usableMegabytes(root.path()), 100);
    root.write("proc/self/cgroup", "0::/job/step\n");
    EXPECT_EQ(usableMegabytes(root.path()), 100);
    root.write("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/job\n");
    EXPECT_EQ(usableMegabytes(root.path()), 50);
}

TEST_F(Batches, ShardsShareOneSummary) {
    for (const char* name : {"a.stl", "b.stl", "c.stl"}) add(name);
    batch.shard = {2, 2};
    EXPECT_EQ(run(), Names{"b.stl"});
    EXPECT_EQ(states(), (Names{"pending", "sound", "pending"}));
    batch.shard = {1, 2};
    EXPECT_EQ(run(), (Names{"a.stl", "c.stl"}));
    EXPECT_EQ(states(), (Names{"sound", "sound", "sound"}));
}

TEST(BatchTable, NamesStayTextInASpreadsheet) {
    auto lineFor = [](const std::string& name) {
        const std::string text = csvOf(std::vector<Row>{{.input = name, .faces = 7, .volume = -1.5}});
        return text.substr(text.find('\n') + 1);
    };
    const std::string rest = ",pending,,,,7,,-1.5,,,,,\r\n";
    EXPECT_EQ(lineFor("a.stl"), "a.stl" + rest);
    EXPECT_EQ(lineFor("=1+1.stl"), "\"'=1+1.stl\"" + rest);
    EXPECT_EQ(lineFor(" @x"), "\"' @x\"" + rest);
    EXPECT_EQ(lineFor("-2\" pipe,\n.stl"), "\"'-2\"\" pipe,\n.stl\"" + rest);
    EXPECT_TRUE(csvOf({}).starts_with("input,status,output,"));
    EXPECT_TRUE(csvOf(std::vector<Row>{{.input = "Ø4.stl"}}).starts_with("\xEF\xBB\xBFinput,"));
}

}  // namespace
}  // namespace brepair::test
