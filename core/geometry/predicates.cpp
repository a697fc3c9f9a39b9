#include "core/geometry/predicates.h"

#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Intersections_3/Segment_3_Triangle_3.h>
#include <CGAL/Intersections_3/Triangle_3_Triangle_3.h>

namespace brepair {
namespace {

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;

Kernel::Point_3 pointOf(const Coordinates& p) { return {p[0], p[1], p[2]}; }
Kernel::Triangle_3 triangleOf(const Corners& t) { return {pointOf(t[0]), pointOf(t[1]), pointOf(t[2])}; }

/// Whether, seen along `axis`, a side of `a` has all of `b` beyond it but for the first `shared` corners of both.
bool sideSeparates(const Corners& a, const Corners& b, int shared, int axis) {
    const int inside = certainTurn(a[0], a[1], a[2], axis);
    if (inside == 0) return false;
    for (int k = 0; k < 3; ++k) {
        const bool holdsShared = k == 0 || shared == 0 || (k == 2 && shared == 1);
        bool beyond = holdsShared;
        for (int i = shared; i < 3 && beyond; ++i) beyond = certainTurn(a[k], a[(k + 1) % 3], b[i], axis) == -inside;
        if (beyond) return true;
    }
    return false;
}

/// Moves the corners that the two share to the front of both, and counts them.
int alignSharedCorners(Corners& a, Corners& b) {
    int shared = 0;
    for (int i = 0; i < 3; ++i) {
        for (int j = shared; j < 3; ++j) {
            if (a[i] != b[j]) continue;
            std::swap(a[i], a[shared]);
            std::swap(b[j], b[shared]);
            ++shared;
            break;
        }
    }
    return shared;
}

}  // namespace

bool isCollinear(const Corners& triangle) {
    return CGAL::collinear(pointOf(triangle[0]), pointOf(triangle[1]), pointOf(triangle[2]));
}

bool trianglesCross(Corners a, Corners b) {
    const int shared = alignSharedCorners(a, b);
    if (shared == 3) return false;
    // Most pairs are neighbours in nearly one plane, where the exact test is slowest; their shadows tell them apart.
    for (int axis = 0; axis < 3; ++axis)
        if (sideSeparates(a, b, shared, axis) || sideSeparates(b, a, shared, axis)) return false;
    if (isCollinear(a) || isCollinear(b)) return false;

    const Kernel::Triangle_3 first = triangleOf(a);
    const Kernel::Triangle_3 second = triangleOf(b);
    if (shared == 2)
        return CGAL::coplanar(first[0], first[1], first[2], second[2]) &&
               CGAL::coplanar_orientation(first[0], first[1], first[2], second[2]) == CGAL::POSITIVE;
    if (shared == 1)
        return CGAL::do_intersect(first, Kernel::Segment_3(second[1], second[2])) ||
               CGAL::do_intersect(second, Kernel::Segment_3(first[1], first[2]));
    return CGAL::do_intersect(first, second);
}

}  // namespace brepair
