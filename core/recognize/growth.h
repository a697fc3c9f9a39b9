#pragma once

#include <functional>

#include "core/geometry/surface_fit.h"
#include "core/recognize/region.h"
#include "core/recognize/survey.h"

namespace brepair {

/// How a triangle sits on a surface.
struct Seat {
    double miss = 0;    ///< The furthest of its vertices from the surface.
    double sag = 0;     ///< The furthest of its edges' middles: the chord height.
    double spread = 0;  ///< The widest angle between the surface's normals over it: the angular step.
    double tilt = 0;    ///< The angle between its normal and the surface's.
};

/// Anything flatter is better told as a simpler surface, and upsets the kernel's arithmetic.
inline double largestRadius(const Survey& survey) { return 50 * survey.size; }

double missOf(const Survey& survey, const Surface& surface, int triangle);
double sagOf(const Survey& survey, const Surface& surface, int triangle);
double spreadOf(const Survey& survey, const Surface& surface, int triangle);
double tiltOf(const Survey& survey, const Surface& surface, int triangle);
Seat seatOf(const Survey& survey, const Surface& surface, int triangle);

/// Whether an exporter could have made this triangle from this surface.
bool liesOn(const Survey& survey, const Surface& surface, int triangle, double tolerance);

Surface planeOf(const Survey& survey, int triangle);

/// Sets the side of `surface` from a triangle on it.
Surface facing(const Survey& survey, Surface surface, int triangle);

/// Extends point areas over the free triangles of a segmentation, refitting as they grow.
class Grower {
public:
    Grower(const Survey& survey, const Segmentation& segmentation);

    /// The connected free triangles on `surface` that reach the first of `seeds` that is on it.
    /// \param trusted how many points it takes before a fit to them is better than `surface` itself.
    Region grow(const Surface& surface, std::span<const int> seeds, double tolerance, size_t trusted = 0);

    /// As `grow`, but only the profile is refitted until there are `trusted` points.
    Region growAbout(const Surface& surface, std::span<const int> seeds, double tolerance, size_t trusted);

    /// The connected free triangles in the plane of `seed`, which is always among them.
    Region growFlat(int seed, double tolerance);

private:
    Surface refitted(Points points) const;
    void take(int triangle);
    bool flood();
    void refit();
    bool stretch();

    const Survey& survey_;
    const Segmentation& segmentation_;
    Marks seen_;
    Marks vertices_;
    Region region_;
    std::vector<Vec3> points_;
    std::vector<int> waiting_;
    std::vector<int> refused_;
    size_t fitted_ = 0;
    size_t axisKeptUntil_ = 0;
};

/// The connected pieces of some triangles, largest first. Each triangle of a piece touches an earlier one.
/// \param joins whether a half-edge connects; all do if it is empty.
std::vector<std::vector<int>> piecesOf(const Survey& survey, std::span<const int> triangles, Marks& scratch,
                                       const std::function<bool(int)>& joins = {});

/// Makes the regions those of `regionOf` again: one for each connected piece, and none empty.
void regroup(const Survey& survey, Segmentation& segmentation);

}  // namespace brepair
