#pragma once

#include <functional>

#include "core/recognize/growth.h"

namespace brepair {

/// What speaks for a region being a face of the design, and not an accident of the tessellation.
struct Evidence {
    /// Distinct places along the circular arc that tells this kind of surface from simpler ones. Three always fit.
    int stations = 0;
    /// The stations are evenly spaced, as an exporter spaces them.
    bool even = false;
    /// Minus the logarithm of the chance that so many spare vertices fit so well by accident.
    double surprise = 0;
    /// The angular step and the chord height of its coarser triangles.
    double step = 0;
    double sag = 0;
    /// Enough to stand without help from the rest of the part.
    bool strong = false;
};

/// \param borrowedAxis the axis came from a neighbour, so fewer numbers were fitted.
Evidence evidenceFor(const Survey& survey, const Region& region, bool borrowedAxis, Marks& scratch);

/// The limits to which the exporter worked, as the certain faces show them.
struct Fineness {
    double step = 0;
    double sag = 0;

    void add(const Evidence& evidence) {
        step = std::max(step, evidence.step);
        sag = std::max(sag, evidence.sag);
    }
    bool allows(double otherStep, double otherSag) const;
};

/// Shares of the length of a region's border.
struct Surroundings {
    double sharp = 0;
    double tangent = 0;  ///< To the surface beyond.
    double known = 0;    ///< Sharp, or with a recognised surface beyond.
};

/// \param surfaceAt the recognised surface of a triangle, or null.
Surroundings surroundingsOf(const Survey& survey, const Region& region,
                            const std::function<const Surface*(int)>& surfaceAt, Marks& scratch);

}  // namespace brepair
