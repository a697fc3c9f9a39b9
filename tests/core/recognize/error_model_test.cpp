#include "core/recognize/error_model.h"

#include <gtest/gtest.h>

#include "tests/support/parts.h"
#include "tests/support/spoil.h"

namespace brepair::test {
namespace {

ErrorModel errorsOf(const Mesh& mesh, const SegmentOptions& options = {}) {
    Survey survey(inSinglePrecision(mesh));
    return measureErrors(survey, options);
}

Mesh plateWithHole() { return tessellate(cut(box({0, 0, 0}, {40, 30, 8}), cylinder({20, 15, -1}, {20, 15, 9}, 6))); }

TEST(ErrorModel, AnExportIsExact) {
    const ErrorModel errors = errorsOf(plateWithHole());
    EXPECT_EQ(errors.kind, MeshKind::Exact);
    EXPECT_LT(errors.noise, 1e-5);
}

TEST(ErrorModel, FindsTheGridOfTwoDecimals) {
    const ErrorModel errors = errorsOf(roundedTo(plateWithHole(), 0.01));
    EXPECT_EQ(errors.kind, MeshKind::Rounded);
    EXPECT_DOUBLE_EQ(errors.grid, 0.01);
    EXPECT_EQ(describe(errors), "rounded to 0.01 mm");
}

TEST(ErrorModel, RoundDimensionsAreNoGrid) {
    EXPECT_EQ(errorsOf(tessellate(box({0, 0, 0}, {40.01, 30.07, 8.03}))).kind, MeshKind::Exact);
}

TEST(ErrorModel, FindsSignificantDigitsFarFromTheOrigin) {
    Mesh mesh = plateWithHole();
    for (Vec3& p : mesh.points)
        p = Vec3(std::round((p.X() + 2000) * 100) / 100, std::round((p.Y() + 200) * 1000) / 1000, p.Z());
    const ErrorModel errors = errorsOf(mesh);
    EXPECT_EQ(errors.kind, MeshKind::Rounded);
    EXPECT_DOUBLE_EQ(errors.grid, 0.01);
}

TEST(ErrorModel, ShiftsOfTheRepairAreNoiseOnlyIfMostVerticesMoved) {
    const Mesh mesh = plateWithHole();
    SegmentOptions options;
    for (const Vec3& point : mesh.points) options.mending.shifts.push_back({point + Vec3(0.01, 0, 0), point});
    EXPECT_EQ(errorsOf(mesh, options).kind, MeshKind::Repaired);
    EXPECT_NEAR(errorsOf(mesh, options).sigma, 0.007, 0.001);
    options.mending.shifts.resize(2);
    EXPECT_EQ(errorsOf(mesh, options).kind, MeshKind::Exact);
}

TEST(ErrorModel, MeasuresTheNoiseOfSingleVertices) {
    const ErrorModel errors =
        errorsOf(jittered(tessellate(common(sphere({}, 20), box({-30, -30, 0}, {30, 30, 30})), 0.02), 0.01, 1));
    EXPECT_EQ(errors.kind, MeshKind::Noisy);
    EXPECT_NEAR(errors.sigma, 0.01, 0.002);
}

TEST(ErrorModel, MeasuresTheNoiseThatAScanShares) {
    const SignedDistance cube = distanceToBox({-10, -10, -10}, {10, 10, 10});
    const Mesh scan = scanOf(cube, 18, 0.3, 1);
    double squares = 0;
    int count = 0;
    for (const Vec3& p : scan.points) {
        if (std::max(std::abs(p.X()), std::abs(p.Y())) > 8) continue;
        squares += std::pow(cube(p), 2);
        ++count;
    }
    const ErrorModel errors = errorsOf(scan);
    EXPECT_EQ(errors.kind, MeshKind::Scanned);
    EXPECT_NEAR(errors.sigma / std::sqrt(squares / count), 1, 0.25);
    EXPECT_NEAR(errorsOf(scan, {.tolerance = 0.2}).noise, 0.2, 1e-9);
}

}  // namespace
}  // namespace brepair::test
