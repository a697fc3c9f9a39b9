#pragma once

#include <gp_Trsf.hxx>

#include "core/heal/face.h"

namespace brepair::healing {

/// Faces while they are being joined. A copy is cheap, and shares geometry that is never changed in place.
struct FaceSet {
    /// A vertex of one face. Those that are to be one vertex form a bucket.
    struct Corner {
        Vec3 point;
        int parent = 0;
        std::vector<int> coedges;  ///< All that end in the bucket, if this corner names it.
    };

    std::vector<Face> faces;
    std::vector<Coedge> coedges;
    std::vector<Corner> corners;
    double size = 0;   ///< The diagonal of the model, in mm.
    double noise = 0;  ///< How far apart, in mm, the input admits that the ends of one vertex may be.

    int addCorner(const Vec3& point);
    /// Lists a coedge at its corners and in the last loop of its face.
    int addCoedge(Coedge coedge);

    int bucketOf(int corner) const;
    int bucketAt(int coedge, int end) const { return bucketOf(coedges[coedge].corners[end]); }
    void joinCorners(int a, int b);

    /// Makes two coedges one edge.
    void join(int a, int b, bool opposed, double gap);
    /// Draws a coedge together into one corner.
    void collapse(int coedge);
    /// Cuts an open coedge at a parameter. It keeps the part before. \returns the part after.
    int split(int coedge, double t);
    /// Takes a face out; the mates of its coedges are open again.
    void drop(int face);
    /// Shifts, turns and scales a face.
    void move(int face, const gp_Trsf& motion);

    std::vector<int> openCoedges() const;
    /// The open coedges, grouped by the buckets that connect them.
    std::vector<std::vector<int>> openBorders() const;
    /// The rectangle around the stations of a face.
    Domain extentOf(int face) const;
    Box boxOf(int face) const;
    std::vector<Segment> linesOf(const std::vector<int>& someCoedges) const;

    /// Whether one of the two faces at a joined coedge must be turned over to agree with the other.
    bool turns(int coedge) const;
    void findMiddle(Coedge& coedge) const;
};

/// Whether the faces of two coedges must differ in their natural sides for the coedges to make one edge.
inline bool turns(const Coedge& a, const Coedge& b, bool opposed) { return opposed != (a.forward == b.forward); }

}  // namespace brepair::healing
