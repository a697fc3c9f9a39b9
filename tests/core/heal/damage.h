#pragma once

#include <Geom_Surface.hxx>

#include "core/decisions/outcome.h"

/// Taking solids apart, and judging what healing makes of them.
namespace brepair::test {

using Shapes = std::vector<TopoDS_Shape>;

/// A copy of each face on its own; every third is turned over.
Shapes looseFacesOf(const TopoDS_Shape& shape);

/// Each face shifted and turned at random, by about `reach` mm at most.
Shapes jostled(Shapes faces, double reach, unsigned seed);

TopoDS_Shape polygon(const std::vector<Vec3>& corners);
TopoDS_Shape faceOn(const Handle(Geom_Surface) & surface);
/// The face within a circle about the middle of the unit square of parameters.
TopoDS_Shape discOn(const Handle(Geom_Surface) & surface, double radius);
TopoDS_Shape asSplines(const TopoDS_Shape& shape);
Vec3 centreOf(const TopoDS_Shape& face);

/// The furthest that an edge is from one of its faces or vertices, measured without regard to tolerances.
double widestGapOf(const TopoDS_Shape& shape);

/// The largest angle between the two faces of any edge.
double sharpestKinkOf(const TopoDS_Shape& shape);

int freeEdgesOf(const TopoDS_Shape& shape);

std::vector<Decision> decisionsOf(const Outcome& outcome, DecisionKind kind);
bool has(const std::vector<Fault>& faults, FaultKind kind);

}  // namespace brepair::test
