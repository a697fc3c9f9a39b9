#include "core/regularity/heading.h"

namespace brepair::regular {

Heading headingOf(const Scene& scene, std::vector<int> operands, std::function<Vec3(Operands)> of) {
    std::vector<Surface> surfaces;
    surfaces.reserve(operands.size());
    for (const int patch : operands) surfaces.push_back(scene.surfaces[patch]);
    const Vec3 now = of(surfaces);
    return {std::move(operands), std::move(of), now};
}

Heading along(const Scene& scene, int bearing) {
    return headingOf(scene, {scene.leaderOf(bearing)}, [](Operands s) { return s[0].axis; });
}

Heading squareTo(const Scene& scene, int a, int b) {
    return headingOf(scene, {scene.leaderOf(a), scene.leaderOf(b)},
                     [](Operands s) { return unit(cross(s[0].axis, s[1].axis)); });
}

Heading bisecting(const Scene& scene, const Arrow& a, const Arrow& b) {
    return headingOf(scene, {scene.leaderOf(a.bearing), scene.leaderOf(b.bearing)},
                     [a, b](Operands s) { return unit(s[0].axis * a.sense + s[1].axis * b.sense); });
}

Heading axisThrough(const Scene& scene, const std::array<Arrow, 3>& arrows) {
    std::vector<int> leaders(arrows.size());
    for (size_t i = 0; i < arrows.size(); ++i) leaders[i] = scene.leaderOf(arrows[i].bearing);
    return headingOf(scene, std::move(leaders), [arrows](Operands s) {
        const Vec3 first = s[0].axis * arrows[0].sense;
        return unit(cross(s[1].axis * arrows[1].sense - first, s[2].axis * arrows[2].sense - first));
    });
}

Quantity angleFrom(const Scene& scene, const Heading& heading, const std::vector<int>& bearings,
                   std::function<double(const Vec3&, Operands)> of) {
    Quantity angle{heading.operands,
                   [direction = heading.of, own = heading.operands.size(), of = std::move(of)](Operands s) {
                       return of(direction(s.first(own)), s.subspan(own));
                   },
                   true};
    for (const int bearing : bearings) angle.operands.push_back(scene.leaderOf(bearing));
    return angle;
}

}  // namespace brepair::regular
