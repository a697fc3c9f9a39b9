#include "viewer/scene/relating.h"

#include "viewer/scene/faces.h"

namespace brepair::viewer {
namespace {

struct Directed {
    int face = 0;
    Surface surface;
};

/// The faces that have a normal or an axis, the largest first.
std::vector<Directed> directedFacesOf(const Scene& scene) {
    const Tessellation& shape = scene.figure(Side::Result).tessellation;
    std::vector<Directed> faces;
    std::vector<double> areas(shape.hasFaces() ? shape.elementCount() : 0);
    for (int face = 0; face < int(areas.size()); ++face) {
        for (const int t : shape.trianglesOf({face})) areas[face] += norm(shape.mesh.areaVector(t));
        const int region = scene.regionOf(face);
        if (region >= 0 && scene.decisions()[region].chosen.action > Action::Torus) continue;
        if (const auto surface = analyticSurfaceOf(scene.outcome().shape, face);
            surface && surface->kind != SurfaceKind::Sphere)
            faces.push_back({face, *surface});
    }
    std::ranges::stable_sort(faces, std::greater(), [&](const Directed& own) { return areas[own.face]; });
    return faces;
}

}  // namespace

Vec3 pointOnInput(const Scene& scene, int face) {
    if (const int region = scene.regionOf(face); region >= 0 && scene.converted())
        return pointOn(scene.repaired(), scene.decisions()[region].place.inputElements);
    return pointOn(scene.figure(Side::Result).tessellation, {face});
}

Instruction relationOf(const Scene& scene, const Choice& choice, int mover, int other) {
    return {{}, choice, {pointOnInput(scene, mover), pointOnInput(scene, other)}};
}

std::vector<Instruction> squaringUp(const Scene& scene) {
    const double near = std::sin(10 * degree);
    constexpr double exact = 1e-9;
    std::vector<Directed> bases;
    std::vector<Instruction> relations;
    bool anyOff = false;
    // Planes go first, since only they are bases.
    std::vector<Directed> faces = directedFacesOf(scene);
    std::stable_partition(faces.begin(), faces.end(),
                          [](const Directed& own) { return own.surface.kind == SurfaceKind::Plane; });
    for (const Directed& own : faces) {
        const bool isPlane = own.surface.kind == SurfaceKind::Plane;
        auto sineTo = [&](const Directed& base) { return norm(cross(base.surface.axis, own.surface.axis)); };
        auto cosineTo = [&](const Directed& base) { return std::abs(dot(base.surface.axis, own.surface.axis)); };
        if (const auto base = std::ranges::find_if(bases, [&](const Directed& some) { return sineTo(some) < near; });
            base != bases.end()) {
            relations.push_back(relationOf(scene, {isPlane ? Action::Parallel : Action::Square}, own.face, base->face));
            anyOff |= sineTo(*base) > exact;
        } else if (isPlane && std::ranges::all_of(bases, [&](const Directed& some) { return cosineTo(some) < near; })) {
            for (const Directed& earlier : bases) {
                relations.push_back(relationOf(scene, {Action::Square}, own.face, earlier.face));
                anyOff |= cosineTo(earlier) > exact;
            }
            bases.push_back(own);
        }
    }
    return anyOff ? relations : std::vector<Instruction>();
}

}  // namespace brepair::viewer
