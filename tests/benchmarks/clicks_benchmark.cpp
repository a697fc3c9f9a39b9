// From an override to the new solid and its triangles, on a converted part of 501 faces, beside a cold run.

#include <benchmark/benchmark.h>

#include <algorithm>

#include "core/inspect/tessellation.h"
#include "core/mesh/mesh_shape.h"
#include "core/pipeline/pipeline.h"
#include "occt_ext/cli/heap.h"
#include "tests/benchmarks/specimens.h"
#include "tests/support/parts.h"

namespace brepair::test {
namespace {

/// What the viewer keeps between clicks.
struct Session {
    explicit Session(const Mesh& soup) : pipeline(shapeOf(soup)), size(boxOf(soup).diagonal()) {}

    Outcome show(const Overrides& overrides) {
        Outcome outcome = pipeline.run({}, overrides);
        benchmark::DoNotOptimize(tessellationOf(outcome.shape, size, triangles));
        triangles.age();
        if (!outcome.unapplied.empty()) throw std::runtime_error(outcome.unapplied.front().reason);
        return outcome;
    }

    Pipeline pipeline;
    double size;
    Memo triangles;
};

/// Its first hole is narrower than the rest. No face shares its points with another, and here and there a triangle is
/// missing or lies a little off.
Mesh damagedPlate() {
    Mesh soup = plateWithBosses(30000);
    for (Vec3& point : soup.points)
        if (const Vec3 offset(point.X() - 5, point.Y() - 5, 0); norm(offset) < 1.3) point -= offset * 0.2;
    constexpr int stride = 997;
    for (int t = soup.triangleCount() - 1, k = 0; t >= 0; t -= stride, ++k) {
        if (k % 2 == 0) {
            soup.triangles.erase(soup.triangles.begin() + t);
            continue;
        }
        const Vec3 middle = soup.centroid(t);
        for (int& vertex : soup.triangles[t]) {
            soup.points.push_back(soup.points[vertex] + unit(middle - soup.points[vertex]) * 2e-5);
            vertex = soup.pointCount() - 1;
        }
    }
    return inSinglePrecision(soup);
}

/// \param answer gives the choice to click on a decision, or nothing to pass it over.
void click(benchmark::State& state, const std::function<std::optional<Choice>(const Decision&)>& answer) {
    cli::keepHeap();
    const Mesh soup = damagedPlate();
    auto start = Clock::now();
    Session session(soup);
    const Outcome first = session.show({});
    const double cold = secondsSince(start);
    std::vector<Overrides> clicks;
    for (const Decision& decision : first.decisions)
        if (const auto choice = answer(decision)) clicks.emplace_back().set(decision.id, *choice);
    if (clicks.empty()) return state.SkipWithError("the part has no such decision");

    // Each click is on another decision, and is undone before the next, so that its faces are never known already.
    double seconds = 0;
    size_t changed = 0;
    for (size_t next = 0; state.KeepRunning(); ++next) {
        const size_t known = session.triangles.made();
        start = Clock::now();
        session.show(clicks[next % clicks.size()]);
        state.SetIterationTime(secondsSince(start));
        seconds += secondsSince(start);
        changed += session.triangles.made() - known;
        for (int idle = 0; idle < 3; ++idle) session.show({});
    }
    state.counters["faces"] = double(first.resultPieces.size());
    state.counters["newFaces"] = double(changed) / double(state.iterations());
    state.counters["coldSeconds"] = cold;
    state.counters["timesFaster"] = cold * double(state.iterations()) / seconds;
}

template <class Test>
auto where(DecisionKind kind, Choice choice, Test test) {
    return [=](const Decision& decision) {
        return decision.id.kind == kind && test(decision) ? std::optional(choice) : std::nullopt;
    };
}

auto chosenAs(Action action) {
    return [=](const Decision& decision) { return decision.chosen.action == action; };
}

void face(benchmark::State& state) {
    click(state, where(DecisionKind::Region, {Action::Facets}, chosenAs(Action::Cone)));
}

/// Beside the face with 99 holes.
void fillet(benchmark::State& state) {
    click(state, where(DecisionKind::Region, {Action::Facets}, chosenAs(Action::Torus)));
}

/// The dimension whose sentence starts so, made a little larger.
void enlarge(benchmark::State& state, const std::string& sentence) {
    click(state, [&](const Decision& decision) -> std::optional<Choice> {
        if (!decision.chosen.value || !decision.reason.starts_with(sentence)) return {};
        return Choice{Action::Impose, {}, *decision.chosen.value * 1.01};
    });
}

void diameter(benchmark::State& state) { enlarge(state, "1 hole Ø2,"); }

void diameterOfAllHoles(benchmark::State& state) { enlarge(state, "98 holes Ø2.5,"); }

void seam(benchmark::State& state) {
    click(state, where(DecisionKind::Seam, {Action::Separate}, chosenAs(Action::Merge)));
}

void hole(benchmark::State& state) { click(state, where(DecisionKind::Hole, {Action::Leave}, chosenAs(Action::Fill))); }

void timed(benchmark::internal::Benchmark* run) { run->UseManualTime()->Iterations(8)->Unit(benchmark::kMillisecond); }

BENCHMARK(face)->Apply(timed);
BENCHMARK(fillet)->Apply(timed);
BENCHMARK(diameter)->Apply(timed);
BENCHMARK(diameterOfAllHoles)->Apply(timed);
BENCHMARK(seam)->Apply(timed);
BENCHMARK(hole)->Apply(timed);

}  // namespace
}  // namespace brepair::test
