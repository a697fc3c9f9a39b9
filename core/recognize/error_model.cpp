#include "core/recognize/error_model.h"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "core/decisions/decision_id.h"
#include "core/geometry/quantile.h"
#include "core/recognize/decimation.h"
#include "core/recognize/helical_section.h"
#include "core/recognize/noise.h"
#include "core/recognize/scan_errors.h"
#include "core/recognize/scatter.h"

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

void measureScanErrors(const Survey& survey, const SegmentOptions& options, ErrorModel& errors) {
    const ScanErrors scan = measureScan(survey);
    errors.kind = MeshKind::Scanned;
    errors.sigma = scan.sigma;
    errors.warp = scan.warp;
    errors.blur = scan.blur;
    errors.grain = scan.grain;
    if (options.tolerance) {
        const double share = *options.tolerance / (errors.warp + deviations * errors.sigma);
        errors.sigma *= share;
        errors.warp *= share;
    }
    // What the user takes for noise is up to this many times more, or less, than was measured.
    constexpr double detailRange = 4;
    const double coarseness = std::pow(detailRange, 1 - 2 * options.detail);
    errors.sigma *= std::sqrt(coarseness);
    errors.warp *= coarseness;
    errors.noise = errors.slight = errors.warp + deviations * errors.sigma;
    // The rounding is taken back, and leaves a doubt of about half as much.
    constexpr double takenBack = 1.6;
    constexpr double leftInDoubt = 0.9;
    for (size_t v = 0; v < errors.points.size(); ++v) {
        errors.points[v] -= scan.rounding[v] * takenBack;
        errors.sigmas.push_back(
            std::hypot(errors.sigma, std::min(leftInDoubt * norm(scan.rounding[v]), errors.blur / 3)));
    }
    errors.chord = errors.blur / 4;
    errors.stray = std::max(1.5 * errors.blur * std::sqrt(std::max(1.0, coarseness)), options.tolerance.value_or(0));
    errors.stray = std::min(errors.stray, options.maxDeviation.value_or(Box::huge) / 2);
    errors.deviation = 2 * errors.stray + errors.grain / 2;
    // Faces meet where the scan cannot show how. Only a fine scan is trusted to place such an edge as widely as it
    // blurs.
    constexpr double widestGapShare = 4e-3;
    errors.gap = std::max({2 * errors.blur * errors.blur / errors.grain,
                           std::min(2 * errors.blur, widestGapShare * survey.size), options.tolerance.value_or(0)});
}

/// Takes the greatest of the errors that all vertices have alike.
void measureNoise(Survey& survey, const SegmentOptions& options, ErrorModel& errors) {
    const double bound = std::min(options.tolerance.value_or(Box::huge), options.maxDeviation.value_or(Box::huge));
    errors.sigma = survey.precision / deviations;
    if (options.planarOnly) return;
    auto consider = [&](MeshKind kind, double sigma) {
        if (std::min(sigma, bound / deviations) <= (errors.grid > 0 ? 2 : 1) * errors.sigma) return;
        errors.kind = kind;
        errors.sigma = std::min(sigma, bound / deviations);
    };
    const std::optional<Grid> grid = gridOf(survey);
    if (grid && grid->step <= bound) {
        errors.kind = MeshKind::Rounded;
        errors.grid = grid->step;
        errors.sigma = grid->step / std::sqrt(12.0);
        survey.precision = std::max(survey.precision, 1.5 * grid->step);
        for (const Vec3& point : errors.points)
            errors.sigmas.push_back(errors.sigma * std::max(0.1, grid->stepAt(point) / grid->step));
    }
    std::vector<double> moves;
    moves.reserve(options.mending.shifts.size());
    for (const auto& [from, to] : options.mending.shifts) moves.push_back(distance(from, to));
    if (3 * moves.size() > survey.mesh.points.size())
        consider(MeshKind::Repaired,
                 std::min(quantile(moves, 0.5) / std::sqrt(2.0), mostShift * survey.size / deviations));
    else
        consider(MeshKind::Noisy, scatterOf(survey));
}

/// Of a mesh whose triangles are chords of its surfaces.
void measureTessellationErrors(Survey& survey, const SegmentOptions& options, ErrorModel& errors) {
    const double bound = options.maxDeviation.value_or(Box::huge);
    measureNoise(survey, options, errors);
    if (errors.kind != MeshKind::Rounded) errors.sigmas.assign(errors.points.size(), errors.sigma);
    const double shift = std::min(2 * options.mending.longestShift(), mostShift * survey.size);
    errors.noise = errors.kind == MeshKind::Exact ? survey.precision : deviations * errors.sigma;
    errors.gap = options.tolerance.value_or(std::max(1.5 * errors.noise, shift));
    errors.stray = options.tolerance.value_or(std::max(worstStray * survey.size, errors.gap));
    errors.slight = std::max(usualStray * survey.size, shift);
    errors.slights.assign(errors.points.size(), usualStray * survey.size);
    if (!options.mending.shifts.empty()) {
        std::unordered_map<uint64_t, double> shiftAt;
        for (const auto& [from, to] : options.mending.shifts)
            shiftAt[hashOf(to)] = std::max(shiftAt[hashOf(to)], distance(from, to));
        for (size_t v = 0; v < errors.points.size() && errors.kind != MeshKind::Repaired; ++v)
            if (const auto found = shiftAt.find(hashOf(errors.points[v])); found != shiftAt.end())
                errors.sigmas[v] = std::hypot(errors.sigmas[v], std::min(found->second, shift));
    }
    Chords chords{.flatShare = 1};
    if (errors.kind == MeshKind::Exact && !options.planarOnly && isDecimated(survey) &&
        screwsOf(survey, worstStray * survey.size / 4).empty()) {
        errors.kind = MeshKind::Decimated;
        constexpr double movePerChord = 0.6;
        constexpr double highestChord = 7e-4;  // Of the size; higher ones are the chamfers of the design.
        const std::vector<double> heights = chordsAtVertices(survey);
        chords.height = std::min(quantile(heights, 0.95), highestChord * survey.size);
        errors.sigma = 2 * usualStray * survey.size;
        for (size_t v = 0; v < heights.size(); ++v) {
            errors.sigmas[v] = errors.slights[v] =
                std::max(errors.sigma, movePerChord * std::min(heights[v], chords.height / 1.5));
        }
        errors.stray = errors.gap = options.tolerance.value_or(std::max(errors.stray, 2 * chords.height));
    } else if (!options.planarOnly) {
        chords = measureChords(survey, options.maxDeviation);
        for (const int h : chords.creases) survey.creased[h] = true;
    }
    // The grid has told flats from bends. Beyond that it is noise, and the fitted surfaces are known far better.
    if (errors.grid > 0) survey.precision = std::min(survey.precision, usualStray * survey.size / 4);
    errors.stray = std::max(errors.noise, std::min(errors.stray, bound));
    errors.slight = std::min(errors.slight, errors.stray);
    errors.step = chords.step;
    errors.chord = chordsPerDeviation * chords.height + 2 * worstStray * survey.size;
    // A vertex that is off two faces is further still from the edge in which they meet.
    errors.deviation = 2 * errors.stray;
    if (chords.flatShare < leastFlatShare && !options.tolerance)
        errors.deviation = std::max(errors.deviation, organicShare * survey.size);
    errors.deviation +=
        chordsPerDeviation * chords.height + std::min(unseenChords * chords.height, unseenShare * survey.size);
}

}  // namespace

ErrorModel measureErrors(Survey& survey, const SegmentOptions& options) {
    const Mesh& mesh = survey.mesh;
    ErrorModel errors;
    errors.points = mesh.points;
    errors.filled.resize(mesh.triangles.size());
    for (int t = 0; t < mesh.triangleCount() && !options.mending.fills.empty(); ++t)
        errors.filled[t] = std::ranges::binary_search(options.mending.fills,
                                                      hashOf(mesh.corner(t, 0), mesh.corner(t, 1), mesh.corner(t, 2)));
    if (!options.planarOnly && isScan(survey, errors.filled))
        measureScanErrors(survey, options, errors);
    else
        measureTessellationErrors(survey, options, errors);
    errors.deviation = std::min(errors.deviation, options.maxDeviation.value_or(Box::huge));
    errors.gap = std::min(errors.gap, options.maxDeviation.value_or(Box::huge));
    return errors;
}

std::string describe(const ErrorModel& errors) {
    switch (errors.kind) {
        case MeshKind::Rounded: return fmt::format("rounded to {:g} mm", errors.grid);
        case MeshKind::Repaired: return fmt::format("cracked, with noise of {:.2g} mm", errors.sigma);
        case MeshKind::Noisy: return fmt::format("noisy, by {:.2g} mm at each vertex", errors.sigma);
        case MeshKind::Decimated: return fmt::format("simplified, with vertices up to {:.2g} mm off", errors.stray);
        case MeshKind::Scanned:
            return fmt::format("a scan, with noise of {:.2g} mm and edges rounded over {:.2g} mm", errors.sigma,
                               errors.blur);
        default: return fmt::format("exact to {:.1g} mm", errors.noise);
    }
}

}  // namespace brepair
