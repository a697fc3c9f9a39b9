#include "core/recognize/rolling_ball.h"

#include <algorithm>
#include <map>

#include "core/geometry/bicubic.h"
#include "core/geometry/spline_fit.h"
#include "core/geometry/spline_surface.h"
#include "core/recognize/growth.h"

namespace brepair {
namespace {

/// The ball at one place of its way.
struct Stop {
    Vec3 centre;
    std::array<Vec3, 2> spokes;  ///< Unit vectors to where it touches each surface.

    Vec3 ahead() const { return unit(cross(spokes[0], spokes[1])); }
    double opening() const { return angleBetween(spokes[0], spokes[1]); }

    /// The direction at a share of the way from one spoke to the other.
    Vec3 spokeAt(double share) const {
        return spokes[0] * std::cos(share * opening()) + cross(ahead(), spokes[0]) * std::sin(share * opening());
    }
};

struct Ball {
    std::array<const Surface*, 2> tracks{};
    double height = 0;  ///< Of its centre over both; negative inside the body, where it rounds an edge off.

    double radius() const { return std::abs(height); }

    /// Where it is abreast of a point, by Newton's method. Nothing where the surfaces are too nearly tangent to say.
    std::optional<Stop> abreastOf(const Vec3& point, Vec3 centre) const {
        constexpr double narrowest = 3 * degree;
        for (int step = 0; step < 40; ++step) {
            const Foot a = footOn(*tracks[0], centre);
            const Foot b = footOn(*tracks[1], centre);
            const Vec3 along = cross(a.normal, b.normal);
            if (norm(along) < narrowest) return {};
            const Vec3 move =
                (cross(b.normal, along) * (height - a.height) + cross(along, a.normal) * (height - b.height) +
                 along * (0.7 * dot(point - centre, along))) /
                dot(along, along);
            centre += move;
            const double side = -std::copysign(1, height);
            if (norm(move) < 1e-7 * radius()) return Stop{centre, {a.normal * side, b.normal * side}};
        }
        return {};
    }
};

double medianOf(std::vector<double> values) {
    const auto middle = values.begin() + std::ssize(values) / 2;
    std::ranges::nth_element(values, middle);
    return *middle;
}

/// The ball that touches the first surface at the given points, by the median of their answers.
std::optional<Ball> ballBetween(const Surface& first, const Surface& second, const std::vector<Vec3>& contacts) {
    std::vector<double> heights;
    for (const Vec3& contact : contacts) {
        const Vec3 normal = footOn(first, contact).normal;
        const Vec3 foot = nearestOn(first, contact);
        double height = 0;
        double change = Box::huge;
        for (int step = 0; step < 12 && std::abs(change) > 1e-9; ++step) {
            const Foot other = footOn(second, foot + normal * height);
            change = (other.height - height) / std::max(1 - dot(normal, other.normal), 1e-3);
            height += change;
        }
        if (std::abs(change) <= 1e-9) heights.push_back(height);
    }
    if (heights.size() < 3) return {};
    return Ball{{&first, &second}, medianOf(heights)};
}

/// The neighbours reach a little way into a blend, so its radius is better told by the vertices in its middle.
void refine(const Survey& survey, std::span<const int> triangles, Ball& ball) {
    constexpr size_t enough = 60;
    for (int round = 0; round < 2; ++round) {
        std::vector<double> changes;
        for (size_t i = 0; i < triangles.size(); i += 1 + triangles.size() / enough) {
            const Vec3& point = survey.start(3 * triangles[i]);
            const auto stop = ball.abreastOf(point, point + survey.normals[triangles[i]] * ball.height);
            if (!stop) continue;
            const double deepest = 1 / std::cos(stop->opening() / 2);
            const double rate = dot(unit(point - stop->centre), stop->spokeAt(0.5)) * deepest - 1;
            const double change = (ball.radius() - distance(point, stop->centre)) / rate;
            if (rate > (deepest - 1) / 2 && std::abs(change) < 0.05 * ball.radius()) changes.push_back(change);
        }
        if (changes.empty()) return;
        ball.height += std::copysign(1, ball.height) * medianOf(changes);
    }
}

class Blend {
public:
    Blend(const Survey& survey, const Ball& ball, const SplineLimits& limits)
        : survey_(survey), ball_(ball), limits_(limits), scratch_(survey.areas.size()) {}

    /// The largest connected piece of `triangles` whose vertices the ball sweeps.
    std::vector<int> sweptOf(std::span<const int> triangles) {
        std::vector<int> swept;
        for (const int t : triangles)
            if (isSwept(3 * t) && isSwept(3 * t + 1) && isSwept(3 * t + 2)) swept.push_back(t);
        return swept.empty() ? swept : piecesOf(survey_, swept, scratch_).front();
    }

    /// \param piece as `sweptOf` gave it.
    std::vector<Region> cover(const std::vector<int>& piece) {
        const Mileage whole = mileageOf(piece);
        std::vector<std::vector<int>> parts{piece};
        if (whole.closes) {
            std::array<std::vector<int>, 2> halves;
            for (const int t : piece)
                halves[std::abs(whole.ofVertex.at(survey_.mesh.from(3 * t))) < whole.length / 4 ? 0 : 1].push_back(t);
            parts = piecesOf(survey_, halves[0], scratch_);
            std::ranges::move(piecesOf(survey_, halves[1], scratch_), std::back_inserter(parts));
        }
        std::vector<Region> regions;
        for (const std::vector<int>& part : parts) {
            auto region = regionOf(part);
            if (!region) return {};
            regions.push_back(std::move(*region));
        }
        return regions;
    }

private:
    /// How far the ball has rolled at each vertex.
    struct Mileage {
        std::map<int, double> ofVertex;
        int first = 0;  ///< The vertex at the least.
        double length = 0;
        bool closes = false;
    };

    /// Of the vertex at which a half-edge starts.
    bool isSwept(int halfEdge) {
        const auto [entry, fresh] = stops_.try_emplace(survey_.mesh.from(halfEdge));
        if (!fresh) return entry->second.has_value();
        const Vec3& point = survey_.start(halfEdge);
        const auto stop = ball_.abreastOf(point, point + survey_.normals[halfEdge / 3] * ball_.height);
        if (!stop || std::abs(distance(point, stop->centre) - ball_.radius()) > reach_) return false;
        constexpr double slack = 2 * degree;
        if (angleBetween(point - stop->centre, stop->spokeAt(0.5)) <= stop->opening() / 2 + slack) entry->second = stop;
        return entry->second.has_value();
    }

    Mileage mileageOf(const std::vector<int>& piece) const {
        Mileage mileage{{{survey_.mesh.from(3 * piece.front()), 0}}};
        double mismatch = 0;
        for (const int t : piece) {  // Each touches an earlier one.
            for (int k = 0; k < 5; ++k) {
                const int h = 3 * t + k % 3;
                const auto from = mileage.ofVertex.find(survey_.mesh.from(h));
                if (from == mileage.ofVertex.end()) continue;
                const Stop& start = *stops_.at(from->first);
                const Vec3 step = stops_.at(survey_.mesh.to(h))->centre - start.centre;
                const double reached = from->second + std::copysign(norm(step), dot(step, start.ahead()));
                const double known = mileage.ofVertex.try_emplace(survey_.mesh.to(h), reached).first->second;
                mismatch = std::max(mismatch, std::abs(known - reached));
            }
        }
        const auto [least, most] =
            std::ranges::minmax_element(mileage.ofVertex, {}, [](const auto& entry) { return entry.second; });
        mileage.first = least->first;
        mileage.length = most->second - least->second;
        mileage.closes = mismatch > mileage.length / 2;
        return mileage;
    }

    /// Even stops from a little before the first vertex to a little after the last; none if the ball sticks.
    std::vector<Stop> wayOf(const Mileage& mileage, int steps) const {
        const int margin = steps / 16;
        const double stride = mileage.length / steps;
        std::vector<Stop> way{*stops_.at(mileage.first)};
        for (const auto& [direction, count] : {std::pair(-1, margin), std::pair(1, steps + margin)}) {
            for (int step = 0; step < count; ++step) {
                const Vec3 next = way.back().centre + way.back().ahead() * (direction * stride);
                const auto stop = ball_.abreastOf(next, next);
                if (!stop || dot(stop->ahead(), way.back().ahead()) < 0.5) return {};
                way.push_back(*stop);
            }
            if (direction < 0) std::ranges::reverse(way);
        }
        return way;
    }

    /// Points of the surface in rows across the way, with parameters that are about as large as lengths.
    std::vector<Target> targetsAlong(const std::vector<Stop>& way) const {
        constexpr int across = 24;
        constexpr double margin = 0.1;
        auto at = [&](const Stop& stop, double share) { return stop.centre + stop.spokeAt(share) * ball_.radius(); };
        const double width = std::ranges::max(way, {}, &Stop::opening).opening() * ball_.radius();
        std::vector<Target> targets;
        double u = 0;
        for (size_t i = 0; i < way.size(); ++i) {
            if (i > 0) u += distance(at(way[i - 1], 0.5), at(way[i], 0.5));
            for (int k = 0; k <= across; ++k) {
                const double share = std::lerp(-margin, 1 + margin, double(k) / across);
                // They are exact, and so outweigh the fit's stiffness.
                targets.push_back({at(way[i], share), gp_XY(u, share * width), 1e3});
            }
        }
        return targets;
    }

    std::optional<Region> regionOf(const std::vector<int>& part) const {
        const Mileage mileage = mileageOf(part);
        if (mileage.closes || mileage.length < 10 * limits_.tolerance) return {};
        constexpr int spansAcross = 6;
        constexpr double accuracy = 5e-5;  // Of the radius; the surface is then tangent to some hundredths of a degree.
        for (int spans = 8; spans <= 128; spans *= 2) {
            const std::vector<Stop> way = wayOf(mileage, 4 * spans);
            if (way.empty()) return {};
            const std::vector<Target> targets = targetsAlong(way);
            const auto spline = fitSpline(targets, targets.front().uv, targets.back().uv, {spans, spansAcross});
            if (spline.IsNull()) return {};
            const Bicubic fitted(*spline);
            if (std::ranges::any_of(targets, [&](const Target& target) {
                    return distance(fitted.at(target.uv).point, target.point) > accuracy * ball_.radius();
                }))
                continue;
            const Surface surface =
                facing(survey_, surfaceOf({spline, targets.front().uv, targets.back().uv}), part.front());
            const double miss = maxDistance(surface, survey_.pointsOf(part));
            if (miss > 1.1 * reach_ || !followsTriangles(survey_, surface, part, limits_)) return {};
            return Region{surface, part, std::max(miss, limits_.aim)};
        }
        return {};
    }

    const Survey& survey_;
    Ball ball_;
    const SplineLimits& limits_;
    /// The blends of CAD systems are approximations themselves, and this surface has no freedom to follow them.
    double reach_ = 1.8 * limits_.tolerance;
    Marks scratch_;
    std::map<int, std::optional<Stop>> stops_;
};

/// A known surface beside the triangles, and the vertices at which they leave it smoothly.
struct Track {
    const Surface* surface = nullptr;
    std::vector<Vec3> contacts;
};

/// The few with the most contacts.
std::vector<Track> tracksOf(const Survey& survey, std::span<const int> triangles, const SurfaceAt& surfaceAt) {
    constexpr size_t most = 5;
    std::vector<Track> tracks;
    for (const int t : triangles) {
        for (int h = 3 * t; h < 3 * t + 3; ++h) {
            const Surface* surface = survey.isSmooth(h) ? surfaceAt(survey.beyond(h)) : nullptr;
            if (surface == nullptr) continue;
            auto track = std::ranges::find(tracks, surface, &Track::surface);
            if (track == tracks.end()) track = tracks.insert(track, {surface});
            track->contacts.push_back(survey.start(h));
        }
    }
    std::ranges::stable_sort(tracks, std::greater(), [](const Track& track) { return track.contacts.size(); });
    tracks.resize(std::min(tracks.size(), most));
    return tracks;
}

/// Whether a piece runs along both tracks. A ball that merely passes through some vertices does not.
bool touchesBoth(const Survey& survey, std::span<const int> piece, const Ball& ball, const SurfaceAt& surfaceAt) {
    const std::vector<Track> tracks = tracksOf(survey, piece, surfaceAt);
    return std::ranges::all_of(ball.tracks, [&](const Surface* surface) {
        const auto track = std::ranges::find(tracks, surface, &Track::surface);
        return track != tracks.end() && track->contacts.size() >= 2;
    });
}

/// Whether a piece ends across the blend. One that leaves a strip of the free triangles beside it has the wrong radius
/// somewhere, and one spline through all of them makes fewer faces.
bool endsCleanly(const Survey& survey, std::vector<int> piece, const SurfaceAt& surfaceAt) {
    std::ranges::sort(piece);
    double known = 0;
    double free = 0;
    for (const int t : piece)
        for (int h = 3 * t; h < 3 * t + 3; ++h)
            if (survey.beyond(h) >= 0 && !std::ranges::binary_search(piece, survey.beyond(h)))
                (survey.isSmooth(h) && surfaceAt(survey.beyond(h)) == nullptr ? free : known) += survey.length(h);
    return 4 * free <= known;
}

}  // namespace

std::vector<Region> fitRollingBall(const Survey& survey, std::span<const int> triangles, const SplineLimits& limits,
                                   const SurfaceAt& surfaceAt) {
    const std::vector<Track> tracks = tracksOf(survey, triangles, surfaceAt);
    std::vector<Region> best;
    size_t covered = 7;  // Fewer triangles prove nothing.
    for (size_t i = 0; i < tracks.size(); ++i) {
        for (size_t j = 0; j < i && covered < triangles.size(); ++j) {
            auto ball = ballBetween(*tracks[i].surface, *tracks[j].surface, tracks[i].contacts);
            if (!ball || ball->radius() < 20 * limits.tolerance || ball->radius() > survey.size) continue;
            refine(survey, triangles, *ball);
            Blend blend(survey, *ball, limits);
            const std::vector<int> piece = blend.sweptOf(triangles);
            if (piece.size() <= covered || !touchesBoth(survey, piece, *ball, surfaceAt) ||
                !endsCleanly(survey, piece, surfaceAt))
                continue;
            if (std::vector<Region> regions = blend.cover(piece); !regions.empty()) {
                best = std::move(regions);
                covered = piece.size();
            }
        }
    }
    return best;
}

}  // namespace brepair
