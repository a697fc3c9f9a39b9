#pragma once

#include "core/assemble/pcurves.h"
#include "core/layout/layout.h"

namespace brepair {

/// An edge as a face of a B-rep meets it.
struct Trim {
    const Layout::Trimming::Use* use = nullptr;
    Arc arc;
    bool moved = false;            ///< As in `Layout::Border`.
    std::array<bool, 2> atPole{};  ///< For each end of the arc.
    Pcurve pcurve;
};

/// The arc as it lies on the surface: a line or the coedge's own pcurve where one will do, else a spline through its
/// projection.
Pcurve projectedOnto(const Geom_Surface& surface, const Trim& trim);

/// The path that the coedge has always taken through the surface's parameters, at the pace of the arc.
Pcurve keepingOutline(const Geom_Surface& surface, const Trim& trim);

/// The furthest that the pcurve of a trim is from its arc on a surface, in mm.
double gapOf(const Geom_Surface& surface, const Trim& trim);

}  // namespace brepair
