#include "viewer/scene/easel.h"

#include "core/mesh/mesh_shape.h"
#include "core/recognize/error_model.h"

namespace brepair::viewer {

Preview Easel::previewOf(const Painting& painting) {
    Survey& survey = survey_ ? *survey_ : survey_.emplace(meshOf(mesh_));
    const Brush& brush = brush_ ? *brush_ : brush_.emplace(survey);
    if (painting.dabs.empty() || survey.mesh.triangles.empty()) return {};
    if (!painting.radius && !noise_) noise_ = measureErrors(survey, {tolerance_}).noise;
    const std::vector<int> triangles = painting.radius ? brush.trianglesUnder(painting.dabs, *painting.radius)
                                                       : brush.growFrom(painting.dabs.front(), noise_.value_or(0));
    Preview preview{brush.fit(triangles)};
    Mesh& painted = preview.sketches[0].area;
    for (const int t : triangles) {
        const int first = painted.pointCount();
        painted.triangles.push_back({first, first + 1, first + 2});
        for (int k = 0; k < 3; ++k) painted.points.push_back(survey.mesh.corner(t, k));
    }
    if (!preview.fit) return preview;
    preview.sketches[1].area = painted;
    for (Vec3& point : preview.sketches[1].area.points) point = nearestOn(preview.fit->surface, point);
    return preview;
}

}  // namespace brepair::viewer
