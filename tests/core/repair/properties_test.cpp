#include <rapidcheck.h>
#include <tbb/global_control.h>

#include <algorithm>
#include <random>
#include <set>

#include "core/mesh/locator.h"
#include "core/mesh/mesh_shape.h"
#include "tests/core/repair/soups.h"
#include "tests/support/parts.h"

namespace brepair::test {
namespace {

int pick(int low, int high) { return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(low, high + 1)); }

std::vector<Mesh> anyFaces() {
    if (pick(0, 1) == 0) return boxFaces({}, Vec3(pick(4, 20), pick(4, 20), pick(2, 20)), pick(1, 5));
    const double bore = pick(0, 5);
    const std::vector<std::array<double, 2>> profile = {{bore, 0}, {10, 0}, {10, 5}, {7, 9}, {bore, 9}, {bore, 0}};
    const int sides = pick(16, 24);
    const bool tessellatedApart = pick(0, 1) == 1;
    std::vector<Mesh> faces;
    for (size_t i = 0; i + 1 < profile.size(); ++i)
        faces.push_back(revolved({profile[i], profile[i + 1]}, tessellatedApart ? pick(24, 40) : sides));
    return faces;
}

/// A part with cracks, T-joints, holes, repeats and flips, in any mix.
Mesh damagedPart() {
    Mesh mesh = jittered(together(anyFaces()), pick(0, 3) * 0.002, pick(0, 1000));
    std::mt19937 random(pick(0, 1000));
    for (int holes = pick(0, 2); holes > 0; --holes)
        mesh.triangles.erase(mesh.triangles.begin() + long(random() % mesh.triangles.size()));
    for (int repeats = pick(0, 5); repeats > 0; --repeats)
        mesh.triangles.push_back(mesh.triangles[random() % mesh.triangles.size()]);
    for (int flips = pick(0, 40); flips > 0; --flips)
        std::ranges::reverse(mesh.triangles[random() % mesh.triangles.size()]);
    return mesh;
}

/// Triangles at random on a small lattice: every kind of non-manifold contact, and no right answer.
Mesh rubble() {
    Mesh mesh;
    for (int i = 0; i < 27; ++i) mesh.points.emplace_back(i % 3, i / 3 % 3, int(i / 9));
    mesh.triangles = {{0, 1, 3}};
    const int points = pick(4, 26);
    for (int count = pick(1, 40); count > 0; --count)
        mesh.triangles.push_back({pick(0, points), pick(0, points), pick(0, points)});
    if (pick(0, 1) == 0) return mesh;
    std::vector<Mesh> loose;
    loose.reserve(mesh.triangles.size());
    for (int t = 0; t < mesh.triangleCount(); ++t)
        loose.push_back({{mesh.corner(t, 0), mesh.corner(t, 1), mesh.corner(t, 2)}, {{0, 1, 2}}});
    return jittered(together(loose), 0.01, pick(0, 1000));
}

Mesh anySoup() { return pick(0, 1) == 0 ? damagedPart() : rubble(); }

RepairOptions anyOptions() {
    RepairOptions options{.singlePrecision = pick(0, 1) == 1};
    if (pick(0, 1) == 1) options.tolerance = std::pow(2.0, pick(-10, 0));
    return options;
}

/// Runs a property on a fixed seed. RC_PARAMS="seed=7 max_success=5000" in the environment searches further.
template <class Property>
void holds(const Property& property) {
    setenv("RC_PARAMS", "seed=1 max_success=100 noshrink=1", 0);
    EXPECT_TRUE(rc::check(property));
}

TEST(Properties, NoVertexMovesBeyondTheTolerance) {
    holds([] {
        const Mesh soup = anySoup();
        const Outcome outcome = repaired(soup, anyOptions());
        for (const auto& [from, to] : outcome.shifts) RC_ASSERT(distance(from, to) <= outcome.tolerance);
        // The shifts are the repair's own word; this is not.
        const Locator input(soup);
        const Mesh result = meshOf(outcome.shape);
        for (int h = 0; h < 3 * result.triangleCount(); ++h)
            RC_ASSERT(input.nearest(result.points[result.from(h)]).distance <= outcome.tolerance);
    });
}

TEST(Properties, TheResultIsAnOrientedManifoldAndClosedUnlessAFaultIsNamed) {
    holds([] {
        const Outcome outcome = repaired(anySoup(), anyOptions());
        const Health health = healthOf(outcome);
        RC_ASSERT(health.manifold);
        RC_ASSERT(!outcome.faults.empty() || (health.openEdges == 0 && health.volume > 0));
        std::set<DecisionId> ids;
        for (const Decision& decision : outcome.decisions) {
            RC_ASSERT(ids.insert(decision.id).second);
            RC_ASSERT(decision.confidence >= 0 && decision.confidence <= 1);
            RC_ASSERT(!decision.reason.empty() && !decision.place.box.empty());
        }
    });
}

TEST(Properties, RepairingTwiceChangesNothing) {
    holds([] {
        const RepairOptions options{.singlePrecision = pick(0, 1) == 1};
        const Outcome once = repaired(damagedPart(), options);
        const Outcome twice = repair(once.shape, options);
        RC_ASSERT(geometryOf(twice) == geometryOf(once));
    });
}

TEST(Properties, TriangleOrderAndThreadCountDoNotMatter) {
    holds([] {
        const Mesh soup = anySoup();
        const RepairOptions options = anyOptions();
        const Outcome first = repaired(soup, options);
        const tbb::global_control oneThread(tbb::global_control::max_allowed_parallelism, 1);
        const Outcome second = repaired(shuffled(soup, pick(0, 1000)), options);
        RC_ASSERT(geometryOf(second) == geometryOf(first));
        RC_ASSERT(recordOf(second) == recordOf(first));
    });
}

TEST(Properties, ARunAfterOverridesEqualsAFullRun) {
    holds([] {
        const Mesh soup = together({anySoup(), shifted(damagedPart(), {40, 0, 0})});
        const RepairOptions options = anyOptions();
        Repairer repairer(shapeOf(soup), options);
        Overrides overrides;
        Outcome outcome = repairer.run();
        for (int click = 0; click < 3; ++click) {
            const Decision& decision = outcome.decisions[pick(0, int(outcome.decisions.size()) - 1)];
            auto anyBorder = [&] { return outcome.borders[pick(0, int(outcome.borders.size()) - 1)].id; };
            if (!decision.alternatives.empty()) {
                overrides.set(decision.id, decision.alternatives[pick(0, int(decision.alternatives.size()) - 1)]);
            } else if (!outcome.borders.empty()) {
                const DecisionId other = anyBorder();
                overrides.set(anyBorder(), {Action::MergeWith, other});
            }
            outcome = repairer.run(overrides);
            const Outcome full = repair(shapeOf(soup), options, overrides);
            RC_ASSERT(healthOf(outcome).manifold);
            RC_ASSERT(geometryOf(outcome) == geometryOf(full));
            RC_ASSERT(recordOf(outcome) == recordOf(full));
        }
    });
}

}  // namespace
}  // namespace brepair::test
