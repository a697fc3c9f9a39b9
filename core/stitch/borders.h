#pragma once

#include <span>
#include <tuple>

#include "core/decisions/decision.h"
#include "core/geometry/parity_sets.h"

namespace brepair::stitching {

/// Two stretches run along each other if the cosine between them is above this: chords of one curve, from two coarse
/// tessellations, differ by up to 45°.
inline constexpr double alignedCosine = 0.7;

/// Why two stretches cannot be merged, from the least telling reason to the most.
enum class Obstacle : uint8_t { None, TooFar, Collapse, OneSided };

/// How two stretches would be merged, and how well they fit.
struct Match {
    enum class Joint : uint8_t { Shared, Merge, SplitFirst, SplitSecond };

    /// What happens at one end of the first stretch.
    struct End {
        Joint joint = Joint::Merge;
        double along = 0;  ///< Where the split is, as a share of the stretch that it cuts.
        Vec3 place;
        Vec3 gap;
    };

    Obstacle obstacle = Obstacle::None;
    std::array<End, 2> ends;
    double length = 0;  ///< Of the part that is merged, in mm.
    double width = 0;   ///< Of the gap where it is widest, in mm.
    double score = 0;   ///< Lower is better.

    bool splits() const { return ends[0].joint > Joint::Merge || ends[1].joint > Joint::Merge; }

    /// The part of the first or second stretch that is merged, as shares of that stretch.
    std::array<double, 2> rangeOf(int side, bool turned) const {
        std::array<double, 2> range{0, 1};
        for (int k = 0; k < 2; ++k)
            if (ends[k].joint == (side == 0 ? Joint::SplitFirst : Joint::SplitSecond))
                range[side == 0 || turned ? k : 1 - k] = ends[k].along;
        return range;
    }
};

struct MatchRules {
    double tolerance = 0;           ///< The furthest that a point may move; gaps of twice this close.
    bool trustOrientation = false;  ///< Whether having to turn a component over counts against a match.
};

/// Two open stretches. With their surfaces on the left, they run against each other unless `turned`.
struct Pairing {
    std::array<int, 2> stretches{};
    bool turned = false;
    uint8_t support = 0;  ///< As in `Candidate`.
};

/// Two places on border edges. Naming places, not stretches, keeps a candidate good when its edges are split.
struct Candidate {
    double score = 0;
    std::array<int, 2> edges{};
    std::array<double, 2> along{};
    float width = 0;
    bool turned = false;
    bool forced = false;
    uint8_t support = 0;  ///< What speaks for it beside its score, and counts for more.

    /// Whether it comes later.
    bool operator>(const Candidate& other) const {
        if (forced != other.forced) return other.forced;
        if (support != other.support) return support < other.support;
        if (score != other.score) return score > other.score;
        return std::tie(edges, along, turned) > std::tie(other.edges, other.along, other.turned);
    }
};

/// A pair of stretches whose turn came.
struct Meeting {
    /// `Split` is a T-joint that was cut apart from any merge.
    enum class Fate : uint8_t { Merged, Separated, Split, LeftWhole, OneSided };

    Fate fate = Fate::Merged;
    std::array<int, 2> stretches{};
    double width = 0;
    double length = 0;
    double confidence = 1;
    bool forced = false;
    std::vector<Segment> joints;  ///< From each split to the vertex it was made for.
};

/// The nearest stretch that runs along another.
struct Gap {
    int across = -1;  ///< -1 if there is none.
    double width = Box::huge;
};

/// The closed chains of open stretches, with the gap beside each.
struct Loops {
    std::vector<std::vector<int>> all;
    std::vector<int> loopOf;  ///< By stretch, like the next.
    std::vector<Gap> gaps;
};

/// The free borders of some surfaces while they are being stitched. The stitcher decides what is merged, when and at
/// which tolerance; a subclass knows the shape of the stretches, straight or curved, and what merging does to them.
/// The const functions may be called in parallel.
class Borders {
public:
    /// What a stretch is part of.
    struct Origin {
        int edge = 0;                       ///< Below `stretchCount()`.
        std::array<double, 2> range{0, 1};  ///< Along the edge.
        int border = 0;
        int component = 0;
        bool open = true;
    };

    /// Where to look for the other side of a gap.
    struct Search {
        double limit = 0;    ///< In mm.
        bool asked = false;  ///< The user says that there is one, so it need not look like a crack.
    };

    explicit Borders(size_t componentCount) : sides_(componentCount) {}
    Borders(const Borders&) = delete;
    Borders& operator=(const Borders&) = delete;
    virtual ~Borders() = default;

    /// Which components are joined, and which of them must be turned over to agree with the others.
    const ParitySets& sides() const { return sides_; }
    ParitySets& sides() { return sides_; }

    virtual std::span<const DecisionId> borderIds() const = 0;
    virtual int stretchCount() const = 0;
    virtual Origin originOf(int stretch) const = 0;
    /// The stretch of `edge` that holds the parameter `along`.
    virtual int stretchAt(int edge, double along) const = 0;
    virtual std::vector<int> openStretches() const = 0;
    virtual std::vector<std::vector<int>> openLoops() const = 0;
    virtual Box boxOf(int stretch) const = 0;
    virtual Vec3 middleOf(int stretch) const = 0;

    /// How far from a stretch the other side of a crack can be, in mm.
    virtual double widestCrackAt(int stretch) const = 0;
    /// The squared distance from the middle of a stretch to another; `Box::huge` unless that runs along it there.
    virtual double squaredOffset(int stretch, int other, const Search& search) const = 0;
    /// The gap that merging them would have to close.
    virtual double widthBetween(int stretch, int other, const Search& search) const = 0;
    /// The typical width of the crack along a loop; `Box::huge` if the loop is a hole.
    virtual double crackWidth(const Loops& loops, int loop) const = 0;
    /// The stretches that a round starts from, given those of the cracked loops.
    virtual std::vector<int> startsAmong(std::vector<int> cracked) const = 0;
    /// Likewise for the last round, which is for what no survey took for a crack.
    virtual std::vector<int> lastStarts(double tolerance) const = 0;

    /// RSVP's adjacency score, without the user's term.
    virtual Match matchOf(const Pairing& pair, const MatchRules& rules) const = 0;
    /// Sees the candidates of a pass before any is merged, and may drop them or give them support.
    virtual void review(std::vector<Candidate>& /*candidates*/, const MatchRules& /*rules*/) {}
    /// Whether a match can be carried out now that its turn has come.
    virtual bool mayMerge(const Pairing& /*pair*/, const Match& /*match*/, bool /*forced*/) const { return true; }
    /// Called while the two components are still apart. Adds to `followers` the pairs that the merge speaks for.
    /// \returns the two stretches as they were cut to fit.
    virtual std::array<int, 2> merge(const Pairing& pair, const Match& match, std::vector<Pairing>& followers) = 0;
    /// Called when the candidates of a round have run out. \returns whether to search again at the same tolerance.
    virtual bool prepareAnotherPass(const MatchRules& /*rules*/, std::vector<Meeting>& /*meetings*/) { return false; }

private:
    ParitySets sides_;
};

}  // namespace brepair::stitching
