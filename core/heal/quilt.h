#pragma once

#include <gp_Trsf.hxx>

#include "core/heal/sheet.h"

namespace brepair::healing {

/// Faces while they are being joined. A copy is cheap, and shares geometry that is never changed in place.
struct Quilt {
    /// A vertex of one sheet. Those that are to be one vertex form a bucket.
    struct Corner {
        Vec3 point;
        int parent = 0;
        std::vector<int> rims;  ///< All that end in the bucket, if this corner names it.
    };

    std::vector<Sheet> sheets;
    std::vector<Rim> rims;
    std::vector<Corner> corners;
    double size = 0;   ///< The diagonal of the model, in mm.
    double noise = 0;  ///< How far apart, in mm, the input admits that the ends of one vertex may be.

    int addCorner(const Vec3& point);
    /// Lists a rim at its corners and in the last loop of its sheet.
    int addRim(Rim rim);

    int bucketOf(int corner) const;
    int bucketAt(int rim, int end) const { return bucketOf(rims[rim].corners[end]); }
    void joinCorners(int a, int b);

    /// Makes two rims one edge.
    void join(int a, int b, bool opposed, double gap);
    /// Draws a rim together into one corner.
    void collapse(int rim);
    /// Cuts an open rim at a parameter. It keeps the part before. \returns the part after.
    int split(int rim, double t);
    /// Takes a sheet out; the mates of its rims are open again.
    void drop(int sheet);
    /// Shifts, turns and scales a sheet.
    void move(int sheet, const gp_Trsf& motion);

    std::vector<int> openRims() const;
    /// The open rims, grouped by the buckets that connect them.
    std::vector<std::vector<int>> openBorders() const;
    /// The rectangle around the stations of a sheet.
    Domain extentOf(int sheet) const;
    Box boxOf(int sheet) const;
    std::vector<Segment> linesOf(const std::vector<int>& someRims) const;

    /// Whether one of the two sheets at a joined rim must be turned over to agree with the other.
    bool turns(int rim) const;
    void findMiddle(Rim& rim) const;
};

/// Whether the sheets of two rims must differ in their natural sides for the rims to make one edge.
inline bool turns(const Rim& a, const Rim& b, bool opposed) { return opposed != (a.forward == b.forward); }

}  // namespace brepair::healing
