#include "core/beautify/gaps.h"

#include <BRep_Tool.hxx>

#include <algorithm>

#include "core/assemble/layout.h"

namespace brepair::regular {

double widestGapOf(std::span<const TopoDS_Face> faces) {
    double widest = 0;
    for (const TopoDS_Face& face : faces)
        for (const TopAbs_ShapeEnum type : {TopAbs_EDGE, TopAbs_VERTEX})
            widest = std::max(widest, BRep_Tool::MaxTolerance(face, type));
    return widest;
}

bool hasWidened(double before, double after) { return after > std::max(Layout::unnoticedGap, 2 * before); }

}  // namespace brepair::regular
