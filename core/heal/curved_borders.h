#pragma once

#include <set>

#include "core/heal/matching.h"

namespace brepair::healing {

/// The coedges of a face set as the stitcher sees them. A stretch, and an edge, is a coedge; a border is a use of an
/// edge in the input; a component is a face. Merging joins coedges and moves no geometry.
class CurvedBorders final : public stitching::Borders {
public:
    /// Parts the joined coedges that make the surface one-sided.
    CurvedBorders(Matching& matching, const Input& input, const Overrides& overrides);

    std::span<const DecisionId> borderIds() const override { return ids_; }
    int stretchCount() const override { return int(faceSet_.coedges.size()); }
    Origin originOf(int coedge) const override;
    int stretchAt(int edge, double /*along*/) const override { return edge; }
    std::vector<int> openStretches() const override { return faceSet_.openCoedges(); }
    std::vector<std::vector<int>> openLoops() const override { return faceSet_.openBorders(); }
    Box boxOf(int coedge) const override { return faceSet_.coedges[coedge].box(); }
    Vec3 middleOf(int coedge) const override { return faceSet_.coedges[coedge].middle.point; }

    double widestCrackAt(int coedge) const override;
    double squaredOffset(int coedge, int other, const Search& search) const override;
    double widthBetween(int coedge, int other, const Search& search) const override;
    double crackWidth(const stitching::Loops& loops, int loop) const override;
    /// Two coedges merge only from end to end, which those of a hole do not, so a round need spare none.
    std::vector<int> startsAmong(std::vector<int> /*cracked*/) const override { return openStretches(); }
    std::vector<int> lastStarts(double tolerance) const override;

    stitching::Match matchOf(const stitching::Pairing& pair, const stitching::MatchRules& rules) const override;
    void review(std::vector<stitching::Candidate>& candidates, const stitching::MatchRules& rules) override;
    bool mayMerge(const stitching::Pairing& pair, const stitching::Match& match, bool forced) const override;
    std::array<int, 2> merge(const stitching::Pairing& pair, const stitching::Match& match,
                             std::vector<stitching::Pairing>& followers) override;
    bool prepareAnotherPass(const stitching::MatchRules& rules, std::vector<Meeting>& meetings) override;

private:
    /// The passes of a round. Only the last may draw a coedge together that a merge leaves with both ends in one
    /// corner.
    enum class Pass : uint8_t { Whole, Split, Last };

    const Coedge& coedgeOf(const stitching::Pairing& pair, int side) const {
        return faceSet_.coedges[pair.stretches[side]];
    }
    int pieceOf(const stitching::Pairing& pair, int side) const { return sides().find(coedgeOf(pair, side).face).id; }
    bool areOpposed(const stitching::Pairing& pair) const;
    std::array<int, 2> bucketsAt(const stitching::Pairing& pair, int end) const;
    std::set<int> pinchedBy(const stitching::Pairing& pair) const;
    uint8_t supportOf(const stitching::Pairing& pair) const;
    void promote(int waiting, uint8_t support, std::vector<stitching::Pairing>& followers);
    void dropTwins(std::vector<stitching::Candidate>& candidates);
    bool areAlike(const std::array<int, 2>& faces) const;
    bool splitAtTJoints(std::vector<Meeting>& meetings);
    void collapseSpecks();

    Matching& matching_;
    FaceSet& faceSet_;
    const Input& input_;
    const Overrides& overrides_;
    std::vector<DecisionId> ids_;  ///< Of each use, and one for all the coedges of patches.
    double reach_ = 0;             ///< Of the present pass.
    double widestReach_ = -1;      ///< Of the rounds that have ended.
    Pass pass_ = Pass::Whole;
    std::set<int> twinned_;

    /// The candidates that wait for their neighbours, and their indices by coedge and by piece.
    std::vector<stitching::Pairing> waiting_;
    std::vector<std::vector<int>> waitingAtCoedge_;
    std::vector<std::vector<int>> lists_;
    std::vector<int> waitingAtPiece_;  ///< One of `lists_`.
};

}  // namespace brepair::healing
