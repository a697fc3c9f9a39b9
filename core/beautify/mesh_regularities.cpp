#include "core/beautify/mesh_regularities.h"

#include <Message_ProgressScope.hxx>

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include "core/assemble/mesh_layout.h"
#include "core/beautify/gaps.h"
#include "core/beautify/guides.h"
#include "core/beautify/regularize.h"

namespace brepair {
namespace {

using namespace regular;

/// A fit is taken to be within this, in direction and as a share of its radii, however few its points.
constexpr double widestTurn = 2 * degree;

Observation observationOf(const Survey& survey, const Segmentation& segmentation, const Region& region, double gate) {
    constexpr size_t mostPoints = 48;
    constexpr double boundPerDeviation = 3;
    // Where a region ends is as uncertain as its points, which no count of them averages out beyond this.
    constexpr double mostIndependent = 25;
    if (region.faceted || region.surface.kind == SurfaceKind::Spline) return {};
    std::vector<Vec3> points;
    for (const int v : survey.verticesOf(region.triangles))
        points.push_back(survey.isCut(v) ? nearestOn(region.surface, survey.mesh.points[v]) : survey.mesh.points[v]);
    const double bound = std::max(region.tolerance, segmentation.noise);
    // Vertices on approximated edges stray from both faces, and the fit has ignored them.
    auto strays = [&](const Vec3& point) { return distance(region.surface, point) > bound; };
    if (std::ranges::count_if(points, strays) + freedomsOf(region.surface.kind) <= std::ssize(points))
        std::erase_if(points, strays);
    double squares = 0;
    for (const Vec3& point : points) squares += std::pow(distance(region.surface, point), 2);
    const auto count = double(points.size());
    const double scatter = std::sqrt(squares / std::max(1.0, count - freedomsOf(region.surface.kind)));
    // Rounding moves all the points of a face alike; only other noise averages out.
    const double rounding = survey.precision / 2;
    const double random = std::max(scatter, bound / boundPerDeviation);
    Observation observed{
        {}, std::hypot(rounding, random / std::sqrt(std::clamp(count / 2, 1.0, mostIndependent))), widestTurn};
    observed.reach = std::max(segmentation.tolerance, 2 * gate * std::max(random, rounding));
    const size_t kept = std::min(points.size(), mostPoints);
    for (size_t i = 0; i < kept; ++i) observed.points.push_back(points[i * points.size() / kept]);
    return observed;
}

/// Two neighbours on all but the same cylinder, cone, sphere or torus are one face that no one fit could take in. Each
/// is then known no better than they agree, however well it fits its own points.
void doubtHalves(const Layout& layout, std::vector<Observation>& observed) {
    constexpr double sameShare = 1e-3;   // Of the radius; nobody draws a change of curvature so slight.
    constexpr double apartShare = 1e-2;  // Of the radius too.
    constexpr double sizeShare = 2e-4;   // Of the part's diagonal: exporters approximate edges no worse.
    Box box;
    for (const Vec3& junction : layout.junctions) box.add(junction);
    for (const Layout::Border& border : layout.borders) {
        if (border.right == Layout::none) continue;
        const std::array halves{border.left, border.right};
        const Surface& left = layout.patches[border.left].surface;
        const Surface& right = layout.patches[border.right].surface;
        if (left.kind != right.kind || left.kind == SurfaceKind::Plane || left.hollow != right.hollow ||
            observed[border.left].points.empty() || observed[border.right].points.empty() ||
            (left.kind != SurfaceKind::Cone && std::abs(left.radius - right.radius) > sameShare * left.radius))
            continue;
        double apart = 0;
        for (const int half : halves)
            for (const Vec3& point : observed[half].points)
                apart = std::max(apart, std::abs(footOn(left, point).height - footOn(right, point).height));
        if (apart > std::min(apartShare * left.radius, sizeShare * box.diagonal())) continue;
        for (const int half : halves) {
            observed[half].noise = std::max(observed[half].noise, apart / 2);
            observed[half].reach = std::max(observed[half].reach, 2 * apart);
        }
    }
}

/// Whether each region came out with its own surface.
std::vector<bool> survivorsOf(const MeshAssembly& built, const Segmentation& segmentation) {
    std::vector<bool> survived(segmentation.regions.size(), true);
    for (const Region& piece : built.pieces.regions) {
        const int region = segmentation.regionOf[piece.triangles.front()];
        if (piece.note != segmentation.regions[region].note) survived[region] = false;
    }
    for (const Assembly::Failure& failure : built.assembly.failures)
        survived[segmentation.regionOf[built.pieces.regions[failure.patch].triangles.front()]] = false;
    return survived;
}

/// How well each region is joined to its neighbours, in mm.
std::vector<double> gapsOf(const MeshAssembly& built, const Segmentation& segmentation) {
    std::vector<double> gaps(segmentation.regions.size());
    for (size_t piece = 0; piece < built.pieces.regions.size(); ++piece) {
        double& gap = gaps[segmentation.regionOf[built.pieces.regions[piece].triangles.front()]];
        gap = std::max(gap, widestGapOf(built.assembly.facesOfPatch[piece]));
    }
    return gaps;
}

/// What an assembly of regular surfaces loses beside that of the fitted ones, which is made only if need be.
class Comparison {
public:
    Comparison(const Survey& survey, const Segmentation& segmentation, Message_ProgressScope& scope)
        : survey_(survey), segmentation_(segmentation), scope_(scope) {}

    MeshAssembly& fitted() {
        if (!fitted_) fitted_ = assembleMesh(survey_, segmentation_, scope_.Next());
        return *fitted_;
    }

    /// The regions that lose their surface. Faces that only the regular surfaces save make up for as many.
    std::vector<int> lostIn(const MeshAssembly& built) {
        const std::vector<bool> survived = survivorsOf(built, segmentation_);
        std::vector<int> lost;
        if (std::ranges::count(survived, false) == 0) return lost;
        const std::vector<bool> could = survivorsOf(fitted(), segmentation_);
        if (std::ranges::count(survived, true) >= std::ranges::count(could, true)) return lost;
        for (int r = 0; r < int(survived.size()); ++r)
            if (could[r] && !survived[r]) lost.push_back(r);
        return lost;
    }

    /// The regions that are joined worse than any is as fitted.
    std::vector<int> widenedIn(const MeshAssembly& built) {
        const std::vector<double> gaps = gapsOf(built, segmentation_);
        std::vector<int> widened;
        if (!hasWidened(0, std::ranges::max(gaps))) return widened;
        const double before = std::ranges::max(gapsOf(fitted(), segmentation_));
        for (int r = 0; r < int(gaps.size()); ++r)
            if (hasWidened(before, gaps[r])) widened.push_back(r);
        return widened;
    }

private:
    const Survey& survey_;
    const Segmentation& segmentation_;
    Message_ProgressScope& scope_;
    std::optional<MeshAssembly> fitted_;
};

/// Takes a sound assembly on to the surfaces that the overrides' values give. The mesh no longer guides them there.
/// \returns why it fails, and leaves it as it was then; empty if it succeeds.
std::string carryOn(const Survey& survey, const Segmentation& segmentation, const Layout& regions,
                    const Regularized& regular, MeshAssembly& built) {
    std::set<std::pair<int, int>> touching;
    for (size_t b = 0; b < regions.borders.size(); ++b)
        if (regular.tangent[b]) touching.insert(std::minmax(regions.borders[b].left, regions.borders[b].right));
    Segmentation pieces = built.pieces;
    Layout layout = layoutOf(survey, pieces);
    std::vector<int> regionOf;
    std::vector<Surface> surfaces;
    for (Region& piece : pieces.regions) {
        const int region = segmentation.regionOf[piece.triangles.front()];
        regionOf.push_back(piece.faceted ? Layout::none : region);
        if (!piece.faceted && piece.surface.kind == regular.wished[region].kind) piece.surface = regular.wished[region];
        surfaces.push_back(piece.surface);
    }
    std::vector<bool> tangent;
    tangent.reserve(layout.borders.size());
    for (const Layout::Border& border : layout.borders)
        tangent.push_back(border.right != Layout::none &&
                          touching.contains(std::minmax(regionOf[border.left], regionOf[border.right])));
    carryBorders(layout, surfaces, tangent, regular.wishedMove);
    Assembly assembly = assemble(layout);
    if (!assembly.failures.empty()) return assembly.failures.front().reason;
    built = {std::move(assembly), std::move(pieces), {}, std::move(layout)};
    return {};
}

}  // namespace

RegularAssembly assembleRegular(const Survey& survey, const Segmentation& segmentation,
                                std::span<const Decision> regions, double regularity, const Overrides& overrides,
                                const Message_ProgressRange& progress) {
    const Layout layout = layoutOf(survey, segmentation);
    std::vector<Observation> observed;
    std::vector<Decision> locks;
    for (int r = 0; r < int(segmentation.regions.size()); ++r) {
        Observation& region =
            observed.emplace_back(observationOf(survey, segmentation, segmentation.regions[r], gateFor(regularity)));
        region.key = regions[r].id.hash;
        region.locked = overrides.says(lockIdOf(region.key), Action::Keep);
        if (region.locked)
            locks.push_back({lockIdOf(region.key),
                             {Action::Keep},
                             {},
                             "face locked",
                             1,
                             0,
                             true,
                             {regions[r].place.point, regions[r].place.box, {}, {r}}});
    }

    doubtHalves(layout, observed);

    // Each attempt costs an assembly, so there are two steps of restraint to one.
    constexpr int mostAttempts = 3;
    std::vector<Restraint> restraints(observed.size());
    Message_ProgressScope scope(progress, nullptr, 1, true);
    Comparison comparison(survey, segmentation, scope);
    // The first attempt that loses no face stands, unless a later one is also joined as well as the fitted surfaces.
    std::optional<std::pair<Regularized, MeshAssembly>> best;
    for (int attempt = 0; attempt < mostAttempts; ++attempt) {
        Regularized regular = regularize(layout, observed, regularity, overrides, restraints);
        Segmentation exact = segmentation;
        for (size_t r = 0; r < exact.regions.size(); ++r) exact.regions[r].surface = regular.surfaces[r];
        MeshAssembly built = assembleMesh(survey, std::move(exact), scope.Next());
        std::vector<int> blamed = comparison.lostIn(built);
        if (blamed.empty()) {
            blamed = comparison.widenedIn(built);
            if (!best || blamed.empty()) best.emplace(std::move(regular), std::move(built));
        }
        if (blamed.empty()) break;
        restrain(layout, blamed, restraints);
        restrain(layout, blamed, restraints);
    }
    if (best) {
        auto& [regular, built] = *best;
        const std::string why = regular.wished.empty() ? "" : carryOn(survey, segmentation, layout, regular, built);
        if (why.empty()) {
            std::ranges::move(regular.decisions, std::back_inserter(locks));
            return {std::move(built), std::move(locks), std::move(regular.unapplied), regular.wishedMove};
        }
        RegularAssembly result =
            assembleRegular(survey, segmentation, regions, regularity, withoutValues(overrides), scope.Next());
        refuseValues(overrides, why, result.unapplied);
        return result;
    }
    const std::string why = "no regularity imposed: faces that are sound as fitted failed with them";
    RegularAssembly result{std::move(comparison.fitted()),
                           {{{DecisionKind::Regularity},
                             {Action::Reject},
                             {},
                             why,
                             1,
                             0,
                             false,
                             {regions.front().place.point, regions.front().place.box}}}};
    for (const auto& [id, choice] : overrides.only({DecisionKind::Regularity}))
        result.unapplied.push_back({id, choice, why});
    return result;
}

void recordRegularities(RegularAssembly regular, Outcome& outcome) {
    for (Decision& decision : regular.decisions) {
        for (const int region : std::exchange(decision.place.inputElements, {}))
            std::ranges::copy(outcome.decisions[region].place.resultElements,
                              std::back_inserter(decision.place.resultElements));
        outcome.decisions.push_back(std::move(decision));
    }
    std::ranges::move(regular.unapplied, std::back_inserter(outcome.unapplied));
}

}  // namespace brepair
