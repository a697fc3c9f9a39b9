#include <random>

#include "tests/occt_ext/job/converting.h"
#include "tests/support/disturb.h"

namespace brepair::test {
namespace {

using Status = Converting;

Mesh coin(int sides) { return tessellate(regularPrism({0, 0, 0}, {0, 0, 3}, 20, sides)); }
double areaOf(int sides, double radius) { return sides * radius * radius * std::sin(2 * pi / sides) / 2; }

TEST_F(Status, AKnobOfTwelveSidesKeepsThemBesideAFineBore) {
    const TopoDS_Shape knob = cut(regularPrism({0, 0, 0}, {0, 0, 10}, 20, 12), cylinder({0, 0, -1}, {0, 0, 11}, 3));
    const JobResult result = convert(tessellate(knob, 0.005, 6 * degree));
    EXPECT_TRUE(holds(result, 1, 10 * (areaOf(12, 20) - 9 * pi)));
    EXPECT_EQ(result.findings.audit.faces.planes, 14);
    EXPECT_EQ(result.findings.audit.faces.cylinders, 1);
}

TEST_F(Status, TheMaxDeviationDecidesBetweenACylinderAndItsFlats) {
    const double chordHeight = 20 * (1 - std::cos(pi / 20));
    EXPECT_EQ(convert(coin(20), {.repair{.maxDeviation = 1.5 * chordHeight}}).findings.audit.faces.cylinders, 1);
    const JobResult bound = convert(coin(20), {.repair{.maxDeviation = 0.7 * chordHeight}});
    EXPECT_TRUE(holds(bound, 1, 3 * areaOf(20, 20)));
    EXPECT_EQ(bound.findings.audit.faces.planes, 22);
    EXPECT_LE(bound.outcome.tolerance, 0.7 * chordHeight);
}

TEST_F(Status, TheMaxDeviationHoldsOnEverySurface) {
    const TopoDS_Shape part = fuse(fillet(box({0, 0, 0}, {30, 20, 10}), 3), sphere({15, 10, 10}, 5));
    for (const double bound : {0.5, 0.05, 0.005}) {
        const JobResult result = convert(tessellate(part, 0.1, 30 * degree), {.repair{.maxDeviation = bound}});
        for (const Fault& fault : result.findings.faults) ADD_FAILURE() << bound << ": " << fault.description;
        EXPECT_LE(result.findings.deviation.value_or(Deviation{}).largest(), bound);
        EXPECT_EQ(result.findings.audit.faces.spheres > 0, bound == 0.5);
    }
}

TEST_F(Status, FacetsMeetATrueCylinderWithoutAGap) {
    const TopoDS_Shape part = chamfer(cut(cylinder({0, 0, 0}, {0, 0, 10}, 9), cylinder({0, 0, -1}, {0, 0, 11}, 4)), 1);
    Job job{.input = folder / "in.stl", .output = folder / "facets.step"};
    for (const Decision& decision : convert(tessellate(part, 0.05)).outcome.decisions)
        if (decision.chosen.action == Action::Cone) job.overrides.set(decision.id, {Action::Facets});
    ASSERT_EQ(job.overrides.size(), 4U);
    const JobResult result = runJob(job);
    EXPECT_TRUE(result.sound());
    EXPECT_EQ(result.findings.audit.faces.cylinders, 2);
    EXPECT_EQ(result.findings.audit.faces.cones, 0);
    EXPECT_LT(result.findings.audit.widestTolerance, 1e-4);
}

TEST_F(Status, TheToleranceComesFromTheInputWhateverIsFitted) {
    const Mesh mesh = tessellate(fillet(box({0, 0, 0}, {30, 20, 10}), 3));
    const Outcome fitted = convert(mesh).outcome;
    Job job{.input = folder / "in.stl", .output = folder / "facets.step"};
    for (const Decision& decision : fitted.decisions)
        if (decision.chosen.action == Action::Sphere) job.overrides.set(decision.id, {Action::Facets});
    ASSERT_EQ(job.overrides.size(), 8U);
    EXPECT_EQ(runJob(job).outcome.tolerance, fitted.tolerance);
    EXPECT_LT(fitted.tolerance, 0.25);
    EXPECT_LT(fitted.widestGap.value_or(1), 1e-3) << "its vertices are exact, whatever its chord height";
}

TEST_F(Status, AGapIsAFaultThoughItIsWithinTheTolerance) {
    const TopoDS_Shape part = cut(box({0, 0, 0}, {30, 20, 10}), cylinder({10, 10, -1}, {10, 10, 11}, 3));
    const Job job{.input = folder.write("in.stl", binaryStl(tessellate(part))), .output = folder / "out.step"};
    const Model model = readModel(job.input);
    auto faultsWith = [&](double widestGap) {
        const Outcome outcome{.shape = disturbed(part, 0.02, 1), .tolerance = 0.2, .widestGap = widestGap};
        return exportOutcome(job, model, outcome, model.shape).findings.faults;
    };
    EXPECT_TRUE(faultsWith(0.2).empty());
    EXPECT_EQ(faultsWith(1e-3).at(0).kind, FaultKind::Crack);
}

/// Two to four bodies that overlap, touch or nest, with some triangles lost, repeated or turned over.
Mesh anyBodies(std::mt19937& random) {
    auto pick = [&](int low, int high) { return low + int(random() % (high - low + 1)); };
    Mesh soup;
    for (int count = pick(2, 4); count > 0; --count) {
        const Vec3 from{2.0 * pick(0, 4), 2.0 * pick(0, 4), 2.0 * pick(0, 4)};
        const Vec3 to = from + Vec3{2.0 * pick(1, 5), 2.0 * pick(1, 5), 2.0 * pick(1, 5)};
        const std::array<TopoDS_Shape, 4> bodies{box(from, to), cylinder(from, to, pick(1, 3)),
                                                 cylinder(from, from + Vec3(0, 0, 6), pick(1, 4)),
                                                 sphere(from, pick(2, 4))};
        append(soup, tessellate(bodies.at(pick(0, 5) % 4), 0.1, 30 * degree));
    }
    auto any = [&] { return soup.triangles.begin() + pick(0, soup.triangleCount() - 1); };
    if (pick(0, 2) == 0) soup.triangles.erase(any());
    if (pick(0, 2) == 0) soup.triangles.push_back(*any());
    if (pick(0, 2) == 0) std::ranges::reverse(*any());
    return soup;
}

TEST_F(Status, CheckAcceptsWhateverWasCalledSound) {
    constexpr std::array outputs{std::pair("a.stl", Goal::Mesh), std::pair("a.obj", Goal::Mesh),
                                 std::pair("a.3mf", Goal::Mesh), std::pair("b.step", Goal::PlanarSolid),
                                 std::pair("c.step", Goal::AnalyticSolid)};
    constexpr int seeds = 24;
    size_t sound = 0;
    for (unsigned seed = 1; seed <= seeds; ++seed) {
        std::mt19937 random(seed);
        Job job{.input = folder.write("in.stl", binaryStl(anyBodies(random)))};
        if (seed % 3 == 0) job.pipeline.repair.unite = true;
        for (const auto& [name, goal] : outputs) {
            job.output = folder / name;
            job.pipeline.goal = goal;
            if (!runJob(job).sound()) continue;
            ++sound;
            for (const Fault& fault : checkFile({.input = job.output}).findings.faults)
                ADD_FAILURE() << "seed " << seed << ", " << name << ": " << fault.description;
        }
    }
    EXPECT_GE(sound, seeds * outputs.size() * 9 / 10);
}

}  // namespace
}  // namespace brepair::test
