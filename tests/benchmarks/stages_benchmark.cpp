// Each stage on a part and on one of ten times the triangles or holes. `stageMiB` is the most that the stage adds to
// the resident memory.

#include <benchmark/benchmark.h>
#include <malloc.h>

#include <fstream>
#include <map>
#include <mutex>

#include "core/assemble/builder.h"
#include "core/heal/heal.h"
#include "core/mesh/mesh_shape.h"
#include "core/pipeline/pipeline.h"
#include "core/pipeline/rebuild.h"
#include "core/recognize/mesh_layout.h"
#include "core/recognize/segment.h"
#include "core/repair/repair.h"
#include "occt_ext/cli/heap.h"
#include "occt_ext/exchange/exchange.h"
#include "occt_ext/job/findings.h"
#include "tests/benchmarks/specimens.h"
#include "tests/core/heal/damage.h"
#include "tests/support/parts.h"
#include "tests/support/scratch.h"
#include "tests/support/spoil.h"
#include "tests/support/stl_text.h"

namespace brepair::test {
namespace {

double mebibytesOf(std::string_view key) {
    std::ifstream status("/proc/self/status");
    for (std::string line; std::getline(status, line);)
        if (line.starts_with(key)) return std::stod(line.substr(key.size())) / 1024;
    throw std::runtime_error("the kernel does not tell how much memory is resident");
}

template <class Stage>
void measure(benchmark::State& state, const Stage& stage) {
    // The heap is set as the command sets it. A first run, which is not timed, starts with nothing resident in it.
    static std::once_flag kept;
    std::call_once(kept, cli::keepHeap);
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << "5";  // Resets the peak.
    const double before = mebibytesOf("VmRSS:");
    benchmark::DoNotOptimize(stage());
    state.counters["stageMiB"] = mebibytesOf("VmHWM:") - before;
    while (state.KeepRunning()) benchmark::DoNotOptimize(stage());
}

/// A part as each stage finds it.
struct Part {
    Mesh faces;
    Outcome repaired;
    Outcome rebuilt;
};

/// The first argument is the count of triangles, or 0; the second that of holes.
const Part& partOf(const benchmark::State& state) {
    static std::map<std::pair<int64_t, int64_t>, Part> parts;
    const auto [entry, isNew] = parts.try_emplace({state.range(0), state.range(1)});
    Part& part = entry->second;
    if (!isNew) return part;
    part.faces = state.range(0) > 0 ? plateWithBosses(int(state.range(0))) : plateWithHoles(int(state.range(1)));
    part.repaired = repair(shapeOf(inSinglePrecision(part.faces)));
    part.rebuilt = rebuild(part.repaired.shape, {.beautify = false});
    if (!part.rebuilt.faults.empty()) throw std::runtime_error(part.rebuilt.faults.front().description);
    return part;
}

void readStl(benchmark::State& state) {
    const Scratch folder;
    const std::filesystem::path file = folder.write("part.stl", binaryStl(partOf(state).faces));
    measure(state, [&] { return readModel(file); });
}

void repairCracks(benchmark::State& state) {
    const TopoDS_Shape soup = shapeOf(inSinglePrecision(cracked(partOf(state).faces)));
    measure(state, [&] { return repair(soup); });
}

Segmentation regionsOf(Survey& survey) { return segment(survey, measureErrors(survey, {}), {}, {}); }

void recognize(benchmark::State& state) {
    const Mesh mesh = meshOf(partOf(state).repaired.shape);
    measure(state, [&] {
        Survey survey(mesh);
        return regionsOf(survey);
    });
}

void assembleFaces(benchmark::State& state) {
    Survey survey(meshOf(partOf(state).repaired.shape));
    const Layout layout = layoutOf(survey, regionsOf(survey));
    measure(state, [&] {
        Memo memo;
        return assemble(build(layout, memo));
    });
}

void healGaps(benchmark::State& state) {
    const TopoDS_Shape faces = compound(jostled(looseFacesOf(partOf(state).rebuilt.shape), 0.01, 1));
    measure(state, [&] { return heal(faces); });
}

void writeStep(benchmark::State& state) {
    const Scratch folder;
    const TopoDS_Shape solid = partOf(state).rebuilt.shape;
    measure(state, [&] {
        writeModel(solid, folder / "part.step");
        return 0;
    });
}

void readBack(benchmark::State& state) {
    const Scratch folder;
    writeModel(partOf(state).rebuilt.shape, folder / "part.step");
    measure(state, [&] { return readModel(folder / "part.step", {.structure = false}); });
}

void auditSolid(benchmark::State& state) {
    const Part& part = partOf(state);
    measure(state, [&] {
        return inspect(part.rebuilt.shape, {.source = part.repaired.shape, .tolerance = part.rebuilt.tolerance});
    });
}

/// From the triangles to the solid. The argument is about the count of those.
void convertScan(benchmark::State& state) {
    constexpr double trianglesAtUnitSpacing = 11500;
    const Mesh scan =
        scanOf(distanceToBearingBlock(), 25, std::sqrt(trianglesAtUnitSpacing / double(state.range(0))), 1);
    const TopoDS_Shape soup = shapeOf(inSinglePrecision(scan));
    state.counters["triangles"] = scan.triangleCount();
    measure(state, [&] {
        Pipeline pipeline(soup);
        pipeline.keepLess();
        const Outcome outcome = pipeline.run();
        return state.counters["faces"] = countOf(outcome.shape, TopAbs_FACE);
    });
}

void onHoles(benchmark::internal::Benchmark* stage) {
    stage->ArgNames({"triangles", "holes"})->Args({0, 100})->Args({0, 1000});
    stage->Unit(benchmark::kMillisecond)->MeasureProcessCPUTime()->UseRealTime();
}

void onBoth(benchmark::internal::Benchmark* stage) { stage->Apply(onHoles)->Args({100000, 0})->Args({1000000, 0}); }

BENCHMARK(readStl)->Apply(onBoth);
BENCHMARK(repairCracks)->Apply(onBoth);
BENCHMARK(recognize)->Apply(onBoth);
BENCHMARK(assembleFaces)->Apply(onBoth);
BENCHMARK(auditSolid)->Apply(onBoth);
BENCHMARK(convertScan)
    ->Arg(100000)
    ->Arg(1000000)
    ->Unit(benchmark::kMillisecond)
    ->MeasureProcessCPUTime()
    ->UseRealTime();
// These see faces only.
BENCHMARK(healGaps)->Apply(onHoles);
BENCHMARK(writeStep)->Apply(onHoles);
BENCHMARK(readBack)->Apply(onHoles);

}  // namespace
}  // namespace brepair::test
