#pragma once

#include "core/recognize/cost.h"
#include "core/recognize/seeds.h"

namespace brepair {

/// A surface for some triangles.
struct Proposal {
    Surface surface;
    int shared = 0;  ///< As for `Cost::ofSurface`.
    double price = 0;
    double cost = Box::huge;  ///< With that of the triangles on it.
};

/// Fits surfaces to a sample of some triangles, each vertex by its own error. The triangles must outlive it.
class Fitter {
public:
    Fitter(const Cost& cost, std::span<const int> triangles);

    /// A surface as it is, but for its side.
    Proposal weigh(const Surface& surface, int shared = 0) const;

    /// The best surface of its kind near `start`.
    Proposal refit(const Surface& start) const;

    /// The cheapest surface of any kind. A kind is not tried if its price alone is more than `bound`, or than the best
    /// so far.
    /// \param own surfaces that some of the triangles lie on.
    /// \param near surfaces beside them, whose axes may be shared, and between which they may be a fillet.
    Proposal cheapest(std::span<const Surface> own, std::span<const Surface> near, double bound = Box::huge) const;

    /// The cheapest that shares its axis with one of `others`.
    Proposal cheapestAbout(std::span<const Surface> others) const;
    /// The cheapest of another kind than `own`.
    Proposal cheapestBesides(const Surface& own) const;

private:
    Surface sided(Surface surface) const;
    bool isNear(const Surface& surface) const;
    Proposal fitFreely(SurfaceKind kind, std::span<const Surface> own, std::span<const Surface> near) const;
    Proposal cheapestAbout(std::span<const Surface> others, SurfaceKind kind) const;
    Proposal cheapestFillet(std::span<const Surface> near) const;

    const Cost& cost_;
    std::span<const int> triangles_;
    PointArea sample_;
    PointArea few_;               ///< With a sample of its points, on which starts are compared.
    std::vector<double> sigmas_;  ///< For each point of the sample.
    double scale_ = 1;            ///< The weight of all the triangles over that of the sample.
};

}  // namespace brepair
