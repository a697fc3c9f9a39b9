#pragma once

#include <set>

#include "core/mesh/locator.h"
#include "viewer/scene/picture.h"

namespace brepair::viewer {

/// Beyond this the edges of a mesh are a grey haze, and a highlight takes too long to follow the pointer.
inline constexpr size_t fewTriangles = 60'000;

/// Gathers batches, in coordinates about the middle of the input.
class Canvas {
public:
    explicit Canvas(const Scene& scene) : origin_(scene.input().box.centre()) {}
    Canvas(const Canvas&) = delete;
    Canvas& operator=(const Canvas&) = delete;

    /// From now on, what is nearer to one of these bodies than to the rest of a figure is not drawn.
    void leaveOut(const Scene& scene, Side side, const std::set<int>& bodies);

    /// \param shades for each point of the mesh, its place on the colour scale; empty for one colour.
    void addSurface(Batch batch, const Tessellation& shape, std::vector<int> triangles,
                    const std::vector<double>& shades = {});
    void addLines(std::vector<Segment> lines, Colour colour, float width);
    /// Marks where each of `lines` ends.
    void addEnds(std::vector<Segment> lines, Colour colour, float width);

    std::vector<Batch> batches() && { return std::move(batches_); }

private:
    bool isLeftOut(const Vec3& point) const;

    Vec3 origin_;
    std::vector<Batch> batches_;
    const Tessellation* figure_ = nullptr;
    std::vector<bool> leftOut_;  ///< For each triangle of the figure.
    std::array<Mesh, 2> parts_;  ///< Those that are drawn, and the others.
    std::vector<Locator> locators_;
};

}  // namespace brepair::viewer
