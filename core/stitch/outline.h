#pragma once

#include <map>
#include <optional>

#include "core/stitch/border_set.h"
#include "core/stitch/borders.h"

namespace brepair::stitching {

/// Polylines while they are being stitched: their stretches, which of these follow each other, and the buckets of
/// merged points. End `2 * s + k` is end k of stretch s. A bucket is one fan of surface around a vertex, so it has two
/// open ends or none, and the surface stays a manifold whatever is merged.
class Outline final : public Borders {
public:
    explicit Outline(const BorderSet& input);

    const BorderSet& input() const { return input_; }
    const std::vector<Stretch>& stretches() const { return stretches_; }
    const std::vector<Split>& splits() const { return splits_; }
    const BorderEdge& edgeOf(int stretch) const { return input_.edges[stretches_[stretch].edge]; }

    std::span<const DecisionId> borderIds() const override { return input_.borders; }
    int stretchCount() const override { return int(stretches_.size()); }
    Origin originOf(int stretch) const override;
    int stretchAt(int edge, double along) const override;
    std::vector<int> openStretches() const override;
    std::vector<std::vector<int>> openLoops() const override;
    Box boxOf(int stretch) const override;
    Match matchOf(const Pairing& pair, const MatchRules& rules) const override;
    std::array<int, 2> merge(const Pairing& pair, const Match& match, std::vector<Pairing>& followers) override;

    Vec3 middleOf(int stretch) const override;
    double widestCrackAt(int stretch) const override;
    double squaredOffset(int stretch, int other, const Search& search) const override;
    double widthBetween(int stretch, int other, const Search& search) const override;
    double crackWidth(const Loops& loops, int loop) const override;
    std::vector<int> startsAmong(std::vector<int> cracked) const override;
    /// Not those of loops so small that all their points could meet in one. Such a loop is better drawn together whole
    /// than pair by pair.
    std::vector<int> lastStarts(double tolerance) const override;

    /// The other open end in the bucket of `end`.
    int partner(int end) const { return partners_[end]; }
    int pointAt(int end) const { return stretches_[end / 2].points[end % 2]; }
    int pointCount() const { return int(homes_.size()); }
    /// Where a point was at first, and where its bucket is now.
    const Vec3& home(int point) const { return homes_[point]; }
    const Vec3& position(int point) const { return buckets_[bucketOf_[point]].position; }
    const Vec3& positionAt(int end) const { return position(pointAt(end)); }
    bool inOneBucket(int a, int b) const { return bucketOf_[a] == bucketOf_[b]; }

    /// Whether merging the buckets of two points would shrink an edge to nothing.
    bool areJoined(int a, int b) const;

    /// Where the buckets of two points can meet with no member further than `tolerance` from home.
    std::optional<Vec3> meetingPlace(int a, int b, double tolerance) const;
    /// The same for the bucket of `point` and a split at `along` of the way through `stretch`.
    std::optional<Vec3> meetingPlace(int point, int stretch, double along, double tolerance) const;

private:
    /// How far a point is trusted. A split lies on a chord, where a point of the input lies on the true edge.
    enum class Standing : uint8_t { Split, Loose, Firm };

    /// The members of the highest standing.
    struct Vote {
        Standing standing = Standing::Loose;
        Vec3 sum;
        int count = 1;

        Vote with(const Vote& other) const {
            if (standing != other.standing) return standing > other.standing ? *this : other;
            return {standing, sum + other.sum, count + other.count};
        }
    };
    struct Bucket {
        Vec3 position;
        Vote vote;
        int links = 0;
        Box homes;
    };
    struct Link {
        int point = 0;
        int next = -1;
    };

    /// Cuts a stretch at `along` of the way through it. \returns the stretch after the cut.
    int split(int stretch, double along);
    /// Cuts a stretch down to `range`. \returns what is left.
    int trim(int stretch, const std::array<double, 2>& range);
    int addPoint(const Vec3& home, Standing standing);
    void link(int a, int b);
    Vec3 homeAlong(int stretch, double along) const;
    bool reaches(int point, const Vec3& place, double tolerance) const;
    void joinEnds(int a, int b, const Vec3& place);

    const BorderSet& input_;
    std::vector<Stretch> stretches_;
    std::vector<Split> splits_;
    std::map<std::pair<int, double>, int> laterStretches_;  ///< By edge and start.
    std::vector<int> partners_;
    std::vector<Vec3> homes_;
    std::vector<int> bucketOf_;
    std::vector<int> nextMember_;  ///< A ring through each bucket.
    std::vector<Bucket> buckets_;
    std::vector<int> firstLink_;
    std::vector<Link> links_;
};

}  // namespace brepair::stitching
