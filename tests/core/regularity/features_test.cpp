#include <gtest/gtest.h>

#include <algorithm>

#include "core/regularity/cluster.h"
#include "core/regularity/special_values.h"

namespace brepair::regular {
namespace {

std::vector<size_t> sizesOf(const std::vector<double>& values, double spread) {
    std::vector<Feature> features(values.size());
    std::ranges::transform(values, features.begin(), [&](double value) { return featureOf({value, 0, 0}, spread); });
    std::vector<size_t> sizes;
    for (const Cluster& cluster : clustersOf(features, 4.5)) {
        sizes.push_back(cluster.members.size());
        EXPECT_EQ(cluster.links.size() + 1, cluster.members.size());
    }
    std::ranges::sort(sizes);
    return sizes;
}

TEST(Fractions, ThePapersExampleYieldsThreeFifthsFirst) {
    const std::vector<Fraction> found = simpleFractions(0.59, 0.05, 5);
    ASSERT_FALSE(found.empty());
    EXPECT_EQ(found.front(), (Fraction{3, 5}));
    EXPECT_EQ(std::ranges::count(found, Fraction{13, 22}), 1);
    EXPECT_EQ(std::ranges::count(found, Fraction{1, 2}), 0);
}

TEST(Fractions, NoneIsFoundFarFromAll) {
    EXPECT_TRUE(simpleFractions(pi, 1e-5).empty());
    EXPECT_TRUE(simpleFractions(std::nan(""), 0.1).empty());
    EXPECT_EQ(simpleFractions(-2.2501, 1e-3).front(), (Fraction{-9, 4}));
}

TEST(SpecialValues, MillimetresInchesDegreesAndSlopesAreFound) {
    EXPECT_EQ(specialLength(2.9996, 1e-3, 4.5, 0.2).value_or(SpecialValue()).value, 3);
    const SpecialValue fiveSixteenths = specialLength(7.9372, 2e-4, 4.5, 0.2).value_or(SpecialValue());
    EXPECT_DOUBLE_EQ(fiveSixteenths.value, 25.4 * 5 / 16);
    EXPECT_TRUE(fiveSixteenths.inInches);
    EXPECT_DOUBLE_EQ(specialAngle(29.98 * degree, 0.02 * degree, 4.5).value_or(SpecialValue()).value, pi / 6);
    EXPECT_DOUBLE_EQ(specialAngle(18.4350 * degree, 1e-4 * degree, 4.5).value_or(SpecialValue()).value,
                     std::atan(1.0 / 3));
}

TEST(SpecialValues, AValueKnownToBeOddHasNone) {
    EXPECT_FALSE(specialLength(2.9982, 1e-5, 4.5, 0.2));
    EXPECT_FALSE(specialAngle(29.98 * degree, 1e-4 * degree, 4.5));
}

TEST(Clusters, ValuesWithinTheNoiseJoinAndOthersDoNot) {
    EXPECT_EQ(sizesOf({3.001, 5.2, 2.999, 3.002, 5.201, 3.02}, 0.001), (std::vector<size_t>{1, 2, 3}));
}

TEST(Clusters, AJumpInToleranceLevelKeepsTightClustersApart) {
    EXPECT_EQ(sizesOf({3.0001, 3, 2.9999, 3.0301, 3.03, 3.0299}, 0.01), (std::vector<size_t>{3, 3}));
    EXPECT_EQ(sizesOf({3.01, 3, 2.99, 3.04, 3.03, 3.02}, 0.01), (std::vector<size_t>{6}));
}

TEST(Clusters, OppositeDirectionsAreParallel) {
    const std::vector features{featureOf({0, 0, 1}, 1e-3), featureOf(unit({1e-3, 0, -1}), 1e-3),
                               featureOf(unit({0.02, 0, 1}), 1e-3)};
    EXPECT_EQ(clustersOf(features, 4.5, FeatureSpace::Directions).size(), 2);
}

}  // namespace
}  // namespace brepair::regular
