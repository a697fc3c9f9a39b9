#pragma once

#include <Message_ProgressRange.hxx>
#include <TopoDS_Shape.hxx>

#include <span>

#include "core/audit/defect.h"
#include "core/mesh/mesh.h"

namespace brepair {

/// Where faces of a B-rep cut through each other, or two of its solids overlap or touch along a wall.
struct SolidContact {
    /// In the order of `TopExp::MapShapes`, from 0. The two solids may be one.
    std::array<int, 2> solids{};
    std::array<int, 2> faces{};
    Vec3 point;
    bool overlaps = true;
};

/// One for each two faces of a solid that cut through each other, and one for each two solids that overlap or touch.
/// It follows every edge, and some lines across each face, to where they pass through another face, and tries points
/// of the faces of each solid against the others. What reaches no deeper than the tolerances there only touches.
/// \throws Cancelled if `progress` asks for it.
std::vector<SolidContact> contactsOfSolids(const TopoDS_Shape& shape, const Message_ProgressRange& progress = {});

/// The triangles, faces and bodies of a mesh or a B-rep that cut through each other. Between different parts the
/// defect is `PartsOverlap`.
/// \param parts for each triangle or face; all are one part if there are none.
/// \throws Cancelled if `progress` asks for it.
std::vector<Defect> findInterference(const TopoDS_Shape& shape, std::span<const int> parts,
                                     const Message_ProgressRange& progress = {});

}  // namespace brepair
