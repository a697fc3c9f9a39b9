#include "core/recognize/margins.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <set>

#include "core/recognize/proposals.h"

namespace brepair {
namespace {

double marginOf(const Cost& cost, const Segmentation& segmentation, int index) {
    const Survey& survey = cost.survey;
    const Region& region = segmentation.regions[index];
    const bool flat = region.surface.kind == SurfaceKind::Plane;
    std::set<int> neighbours;
    double kinks = 0;   // Beyond the price of any border.
    double facets = 0;  // What the bends within it would cost as borders between flats.
    for (const int t : region.triangles) {
        for (int h = 3 * t; h < 3 * t + 3; ++h) {
            if (!survey.isSmooth(h)) continue;
            const int other = segmentation.regionOf[survey.beyond(h)];
            if (other == index && !flat && !survey.isFlat(h))
                facets += cost.ofBorder({}, {}, h) / 2 + cost.ofFreeTriangle() / 2;
            if (other == index || segmentation.regions[other].faceted || segmentation.regions[other].surface.spline)
                continue;
            if (neighbours.insert(other).second)
                kinks += cost.ofKink(region.surface, segmentation.regions[other].surface, h);
        }
    }
    const Fitter fitter(cost, region.triangles);
    const Proposal own = fitter.weigh(region.surface);
    const double misses = own.cost - own.price;
    // A flat that meets all around it in slight kinks may be a facet of a curved face.
    double margin = flat ? cost.ofFreeTriangle() * double(region.triangles.size()) - kinks
                         : facets - cost.ofSurface(region.surface);
    for (const int other : neighbours)
        if (const Proposal rival = fitter.weigh(segmentation.regions[other].surface);
            std::max(rival.cost, own.cost) < Box::huge)
            margin = std::min(margin, rival.cost - rival.price - misses);
    if (cost.errors.kind != MeshKind::Exact && !flat && own.cost < Box::huge)
        margin = std::min(margin, fitter.cheapestBesides(region.surface).cost - own.cost);
    return margin;
}

}  // namespace

void weighMargins(const Cost& cost, Segmentation& segmentation) {
    tbb::parallel_for(0, int(segmentation.regions.size()), [&](int r) {
        Region& region = segmentation.regions[r];
        if (!region.faceted && !region.surface.spline && !segmentation.limit.passed())
            region.margin = marginOf(cost, segmentation, r);
    });
}

}  // namespace brepair
