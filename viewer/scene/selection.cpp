#include "viewer/scene/selection.h"

#include "core/mesh/locator.h"
#include "viewer/scene/faces.h"

namespace brepair::viewer {
namespace {

constexpr size_t mostSamples = 24;

template <class Items, class PointOf>
void sample(const Items& items, const PointOf& pointOf, std::vector<Vec3>& points) {
    for (size_t i = 0; i < items.size(); i += 1 + items.size() / mostSamples) points.push_back(pointOf(items[i]));
}

void sampleElements(const Tessellation& shape, const std::vector<int>& elements, std::vector<Vec3>& points) {
    sample(
        shape.trianglesOf(elements), [&](int t) { return shape.mesh.centroid(t); }, points);
}

void sampleLines(const Place& place, std::vector<Vec3>& points) {
    sample(
        place.lines, [](const Segment& line) { return (line[0] + line[1]) / 2; }, points);
    if (points.empty()) points.push_back(place.point);
}

Vantage vantageOn(const Scene& scene, const Style& style, const std::vector<Vec3>& all, const Vec3& wished) {
    std::vector<Vec3> points;
    sample(all, std::identity(), points);
    if (points.empty()) return {wished};
    const double slack = scene.outcome().tolerance + 1e-3 * scene.input().box.diagonal();
    auto seenAlong = [&](const Vec3& direction) {
        return std::ranges::count_if(points, [&](const Vec3& point) {
            return !isHidden(scene, style, {Side::Result, {point, direction}}, point, slack);
        });
    };
    // Directions are tilted off the axes, along which the wall of a hole is edge on.
    Vec3 best = wished;
    const auto asWished = double(seenAlong(wished));
    double most = 2 * asWished + 0.5;
    for (int code = 0; code < 27; ++code) {
        const std::array steps{code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1};
        if (steps == std::array{0, 0, 0}) continue;
        const Vec3 direction = unit(unit(Vec3(steps[0], steps[1], steps[2])) + Camera().direction * 0.2);
        const double merit = double(seenAlong(direction)) + 0.4 * dot(direction, wished);
        if (merit <= most) continue;
        most = merit;
        best = direction;
    }
    if (seenAlong(best) > 0) return {best};
    Box box;
    for (const Vec3& point : points) box.add(point);
    return {wished, Cut{box.centre() - wished * slack, wished}};
}

}  // namespace

Selection selectionOf(const Scene& scene, const std::optional<DecisionId>& id) {
    if (!id) return {};
    const Decision* decision = scene.outcome().find(*id);
    const bool isFace = decision != nullptr && id->kind == DecisionKind::Region &&
                        decision->place.resultElements.size() == 1 &&
                        scene.figure(Side::Result).tessellation.hasFaces();
    return {{*id}, isFace ? decision->place.resultElements : std::vector<int>()};
}

Selection selectionOf(const Scene& scene, std::vector<int> faces) {
    const int region = faces.size() == 1 ? scene.regionOf(faces[0]) : -1;
    if (region < 0) return {{}, std::move(faces)};
    return {{scene.decisions()[region].id}, std::move(faces)};
}

Selection carriedOver(const Selection& selection, const Scene& from, const Scene& to) {
    const Tessellation& shape = to.figure(Side::Result).tessellation;
    const auto id = selection.id();
    if (id && to.outcome().find(*id) != nullptr) return selectionOf(to, id);
    if (selection.faces.empty() || !shape.hasFaces() || shape.mesh.triangles.empty()) return {selection.ids};
    std::optional<Locator> locator;
    std::vector<int> faces;
    for (const int face : selection.faces) {
        const int region = from.regionOf(face);
        std::vector<int> heirs = region < 0 ? std::vector<int>() : selectionOf(to, from.decisions()[region].id).faces;
        if (heirs.empty()) {
            if (!locator) locator.emplace(shape.mesh);
            heirs = {
                shape.elementOf(locator->nearest(pointOn(from.figure(Side::Result).tessellation, {face})).triangle)};
        }
        if (std::ranges::count(faces, heirs[0]) == 0) faces.push_back(heirs[0]);
    }
    return selectionOf(to, std::move(faces));
}

CloseUp closeUpOf(const Scene& scene, const Selection& selection) {
    if (const auto id = selection.id(); id && scene.outcome().find(*id) != nullptr)
        return scene.closeUpOf(*scene.outcome().find(*id), false);
    Box box;
    const Tessellation& shape = scene.figure(Side::Result).tessellation;
    for (const int t : shape.trianglesOf(selection.faces)) box.add(boxOf(shape.mesh, t));
    for (const DecisionId& id : selection.ids)
        if (const Place* place = scene.placeOf(id)) box.add(place->box);
    if (box.empty()) box = scene.input().box;
    return {box.centre(), box.diagonal()};
}

Vantage vantageOn(const Scene& scene, const Style& style, const Selection& selection, const Vec3& wished) {
    const Tessellation& shape = scene.figure(Side::Result).tessellation;
    std::vector<Vec3> points;
    sampleElements(shape, selection.faces, points);
    for (size_t i = 0; i < selection.ids.size(); i += 1 + selection.ids.size() / mostSamples) {
        const Place* place = scene.placeOf(selection.ids[i]);
        if (place == nullptr || place->box.empty()) continue;
        if (place->resultElements.empty())
            sampleLines(*place, points);
        else
            sampleElements(shape, place->resultElements, points);
    }
    return vantageOn(scene, style, points, wished);
}

Vantage vantageOn(const Scene& scene, const Style& style, const Place& place, const Vec3& wished) {
    std::vector<Vec3> points;
    if (!place.box.empty()) sampleLines(place, points);
    return vantageOn(scene, style, points, wished);
}

}  // namespace brepair::viewer
