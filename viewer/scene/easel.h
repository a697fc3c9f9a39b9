#pragma once

#include "core/recognize/brush.h"
#include "viewer/scene/picture.h"

namespace brepair::viewer {

/// Where a user has painted or clicked.
struct Painting {
    std::vector<Vec3> dabs;
    std::optional<double> radius;  ///< Empty to grow a face from the one dab.
};

/// What a painting would become.
struct Preview {
    std::optional<Brush::Fit> fit;
    std::array<Sketch, 2> sketches;  ///< The painted triangles, and the same on the best surface.
};

/// A repaired mesh, made ready for the brush when that is first needed. Use it from one thread at a time.
class Easel {
public:
    Easel(TopoDS_Shape mesh, std::optional<double> tolerance) : mesh_(std::move(mesh)), tolerance_(tolerance) {}

    bool isFor(const TopoDS_Shape& mesh, std::optional<double> tolerance) const {
        return mesh.IsSame(mesh_) && tolerance == tolerance_;
    }
    Preview previewOf(const Painting& painting);

private:
    TopoDS_Shape mesh_;
    std::optional<double> tolerance_;
    std::optional<Survey> survey_;
    std::optional<Brush> brush_;
    std::optional<double> noise_;
};

}  // namespace brepair::viewer
