#include "core/beautify/mesh_regularities.h"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <utility>

#include "core/constraints/uncertainty.h"
#include "core/decisions/instructions.h"

namespace brepair::regular {
namespace {

/// A fit is taken to be within this, in direction and as a share of its radii, however few its points.
constexpr double widestTurn = 2 * degree;
/// The bound on the noise of a mesh, in standard deviations.
constexpr double boundPerDeviation = 3;

Observation observationOf(const Survey& survey, const Segmentation& segmentation, const Region& region, double gate) {
    constexpr size_t mostPoints = 48;
    // Where a region ends is as uncertain as its points, which no count of them averages out beyond this.
    constexpr double mostIndependent = 25;
    if (region.faceted || region.triangles.empty() || region.surface.kind == SurfaceKind::Spline) return {};
    std::vector<Vec3> points;
    for (const int v : survey.verticesOf(region.triangles))
        points.push_back(survey.isCut(v) ? nearestOn(region.surface, survey.mesh.points[v]) : survey.mesh.points[v]);
    if (region.doubt > 0) {
        Observation observed{{}, region.doubt, 3 * widestTurn};
        observed.reach = std::min(segmentation.widestGap.value_or(0), segmentation.tolerance) / 2;
        for (size_t i = 0; i < std::min(points.size(), mostPoints); ++i)
            observed.points.push_back(
                nearestOn(region.surface, points[i * points.size() / std::min(points.size(), mostPoints)]));
        return observed;
    }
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
    for (const Layout::Junction& junction : layout.junctions) box.add(junction.point);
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

std::shared_ptr<Regularizer> solve(CleanedUp cleaned, double favour, const Overrides& overrides, const TimeLimit& limit,
                                   std::vector<Restraint> restraints = {}) {
    doubtHalves(cleaned.layout, cleaned.observed);
    restraints.resize(cleaned.observed.size());
    return std::make_shared<Regularizer>(std::move(cleaned.layout), std::move(cleaned.observed), favour, overrides,
                                         std::move(restraints), limit);
}

/// Adds a result to the whole, for those of its patches that have a place in `edited`.
/// \param places for each of the result's patches; none if it has none.
void take(Regularized result, const Layout& layout, const std::vector<int>& places, RegularSurfaces& whole) {
    for (size_t p = 0; p < places.size(); ++p) {
        if (places[p] == Layout::none || layout.patches[p].surface.spline) continue;
        whole.exact[layout.patches[p].id] = result.surfaces[p];
        if (!result.wished.empty()) whole.wished[layout.patches[p].id] = result.wished[p];
    }
    for (size_t b = 0; b < layout.borders.size(); ++b)
        if (result.tangent[b])
            whole.tangent.insert(
                std::minmax(layout.patches[layout.borders[b].left].id, layout.patches[layout.borders[b].right].id));
    whole.barredAt.merge(result.barredAt);
    whole.wishedMove = std::max(whole.wishedMove, result.wishedMove);
    std::ranges::move(result.unapplied, std::back_inserter(whole.unapplied));
    std::ranges::move(result.decisions, std::back_inserter(whole.decisions));
}

/// Has the decisions name the patches of the edited layout. A relation goes with all but one of its faces.
void renumber(const std::vector<int>& places, std::vector<Decision>& decisions) {
    for (Decision& decision : decisions) {
        std::vector<int>& patches = decision.place.inputElements;
        for (int& patch : patches) patch = places[patch];
        const size_t lost = std::erase(patches, Layout::none);
        if (lost > 0) decision.reason += fmt::format("; an override took {} of its faces out of it", lost);
        if (lost > 0 && patches.size() == 1) patches.clear();
    }
    std::erase_if(decisions, [](const Decision& decision) { return decision.place.inputElements.empty(); });
}

/// A layout in which only some patches are free. Their neighbours are there to be agreed with, as is a patch in each of
/// their directions, and all others are left out.
/// \param surfaces for each patch, where it is now.
CleanedUp amongNeighbours(const CleanedUp& fitted, const std::vector<Surface>& surfaces,
                          const std::function<bool(int)>& isFree) {
    CleanedUp local{fitted.layout, std::vector<Observation>(surfaces.size())};
    auto admit = [&](int patch) {
        local.observed[patch] = fitted.observed[patch];
        local.observed[patch].locked |= !isFree(patch);
    };
    for (int p = 0; p < int(surfaces.size()); ++p) {
        if (!isFree(p)) {
            local.layout.patches[p].surface = surfaces[p];
            continue;
        }
        admit(p);
        for (int other = 0; other < int(surfaces.size()); ++other) {
            if (isFree(other) || fitted.observed[other].points.empty() || surfaces[other].kind == SurfaceKind::Sphere ||
                norm(cross(surfaces[other].axis, surfaces[p].axis)) > fitted.observed[p].turn / 100)
                continue;
            admit(other);
            break;
        }
    }
    for (const Layout::Border& border : fitted.layout.borders)
        if (border.right != Layout::none && isFree(border.left) != isFree(border.right))
            admit(isFree(border.left) ? border.right : border.left);
    return local;
}

/// \param changed for each patch of `edited`, itself if it is, or else none.
void solveChanged(const CleanedUp& edited, const std::vector<int>& changed, double favour, const Overrides& overrides,
                  const TimeLimit& limit, RegularSurfaces& whole) {
    auto isChanged = [&](int patch) { return changed[patch] != Layout::none; };
    std::vector<Surface> surfaces;
    for (const Layout::Patch& patch : edited.layout.patches)
        surfaces.push_back(whole.exact.contains(patch.id) ? whole.exact[patch.id] : patch.surface);
    const auto solved = solve(amongNeighbours(edited, surfaces, isChanged), favour, overrides, limit);
    Regularized result = solved->result();
    std::erase_if(result.decisions, [&](const Decision& decision) {
        return std::ranges::none_of(decision.place.inputElements, isChanged);
    });
    for (const Decision& decision : result.decisions)
        std::erase_if(whole.decisions, [&](const Decision& other) { return other.id == decision.id; });
    take(std::move(result), solved->layout(), changed, whole);
}

}  // namespace

std::vector<bool> RegularSurfaces::tangenciesIn(const Layout& layout) const {
    std::vector<bool> tangencies;
    tangencies.reserve(layout.borders.size());
    for (const Layout::Border& border : layout.borders)
        tangencies.push_back(
            border.right != Layout::none &&
            tangent.contains(std::minmax(layout.patches[border.left].id, layout.patches[border.right].id)));
    return tangencies;
}

Observed observe(const Survey& survey, const Segmentation& segmentation, double gate) {
    Observed observed{std::vector<Observation>(segmentation.regions.size()), segmentation.noise / boundPerDeviation};
    tbb::parallel_for(size_t(0), observed.faces.size(), [&](size_t r) {
        observed.faces[r] = observationOf(survey, segmentation, segmentation.regions[r], gate);
    });
    return observed;
}

std::vector<Surface> relax(const CleanedUp& fitted, const std::vector<Surface>& regular,
                           const std::vector<Restraint>& restraints, double favour, const Overrides& overrides) {
    auto isFree = [&](int patch) { return restraints[patch] != Restraint::None; };
    return solve(amongNeighbours(fitted, regular, isFree), favour, withoutValues(overrides), {}, restraints)
        ->result()
        .surfaces;
}

RegularSurfaces regularizeMesh(const PlainLayout& plain, const CleanedUp& edited, double favour,
                               const Overrides& overrides, Memo& memo, const TimeLimit& limit) {
    auto solved = [&](const Overrides& some) {
        Digest digest;
        digest(plain.key, favour, some);
        for (const auto& [id, restraint] : plain.restraints) digest(id, restraint);
        return *memo.get(digest.value(), [&] {
            CleanedUp cleaned = plain.make();
            std::vector<Restraint> restraints;
            for (const Layout::Patch& patch : cleaned.layout.patches)
                restraints.push_back(plain.restraints.contains(patch.id) ? plain.restraints.at(patch.id)
                                                                         : Restraint::None);
            return solve(std::move(cleaned), favour, some, limit, std::move(restraints));
        });
    };
    Overrides own = overrides.only({DecisionKind::Regularity});
    for (const Instruction& relation : instructionsIn(overrides, Instruction::Stage::Relations)) relation.putInto(own);
    std::shared_ptr<Regularizer> base = solved(withoutValues(own));
    std::optional<Regularized> result = withoutValues(own) == own ? base->result() : base->withValues(own);
    if (!result) result = (base = solved(own))->result();

    const std::vector<Layout::Patch>& before = base->layout().patches;
    std::unordered_map<uint64_t, int> indexOf;
    for (int p = 0; p < int(before.size()); ++p) indexOf.emplace(digestOf(before[p].id, before[p].surface), p);
    std::vector<int> places(before.size(), Layout::none);
    std::vector<int> changed(edited.observed.size(), Layout::none);
    for (int p = 0; p < int(changed.size()); ++p) {
        const auto same = indexOf.find(digestOf(edited.layout.patches[p].id, edited.layout.patches[p].surface));
        if (same != indexOf.end())
            places[same->second] = p;
        else if (!edited.observed[p].points.empty())
            changed[p] = p;
    }
    RegularSurfaces whole;
    renumber(places, result->decisions);
    take(std::move(*result), base->layout(), places, whole);
    if (std::ranges::max(changed) != Layout::none) solveChanged(edited, changed, favour, own, limit, whole);
    return whole;
}

}  // namespace brepair::regular
