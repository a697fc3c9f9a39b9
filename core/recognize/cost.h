#pragma once

#include "core/geometry/footing.h"
#include "core/geometry/surface_fit.h"
#include "core/recognize/error_model.h"
#include "core/recognize/region.h"

namespace brepair {

struct Encounter;

/// The terms of what a layout costs, each as minus the logarithm of a chance: how far the vertices miss their surfaces
/// in units of their error, a price for each number that fixes a surface, and one for the borders. A triangle of a scan
/// counts by its area, as points within a grain share their noise; any other triangle counts once.
class Cost {
public:
    /// What differs between a scan and a tessellation.
    struct Prices {
        double number;    ///< Of a surface.
        double free;      ///< Of a unit of weight without a surface: what a spline's poles come to, or a facet.
        double doubt;     ///< By this a unit of weight may cost more under one surface, and not tell it from another.
        double lenience;  ///< The share by which a miss costs more with each rank of its surface, which can bend to it.
        double border;    ///< Of a grain or an edge of border, like the next two.
        double kink;
        double gap;
        double clearAngle;  ///< Faces that meet at this chord of the unit circle or more clearly do so by design.
    };

    Cost(const Survey& surveyed, const ErrorModel& measured);

    /// For a unit of `weightOf` the triangle. Huge if a vertex is further off than any may be.
    double ofTriangle(const Surface& surface, const Footing& footing, int triangle) const;
    double ofTriangle(const Surface& surface, int triangle) const {
        return ofTriangle(surface, Footing(surface), triangle);
    }
    double ofFreeTriangle() const { return prices.free; }
    double weightOf(int triangle) const;

    /// Huge if no design has such a surface.
    /// \param shared how many of its numbers it has from neighbours: an axis, or all but the radius of a fillet.
    double ofSurface(const Surface& surface, int shared = 0) const;
    /// What is added to that where a surface has too few stations to be told from the flats between them.
    /// \param points the vertices of the triangles, or a sample of them.
    double ofFewStations(const Surface& surface, Points points, std::span<const int> triangles, int shared) const;

    /// Of a half-edge between two faces; null stands for a triangle without one.
    double ofBorder(const Surface* left, const Surface* right, int halfEdge) const;
    /// The part of that for a gap or a slight kink, for a unit of length. The faces of a design meet where their border
    /// is, and do so at a clear angle or tangentially.
    double ofKink(const Surface& left, const Surface& right, int halfEdge) const;
    /// From 0 to 1, how far a half-edge cuts across the line in which two surfaces gently meet. An exporter lays its
    /// edges along that line, so a ragged border is none of the design's.
    double raggednessOf(const Encounter& met, int halfEdge) const;

    /// Of a half-edge that is within a face, or between two triangles without.
    double ofInnerEdge(bool free, int halfEdge) const;

    /// How far a curved face may stand over its triangles, in mm. The error model bounds it, and the faces that are
    /// beyond doubt then show how fine the exporter really worked.
    double chord() const { return chord_; }
    void lowerChordTo(double chord) { chord_ = std::min(chord_, chord); }

    const Survey& survey;
    const ErrorModel& errors;
    const Prices& prices;

private:
    double ofChords(const Surface& surface, const Footing& footing, const std::array<Vec3, 3>& corners,
                    const std::array<Vec3, 3>& normals, double spread) const;
    double slightnessOf(double angle) const;

    double chord_;
    std::vector<bool> onCrease_;  ///< For each vertex.
};

/// How two surfaces pass each other near a point.
struct Encounter {
    /// At a slighter angle than this, the line in which two fitted surfaces cross wanders.
    static constexpr double leastCrossing = 0.08;
    double angle = 0;     ///< Between their normals, as the chord of the unit circle.
    double gap = 0;       ///< Between them, in mm.
    double crossing = 0;  ///< How far off they would cross if they were flat, in mm.
    /// Where their normals agree, and the gap there. It is huge if the angle is wide, or does not change.
    Vec3 touch;
    double gapAtTouch = Box::huge;
    Vec3 athwart;  ///< The unit vector across the line along which they touch or cross; 0 if that is not known.
};

Encounter encounterOf(const Surface& a, const Surface& b, const Vec3& point);

/// Nothing up to a limit, and steeply more beyond.
inline double excess(double value, double limit) { return value <= limit ? 0 : std::pow(value / limit - 1, 2); }

}  // namespace brepair
