#include "core/recognize/error_model.h"

#include <algorithm>

namespace brepair {
namespace {

/// Hardly a vertex in a thousand is further off than this many standard deviations.
constexpr double deviations = 3.2;
/// As shares of the part's size: the usual and the worst accuracy of the spline edges in exports.
constexpr double usualStray = 4e-6;
constexpr double worstStray = 1.5e-4;
/// One wide crack must not blur the whole part.
constexpr double mostShift = 1e-3;
/// A doubly curved face stands off a triangle by the chord heights of two directions.
constexpr double chordsPerDeviation = 2;
/// A face of too few facets to show its bending may be this many times coarser still, up to a share of the size.
constexpr double unseenChords = 10;
constexpr double unseenShare = 3e-3;
/// A mesh with less of its area in flats than this may be an organic shape, which splines follow only to this share of
/// its size.
constexpr double leastFlatShare = 0.25;
constexpr double organicShare = 1e-3;

}  // namespace

ErrorModel measureErrors(Survey& survey, const SegmentOptions& options) {
    const double bound = options.maxDeviation.value_or(Box::huge);
    const double shift =
        options.shifts.empty() ? 0 : std::min(2 * std::ranges::max(options.shifts), mostShift * survey.size);
    const bool widelyShifted = 3 * options.shifts.size() > survey.mesh.points.size();
    const double measured = options.planarOnly ? 0 : std::max(deviations * survey.scatter, widelyShifted ? shift : 0);

    ErrorModel errors;
    errors.noise = std::max(survey.precision, std::min({measured, options.tolerance.value_or(Box::huge), bound}));
    errors.gap = options.tolerance.value_or(std::max(1.5 * errors.noise, shift));
    errors.stray = options.tolerance.value_or(std::max(worstStray * survey.size, errors.gap));
    errors.stray = std::max(errors.noise, std::min(errors.stray, bound));
    errors.slight =
        survey.scatter > 0 ? errors.stray : std::min(std::max(usualStray * survey.size, shift), errors.stray);
    // A vertex that is off two faces is further still from the edge in which they meet.
    errors.deviation = 2 * errors.stray;
    if (!options.planarOnly) {
        const Chords chords = measureChords(survey, options.maxDeviation);
        for (const int h : chords.creases) survey.creased[h] = true;
        if (chords.flatShare < leastFlatShare && !options.tolerance)
            errors.deviation = std::max(errors.deviation, organicShare * survey.size);
        errors.deviation +=
            chordsPerDeviation * chords.height + std::min(unseenChords * chords.height, unseenShare * survey.size);
    }
    errors.deviation = std::min(errors.deviation, bound);
    errors.gap = std::min(errors.gap, bound);
    return errors;
}

}  // namespace brepair
