#include <benchmark/benchmark.h>
#include <sys/resource.h>

#include "core/beautify/beautify.h"
#include "core/beautify/observe.h"
#include "core/beautify/regularize.h"
#include "tests/support/disturb.h"
#include "tests/support/parts.h"

namespace brepair::test {
namespace {

/// A plate with `faces` faces, each a little off: rounded pockets, countersunk holes and plain ones, on a grid or
/// astray.
TopoDS_Shape plate(int faces, bool onGrid) {
    constexpr double pitch = 20;
    constexpr int facesPerCell = 12;
    const int cells = (faces - 6) / facesPerCell;
    const int holes = faces - 6 - cells * facesPerCell;
    const int columns = int(std::ceil(std::sqrt(cells + holes)));
    auto cornerOf = [&](int cell) {
        const Vec3 astray(std::sin(cell * 12.9898), std::sin(cell * 78.233), 0);
        const int row = cell / columns;
        return Vec3(cell % columns, row, 0) * pitch + (onGrid ? Vec3() : astray * 1.5);
    };
    std::vector<TopoDS_Shape> tools;
    for (int cell = 0; cell < cells + holes; ++cell) {
        const Vec3 at = cornerOf(cell);
        tools.push_back(cylinder(at + Vec3(15, 5, -1), at + Vec3(15, 5, 9), 1.5));
        if (cell >= cells) continue;
        tools.push_back(fillet(box(at + Vec3(3, 3, 4), at + Vec3(11, 16, 10)), 2,
                               [](const Vec3& middle) { return std::abs(middle.Z() - 7) < 0.1; }));
        tools.push_back(fuse(cylinder(at + Vec3(15, 13, -1), at + Vec3(15, 13, 7), 1),
                             cone(at + Vec3(15, 13, 7), at + Vec3(15, 13, 8.5), 1, 2.5)));
    }
    return disturbed(cut(box({0, 0, 0}, {columns * pitch, columns * pitch, 8}), compound(tools)), 0.02, 1);
}

void wholeSolid(benchmark::State& state) {
    const TopoDS_Shape input = plate(int(state.range(0)), state.range(1) != 0);
    Outcome outcome;
    while (state.KeepRunning()) outcome = beautify(input);
    if (!outcome.faults.empty() || !isClosedSolid(outcome.shape)) state.SkipWithError("the result is not sound");
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    state.counters["faces"] = countOf(input, TopAbs_FACE);
    state.counters["imposed"] = double(
        std::ranges::count(outcome.decisions, Action::Impose, [](const Decision& d) { return d.chosen.action; }));
    state.counters["peakMiB"] = double(usage.ru_maxrss) / 1024;
}

/// What `convert` adds: detecting, selecting and solving.
void surfacesAlone(benchmark::State& state) {
    const ShapeLayout shape = layoutOf(plate(int(state.range(0)), true));
    const regular::Observed observed = regular::observe(shape, {}, regular::gateFor(0.5));
    while (state.KeepRunning()) {
        std::vector<regular::Restraint> restraints(shape.faces.size());
        benchmark::DoNotOptimize(regular::Regularizer(shape.layout, observed.faces, 0.5, {}, restraints).result());
    }
}

BENCHMARK(wholeSolid)
    ->ArgNames({"faces", "grid"})
    ->ArgsProduct({{25, 200, 2000}, {1, 0}})
    ->Unit(benchmark::kMillisecond)
    ->MeasureProcessCPUTime()
    ->UseRealTime();
BENCHMARK(surfacesAlone)->ArgName("faces")->Arg(300)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace brepair::test
