#include "core/constraints/priority.h"

#include <algorithm>
#include <map>

namespace brepair::regular {
namespace {

/// A row of the papers' table: how common a kind is, its least desirability, and the weights of its merits.
struct Standing {
    double common, least;
    double ofAdjacency, ofSameType;  ///< The rest goes to the regularity's own quality.
};

Standing standingOf(RegularityKind kind) {
    using enum RegularityKind;
    switch (kind) {
        case PlanarSymmetry:
        case RegularPolygon:
        case OrthogonalSystem: return {1, 1, 0.3, 0.1};
        case ConicalSymmetry: return {0.9, 0.7, 0.3, 0.1};
        case DirectionPlane:
        case DirectionCone:
        case Mitre:
        case Angle: return {0.9, 0.6, 0.2, 0};
        case EqualPosition: return {0.8, 0.55, 0, 1};
        case Level: return {0.83, 0.6, 0.5, 0.5};
        case Coaxial:
        case Coplanar: return {0.97, 0.85, 0, 1};
        case AxisIntersection: return {0.9, 0.8, 0.1, 0.9};
        case AxesOnGrid: return {0.9, 0.85, 0, 0.3};
        case Spacing:
        case AxesOnLine: return {0.88, 0.75, 0, 0.2};
        case AxesOnCircle: return {0.95, 0.9, 0, 0.3};
        case Radius:
        case ConeAngle:
        case Arc:
        case SimilarLoops:
        case Length: return {0.9, 0.75, 0, 1};
        case Ratio: return {0.8, 0.55, 0, 0};
        default: return {1, 1, 0, 0.2};
    }
}

/// Near 1 if the patches are of one type.
double sameTypeMerit(const Scene& scene, const std::vector<int>& patches) {
    std::map<SurfaceKind, double> counts;
    for (const int patch : patches) ++counts[scene.surfaces[patch].kind];
    const auto all = double(patches.size());
    double merit = 0;
    for (const auto& [kind, count] : counts) merit += count / all * std::exp(-std::pow(0.05 * (all - count), 2));
    return merit;
}

/// Near 1 if each patch borders on another of them.
double adjacencyMerit(const Scene& scene, std::vector<int> patches) {
    makeSet(patches);
    const auto lonely = std::ranges::count_if(patches, [&](int patch) {
        return std::ranges::none_of(scene.bordersOf[patch], [&](int b) {
            const Layout::Border& border = scene.layout->borders[b];
            return std::ranges::binary_search(patches, border.left == patch ? border.right : border.left);
        });
    });
    return std::exp(-std::pow(0.11 * double(lonely), 4));
}

double blend(double common, double accuracy, double quality, double least, double favour) {
    return common * ((1 - favour) * accuracy + favour * (2 * quality + least) / 3);
}

}  // namespace

double priorityOf(const Scene& scene, const Regularity& regularity, double error, double favour) {
    const auto [common, least, ofAdjacency, ofSameType] = standingOf(regularity.kind);
    const double quality = (ofAdjacency > 0 ? ofAdjacency * adjacencyMerit(scene, regularity.patches) : 0) +
                           ofSameType * sameTypeMerit(scene, regularity.patches) +
                           (1 - ofAdjacency - ofSameType) * regularity.quality;
    // The unit of error is the widest that the noise explains, whatever the unit of the model.
    const double errorAllowed = scene.gate * scene.noise * std::max(1.0, std::sqrt(double(regularity.clauses.size())));
    return blend(common, 1 / (1 + error / errorAllowed), quality, least, favour);
}

double priorityOf(const SpecialValue& special, double favour) {
    // A denominator is simple if it is short, and shorter still without its final zeros.
    int64_t core = special.denominator;
    while (core % 10 == 0) core /= 10;
    const double quality =
        3 / (3 + 0.01 * std::floor(std::log10(double(special.denominator))) + 0.005 * double(core - 1));
    return blend(0.85, special.odds / (1 + special.odds), quality, 0.7, favour);
}

}  // namespace brepair::regular
