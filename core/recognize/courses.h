#pragma once

#include <map>
#include <set>

#include "core/recognize/chains.h"
#include "core/recognize/error_model.h"
#include "core/recognize/region.h"

namespace brepair {

/// Where the borders between the regions of a scan run on the surfaces, whatever way its triangles take.
class Courses {
public:
    /// Pairs of regions, left and right, whose border is only to be smoothed.
    using Restrained = std::set<std::pair<int, int>>;
    Courses(const Mesh& mesh, std::vector<Chain> chains, std::span<const Region> regions, const ErrorModel& errors,
            const Restrained& restrained);

    const std::vector<Chain>& chains() const { return chains_; }

    /// A point for each vertex of a chain: where its surfaces cross, or where they touch, or else between them.
    std::vector<Vec3> pointsOf(int chain) const;

    /// Whether its junctions are one corner: they all but coincide, or have passed each other.
    bool isVoid(int chain) const;

    bool isTangent(int chain) const { return meetings_[chain] == Meeting::Touching; }

private:
    enum class Meeting { Crossing, Touching, Passing };

    const Surface* surfaceOf(int region) const;
    Meeting meetingOf(int chain, const Restrained& restrained) const;
    Vec3 place(std::span<const int> chains, const Vec3& start) const;

    std::vector<Chain> chains_;
    std::span<const Region> regions_;
    const ErrorModel& errors_;
    std::vector<std::vector<Vec3>> smooth_;  ///< For each chain.
    std::vector<Meeting> meetings_;
    std::map<int, Vec3> junctions_;  ///< By vertex.
};

/// A polygon with evenly spaced points and without its corners. The ends of an open one stay.
/// \pre It has a length.
std::vector<Vec3> faired(const std::vector<Vec3>& polygon, bool loop, double spacing);

}  // namespace brepair
