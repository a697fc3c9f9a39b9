#pragma once

#include <gp_Mat.hxx>

#include <array>
#include <vector>

#include "core/geometry/vec.h"

namespace brepair::regular {

/// A point of a feature space, and how well it is known.
struct Feature {
    Vec3 value;
    gp_Mat covariance;
};

/// A feature that is known equally well every way, to a standard deviation of `spread`.
Feature featureOf(const Vec3& value, double spread);

/// The sum of the outer products of each of three vectors with itself.
gp_Mat covarianceOf(const Vec3& a, const Vec3& b, const Vec3& c);

/// Features that cannot be told apart.
struct Cluster {
    Feature mean;
    std::vector<int> members;  ///< The best known first.
    /// Its hierarchy: for each merge, the best-known member of either side. Parts come before the whole.
    std::vector<std::array<int, 2>> links;
    double level = 0;  ///< The tolerance level of its widest merge, in standard deviations.
};

enum class FeatureSpace : uint8_t {
    Flat,
    Directions,  ///< Unit vectors, of which opposite ones are the same.
};

/// Agglomerative clustering by Ward's distance in standard deviations. The hierarchy is cut at `gate`, and below that
/// where the tolerance level jumps: two tight clusters stay apart although the stated uncertainty would cover both.
/// Every feature is in one cluster.
std::vector<Cluster> clustersOf(const std::vector<Feature>& features, double gate,
                                FeatureSpace space = FeatureSpace::Flat);

}  // namespace brepair::regular
