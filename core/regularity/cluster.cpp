#include "core/regularity/cluster.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace brepair::regular {
namespace {

constexpr double apart = std::numeric_limits<double>::infinity();

/// Nearer than this many standard deviations, two features are one measurement seen twice, and do not confirm each
/// other.
constexpr double sameMeasurement = 1e-3;

/// Two clusters of three or more are distinct if they are this many times further apart than either is wide, and at
/// least `leastJump` standard deviations.
constexpr double jump = 10;
constexpr double leastJump = 2;

double traceOf(const gp_Mat& m) { return m(1, 1) + m(2, 2) + m(3, 3); }

/// gp_Mat's own inverse takes a small determinant for none.
gp_Mat inverseOf(const gp_Mat& m) {
    const double scale = traceOf(m);
    const Vec3 a = m.Row(1) / scale + Vec3(1e-13, 0, 0);
    const Vec3 b = m.Row(2) / scale + Vec3(0, 1e-13, 0);
    const Vec3 c = m.Row(3) / scale + Vec3(0, 0, 1e-13);
    return gp_Mat(cross(b, c), cross(c, a), cross(a, b)) * (1 / (scale * dot(a, cross(b, c))));
}

class Agglomeration {
public:
    Agglomeration(double gate, FeatureSpace space) : gate_(gate), space_(space) {}

    /// Follows chains of nearest neighbours until two are each other's nearest.
    void run(std::vector<Cluster> open, std::vector<Cluster>& done) const {
        size_t at = 0;
        double reached = apart;
        size_t previous = 0;
        while (!open.empty()) {
            const auto [next, level] = nearestTo(at, open);
            if (level == apart) {
                done.push_back(std::move(open[at]));
                remove(at, open);
                at = 0;
                reached = apart;
            } else if (level < reached && level > sameMeasurement) {
                previous = std::exchange(at, next);
                reached = level;
            } else {
                const size_t other = level <= sameMeasurement ? next : previous;
                const auto [kept, gone] = std::minmax({at, other});
                merge(open[kept], open[gone], std::min(level, reached));
                remove(gone, open);
                at = kept;
                reached = apart;
            }
        }
    }

private:
    static void remove(size_t index, std::vector<Cluster>& open) {
        std::swap(open[index], open.back());
        open.pop_back();
    }

    Vec3 step(const Feature& from, const Feature& to) const {
        const bool opposed = space_ == FeatureSpace::Directions && dot(from.value, to.value) < 0;
        return (opposed ? to.value.Reversed() : to.value) - from.value;
    }

    std::pair<size_t, double> nearestTo(size_t at, const std::vector<Cluster>& open) const {
        const Cluster& own = open[at];
        std::pair<size_t, double> best{at, apart};
        for (size_t i = 0; i < open.size() && best.second > sameMeasurement; ++i) {
            const Cluster& other = open[i];
            const Vec3 d = step(own.mean, other.mean);
            const double bound = std::min(gate_, best.second);
            if (i == at ||
                d.SquareModulus() > bound * bound * (traceOf(own.mean.covariance) + traceOf(other.mean.covariance)))
                continue;
            const double level =
                std::sqrt(std::abs(dot(d, d.Multiplied(inverseOf(own.mean.covariance + other.mean.covariance)))));
            const bool distinct = std::min(own.members.size(), other.members.size()) >= 3 && level > leastJump &&
                                  std::min(own.level, other.level) > sameMeasurement &&
                                  level > jump * std::max(own.level, other.level);
            if (level < bound && !distinct) best = {i, level};
        }
        return best;
    }

    void merge(Cluster& into, Cluster& other, double level) const {
        if (traceOf(other.mean.covariance) < traceOf(into.mean.covariance)) std::swap(into, other);
        if (level > sameMeasurement) {
            Feature& mean = into.mean;
            const gp_Mat gain = mean.covariance * inverseOf(mean.covariance + other.mean.covariance);
            mean.value += step(mean, other.mean).Multiplied(gain);
            mean.covariance = gain * other.mean.covariance;
            if (space_ == FeatureSpace::Directions) mean.value = unit(mean.value);
        }
        into.links.insert(into.links.end(), other.links.begin(), other.links.end());
        into.links.push_back({into.members.front(), other.members.front()});
        into.members.insert(into.members.end(), other.members.begin(), other.members.end());
        into.level = std::max({into.level, other.level, level});
    }

    double gate_;
    FeatureSpace space_;
};

}  // namespace

Feature featureOf(const Vec3& value, double spread) {
    return {value, covarianceOf({spread, 0, 0}, {0, spread, 0}, {0, 0, spread})};
}

gp_Mat covarianceOf(const Vec3& a, const Vec3& b, const Vec3& c) {
    const gp_Mat columns(a, b, c);
    return columns * columns.Transposed();
}

std::vector<Cluster> clustersOf(const std::vector<Feature>& features, double gate, FeatureSpace space) {
    // Features whose shadows on one line do not overlap cannot merge, which divides the quadratic work.
    const Vec3 line = unit({0.83, 0.47, 0.29});
    struct Shadow {
        double low, high;
        int feature;
    };
    std::vector<Shadow> shadows;
    for (int i = 0; i < int(features.size()); ++i) {
        const double along = dot(features[i].value, line);
        const double middle = space == FeatureSpace::Directions ? std::abs(along) : along;
        const double reach = gate * std::sqrt(traceOf(features[i].covariance));
        shadows.push_back({middle - reach, middle + reach, i});
    }
    std::ranges::stable_sort(shadows, {}, &Shadow::low);

    const Agglomeration agglomeration(gate, space);
    std::vector<Cluster> clusters;
    std::vector<Cluster> open;
    double covered = -apart;
    for (const Shadow& shadow : shadows) {
        if (shadow.low > covered) agglomeration.run(std::exchange(open, {}), clusters);
        covered = std::max(covered, shadow.high);
        open.push_back({features[shadow.feature], {shadow.feature}});
    }
    agglomeration.run(std::move(open), clusters);
    return clusters;
}

}  // namespace brepair::regular
