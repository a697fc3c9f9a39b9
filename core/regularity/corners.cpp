#include <algorithm>
#include <map>
#include <set>

#include "core/geometry/box.h"
#include "core/regularity/detectors.h"

namespace brepair::regular {
namespace {

using enum SurfaceKind;
using Residuals = Clause::Residuals;

/// The point lies on the curve along which two surfaces touch, and not merely near both.
Clause onContact(const Scene& scene, int point, const Layout::Border& border, const Vec3& at) {
    const Surface& left = scene.surfaces[border.left];
    const Surface& right = scene.surfaces[border.right];
    auto parting = [&](const Vec3& p) { return footOn(left, p).normal - footOn(right, p).normal; };
    const Vec3 normal = footOn(left, at).normal;
    const double step = scene.noise;
    const Vec3 u = perpendicular(normal);
    const Vec3 alongU = parting(at + u * step) - parting(at - u * step);
    const Vec3 alongV = parting(at + cross(normal, u) * step) - parting(at - cross(normal, u) * step);
    // Both differences lie across the contact; scaled by their rate, the parting of the normals is the distance from
    // it.
    const double rate = std::hypot(norm(alongU), norm(alongV)) / (2 * step);
    const Vec3 gauge = unit(norm(alongU) > norm(alongV) ? alongU : alongV) / std::max(rate, 1 / (100 * scene.size));
    return {{point, border.left, border.right}, 1, [gauge](Operands s) {
                return Residuals{dot(footOn(s[1], s[0].origin).normal - footOn(s[2], s[0].origin).normal, gauge)};
            }};
}

/// Several clauses of one equation each, as one.
Clause allOf(std::vector<Clause> parts) {
    Clause all{{}, int(parts.size())};
    for (const Clause& part : parts)
        all.operands.insert(all.operands.end(), part.operands.begin(), part.operands.end());
    all.residuals = [parts = std::move(parts)](Operands s) {
        Residuals residuals{};
        for (size_t i = 0; i < parts.size(); ++i) {
            residuals[i] = parts[i].residuals(s)[0];
            s = s.subspan(parts[i].operands.size());
        }
        return residuals;
    };
    return all;
}

/// The point lies on every surface around a junction. Of surfaces that are tangent there one stands for all, with the
/// curves along which they touch: their own equations would repeat each other to first order.
std::vector<Clause> meetingAt(const Scene& scene, int point, const Vec3& at, const std::vector<int>& patches,
                              const std::vector<int>& borders) {
    std::vector<Clause> parts;
    std::map<int, int> sheetOf;
    for (const int patch : patches) sheetOf[patch] = patch;
    for (const int b : borders) {
        const Layout::Border& border = scene.layout->borders[b];
        if (!scene.tangent[b]) continue;
        parts.push_back(onContact(scene, point, border, at));
        const int joined = sheetOf[border.right];
        const int into = sheetOf[border.left];
        for (auto& [patch, sheet] : sheetOf)
            if (sheet == joined) sheet = into;
    }
    for (const auto& [patch, sheet] : sheetOf)
        if (patch == sheet)
            parts.push_back(
                {{point, patch}, 1, [](Operands s) { return Residuals{footOn(s[1], s[0].origin).height}; }});
    return parts;
}

/// Two edges of one face leave the point along one tangent, as where a hole just reaches a wall. Left to chance they
/// would cross twice or not at all.
std::optional<Clause> grazingAt(const Scene& scene, int point, const Vec3& at, int face, int a, int b) {
    constexpr double leastSine = 0.1;         // Faces that are nearer to tangent give their edge no direction.
    constexpr double narrowest = 2 * degree;  // Below this, edges are tried for tangency however exact the part is.
    auto normal = [&](int patch) { return footOn(scene.surfaces[patch], at).normal; };
    const Vec3 alongA = cross(normal(face), normal(a));
    const Vec3 alongB = cross(normal(face), normal(b));
    double radius = Box::huge;
    for (const int patch : {face, a, b})
        if (!scene.is(patch, Plane)) radius = std::min(radius, scene.surfaces[patch].radius);
    const double widest = std::min(narrowest + 2 * scene.gate * scene.noise / radius, 10 * narrowest);
    if ((scene.is(a, Plane) && scene.is(b, Plane)) || std::min(norm(alongA), norm(alongB)) < leastSine ||
        norm(cross(unit(alongA), unit(alongB))) > widest)
        return {};
    return Clause{{point, face, a, b}, 1, [radius](Operands s) {
                      const Vec3& p = s[0].origin;
                      return Residuals{
                          radius * dot(footOn(s[1], p).normal, cross(footOn(s[2], p).normal, footOn(s[3], p).normal))};
                  }};
}

std::vector<Clause> grazingsAt(const Scene& scene, int point, const Vec3& at, const std::vector<int>& borders) {
    std::map<int, std::vector<int>> across;
    std::set<std::pair<int, int>> touching;
    for (const int b : borders) {
        const Layout::Border& border = scene.layout->borders[b];
        if (border.right == Layout::none || !scene.active[border.left] || !scene.active[border.right]) continue;
        across[border.left].push_back(border.right);
        across[border.right].push_back(border.left);
        if (scene.tangent[b]) touching.insert(std::minmax(border.left, border.right));
    }
    std::vector<Clause> parts;
    std::set<std::set<int>> seen;
    for (auto& [face, others] : across) {
        // A face whose outline touches itself has each of the two edges twice.
        makeSet(others);
        if (others.size() != 2 || touching.contains(std::minmax(others[0], others[1]))) continue;
        auto grazing = grazingAt(scene, point, at, face, others[0], others[1]);
        if (grazing && seen.insert({face, others[0], others[1]}).second) parts.push_back(std::move(*grazing));
    }
    return parts;
}

void addInClauses(const std::vector<Clause>& parts, Regularity& regularity) {
    constexpr auto most = std::ptrdiff_t(Residuals().size());
    for (auto first = parts.begin(); first != parts.end();) {
        const auto last = first + std::min(most, parts.end() - first);
        regularity.clauses.push_back(allOf({first, last}));
        first = last;
    }
}

std::optional<Regularity> cornerAt(const Scene& scene, int junction, const std::vector<int>& borders) {
    const Vec3& at = scene.layout->junctions[junction].point;
    Regularity corner{RegularityKind::Vertex, {}, "meeting in one corner"};
    for (const int b : borders)
        for (const int patch : {scene.layout->borders[b].left, scene.layout->borders[b].right})
            if (patch != Layout::none && scene.active[patch]) corner.patches.push_back(patch);
    makeSet(corner.patches);
    // A cone has no normal at its apex.
    auto peaksHere = [&](int patch) {
        return scene.is(patch, Cone) && distance(scene.surfaces[patch].apex(), at) < scene.gate * scene.noise;
    };
    if (std::ranges::any_of(corner.patches, peaksHere)) return {};
    const bool crowded = corner.patches.size() >= 4;
    const bool grazed = !grazingsAt(scene, Layout::none, at, borders).empty();
    if (!crowded && !grazed) return {};

    corner.junction = junction;
    corner.point = scene.addPoint(at);
    const std::vector<Clause> meeting = meetingAt(scene, corner.point, at, corner.patches, borders);
    if (grazed) {
        std::vector<Clause> parts = grazingsAt(scene, corner.point, at, borders);
        parts.insert(parts.end(), meeting.begin(), meeting.end());
        addInClauses(parts, corner);
        corner.predicate = "meeting in one corner, with tangent edges";
    }
    // Should the edges not be tangent after all, the faces must still meet.
    if (crowded) addInClauses(meeting, corner);
    return corner;
}

}  // namespace

Regularities findCorners(const Scene& scene) {
    const Layout& layout = *scene.layout;
    std::vector<std::vector<int>> bordersAt(layout.junctions.size());
    for (int b = 0; b < int(layout.borders.size()); ++b)
        for (const int end : {layout.borders[b].from, layout.borders[b].to})
            if (end != Layout::none) bordersAt[end].push_back(b);
    Regularities found;
    for (int junction = 0; junction < int(bordersAt.size()); ++junction)
        if (auto corner = cornerAt(scene, junction, bordersAt[junction])) found.push_back(std::move(*corner));
    return found;
}

}  // namespace brepair::regular
