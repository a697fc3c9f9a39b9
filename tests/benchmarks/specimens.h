#pragma once

#include <TopoDS_Shape.hxx>

#include "core/mesh/mesh.h"

/// Parts of any size, for measuring speed. The meshes are written down directly, since a mesher would take minutes.
namespace brepair::test {

/// A plate with holes of three sizes on a grid, each of 32 sides. No face shares its points with another.
Mesh plateWithHoles(int holes);

/// A plate of 501 faces, in about as many triangles as given: it has 99 bored bosses, each with a fillet at its foot
/// and a chamfer. No face shares its points with another.
Mesh plateWithBosses(int triangles);

/// `faces` with every point a little astray, which opens a crack along each border.
Mesh cracked(Mesh faces);

/// A ring of about as many triangles as given, none of which touches another.
Mesh looseTriangles(int triangles);

/// A cup with a wavy wall and no lid, so that its one hole has as many edges as given.
Mesh cupWithRim(int edges);

/// A housing with a rounded pocket and a row of countersunk holes.
TopoDS_Shape housing(int holes);

}  // namespace brepair::test
