#include "core/heal/curved_borders.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "core/heal/chains.h"
#include "core/stitch/gaps.h"
#include "core/stitch/rivals.h"
#include "core/stitch/score.h"

namespace brepair::healing {
namespace {

using stitching::Candidate;
using stitching::Match;
using stitching::MatchRules;
using stitching::Pairing;
using Fate = Meeting::Fate;

/// A rim shorter than this many reaches points anywhere; it waits for its neighbours, and may be drawn together.
constexpr double shortRim = 2;
/// A candidate waits for its neighbours too unless every rival is at least twice as far.
constexpr double clearLead = 0.5;

/// What speaks for a candidate; this stands for the neighbours' terms of the paper's score. Twins come before
/// strangers, so that two bodies that touch in a face each take one and are not joined.
enum Support : uint8_t { Strangers, Twin, OnePiece, OneCorner, BothCorners, Unrivalled };

}  // namespace

CurvedBorders::CurvedBorders(Matching& matching, const Input& input, const Overrides& overrides)
    : Borders(matching.quilt.sheets.size()),
      matching_(matching),
      quilt_(matching.quilt),
      input_(input),
      overrides_(overrides) {
    for (const Input::Use& use : input.uses) ids_.push_back(use.id);
    ids_.emplace_back();
    for (int r = 0; r < int(quilt_.rims.size()); ++r) {
        const Rim& rim = quilt_.rims[r];
        if (rim.mate <= r) continue;
        const int other = quilt_.rims[rim.mate].sheet;
        if (sides().allows(rim.sheet, other, quilt_.turns(r))) {
            sides().unite(rim.sheet, other, quilt_.turns(r));
        } else {
            matching_.meetings.push_back({Fate::OneSided, {r, rim.mate}});
            quilt_.rims[std::exchange(quilt_.rims[r].mate, none)].mate = none;
        }
    }
}

stitching::Borders::Origin CurvedBorders::originOf(int rim) const {
    const Rim& own = quilt_.rims[rim];
    return {rim, {0, 1}, own.source != none ? own.source : int(input_.uses.size()), own.sheet, own.isOpen()};
}

double CurvedBorders::widestCrackAt(int rim) const { return stitching::slenderness * quilt_.rims[rim].length(); }

double CurvedBorders::squaredOffset(int rim, int other, const Search& search) const {
    const Rim& a = quilt_.rims[rim];
    const Rim& b = quilt_.rims[other];
    const Projection foot = project(b, a.middle.point);
    if (foot.distance >= search.limit || std::abs(dot(foot.tangent, a.middle.tangent)) < stitching::alignedCosine ||
        (!search.asked && dot(quilt_.sheets[b.sheet].bearingAt(b, foot.t).inward, a.middle.inward) > foldedCosine) ||
        flankOneSheet(quilt_, a, a.along(0.5).t, b, foot.t))
        return Box::huge;
    return foot.distance * foot.distance;
}

double CurvedBorders::widthBetween(int rim, int other, const Search& search) const {
    const Rim& a = quilt_.rims[rim];
    const Rim& b = quilt_.rims[other];
    const double across = project(b, a.middle.point).distance;
    // A face that has slid along the crack opens it only at the ends.
    const int start = dot(a.middle.tangent, b.middle.tangent) < 0 ? 1 : 0;
    const double atEnds = std::max(distance(a.end(0), b.end(start)), distance(a.end(1), b.end(1 - start)));
    return atEnds < search.limit / 4 ? std::max(across, atEnds) : across;
}

double CurvedBorders::crackWidth(const stitching::Loops& loops, int loop) const {
    const std::vector<int>& rims = loops.all[loop];
    const auto beside = std::ranges::count_if(rims, [&](int r) { return loops.gaps[r].across != none; });
    // Within one loop it takes a slit; a whole rim along another loop is evidence enough.
    const bool slit = double(beside) >= stitching::matchedShare * double(rims.size());
    std::vector<double> widths;
    for (const int r : rims)
        if (const auto [across, width] = loops.gaps[r]; across != none && (slit || loops.loopOf[across] != loop))
            widths.push_back(width);
    return widths.empty() ? Box::huge : stitching::quantile(widths, stitching::matchedShare);
}

std::vector<int> CurvedBorders::lastStarts(double tolerance) const {
    return 2 * tolerance > widestReach_ ? openStretches() : std::vector<int>();
}

bool CurvedBorders::areOpposed(const Pairing& pair) const {
    return pair.turned != (rimOf(pair, 0).forward == rimOf(pair, 1).forward);
}

Match CurvedBorders::matchOf(const Pairing& pair, const MatchRules& rules) const {
    return chainMatchOf(quilt_, rimOf(pair, 0), rimOf(pair, 1), areOpposed(pair), 2 * rules.tolerance);
}

std::array<int, 2> CurvedBorders::bucketsAt(const Pairing& pair, int end) const {
    return {quilt_.bucketAt(pair.stretches[0], end),
            quilt_.bucketAt(pair.stretches[1], areOpposed(pair) ? 1 - end : end)};
}

/// The rims whose two ends a merge would bring into one bucket, but for those long enough to be loops.
std::set<int> CurvedBorders::pinchedBy(const Pairing& pair) const {
    const auto [a0, b0] = bucketsAt(pair, 0);
    const auto [a1, b1] = bucketsAt(pair, 1);
    const std::array<int, 4> buckets{a0, b0, a1, b1};
    const bool allOne = a0 == a1 || a0 == b1 || b0 == a1 || b0 == b1;
    auto after = [&](int bucket) {
        const auto at = std::ranges::find(buckets, bucket) - buckets.begin();
        return at == 4 ? bucket : buckets[allOne || at < 2 ? 0 : 2];
    };
    std::set<int> pinched;
    for (const int bucket : buckets) {
        for (const int r : quilt_.corners[bucket].rims) {
            const Rim& rim = quilt_.rims[r];
            const int from = quilt_.bucketAt(r, 0);
            const int to = quilt_.bucketAt(r, 1);
            const bool loop = rim.length() > 4 * distance(rim.end(0), rim.end(1));
            if (rim.kind == Rim::Kind::Curve && from != to && after(from) == after(to) && !loop) pinched.insert(r);
        }
    }
    return pinched;
}

bool CurvedBorders::mayMerge(const Pairing& pair, const Match& match, bool forced) const {
    return std::ranges::all_of(pinchedBy(pair), [&](int r) {
        const Rim& rim = quilt_.rims[r];
        return (forced || pass_ == Pass::Last) && rim.isOpen() && r != pair.stretches[0] && r != pair.stretches[1] &&
               rim.length() <= shortRim * std::max(reach_, match.width);
    });
}

std::array<int, 2> CurvedBorders::merge(const Pairing& pair, const Match& match, std::vector<Pairing>& followers) {
    const std::set<int> pinched = pinchedBy(pair);
    quilt_.join(pair.stretches[0], pair.stretches[1], areOpposed(pair), match.width);
    for (const int r : pinched) quilt_.collapse(r);
    for (int end = 0; end < 2; ++end)
        for (const int r : quilt_.corners[quilt_.bucketAt(pair.stretches[0], end)].rims)
            for (const int w : waitingAtRim_[r]) promote(w, supportOf(waiting_[w]), followers);

    const std::array pieces{pieceOf(pair, 0), pieceOf(pair, 1)};
    if (pieces[0] == pieces[1]) return pair.stretches;
    // Either may come to name the joined piece, so both take the one list.
    auto fewer = waitingAtPiece_[pieces[0]];
    auto more = waitingAtPiece_[pieces[1]];
    if (lists_[fewer].size() > lists_[more].size()) std::swap(fewer, more);
    for (const int w : std::exchange(lists_[fewer], {})) {
        if (std::ranges::is_permutation(pieces, std::array{pieceOf(waiting_[w], 0), pieceOf(waiting_[w], 1)}))
            promote(w, OnePiece, followers);
        else
            lists_[more].push_back(w);
    }
    waitingAtPiece_[pieces[0]] = waitingAtPiece_[pieces[1]] = more;
    return pair.stretches;
}

void CurvedBorders::promote(int waiting, uint8_t support, std::vector<Pairing>& followers) {
    Pairing& pair = waiting_[waiting];
    if (support <= pair.support || !rimOf(pair, 0).isOpen() || !rimOf(pair, 1).isOpen()) return;
    pair.support = support;
    followers.push_back(pair);
}

uint8_t CurvedBorders::supportOf(const Pairing& pair) const {
    int shared = 0;
    for (int end = 0; end < 2; ++end) shared += bucketsAt(pair, end)[0] == bucketsAt(pair, end)[1] ? 1 : 0;
    if (shared > 0) return shared == 1 ? OneCorner : BothCorners;
    if (pieceOf(pair, 0) == pieceOf(pair, 1)) return OnePiece;
    return twinned_.contains(rimOf(pair, 0).sheet) || twinned_.contains(rimOf(pair, 1).sheet) ? Twin : Strangers;
}

void CurvedBorders::review(std::vector<Candidate>& candidates, const MatchRules& rules) {
    reach_ = 2 * rules.tolerance;
    auto errorOf = [&](const Candidate& c) { return std::pow(c.width + stitching::equalGapShare * reach_, 2); };
    std::vector<stitching::Rivals> rivals(quilt_.rims.size());
    for (const Candidate& c : candidates)
        for (int side = 0; side < 2; ++side) rivals[c.edges[side]].add(errorOf(c), c.edges[1 - side]);
    dropTwins(candidates);

    waiting_.clear();
    waitingAtRim_.assign(quilt_.rims.size(), {});
    lists_.assign(quilt_.sheets.size(), {});
    waitingAtPiece_.resize(quilt_.sheets.size());
    std::iota(waitingAtPiece_.begin(), waitingAtPiece_.end(), 0);
    for (Candidate& candidate : candidates) {
        const auto [a, b] = candidate.edges;
        const double lead = std::min(rivals[a].leadOf(errorOf(candidate), b), rivals[b].leadOf(errorOf(candidate), a));
        candidate.support = Unrivalled;
        if (lead >= clearLead && quilt_.rims[a].length() > shortRim * reach_) continue;
        Pairing pair{candidate.edges, candidate.turned};
        candidate.support = pair.support = supportOf(pair);
        for (int side = 0; side < 2; ++side) {
            waitingAtRim_[pair.stretches[side]].push_back(int(waiting_.size()));
            lists_[pieceOf(pair, side)].push_back(int(waiting_.size()));
        }
        waiting_.push_back(pair);
    }
}

/// Notes the sheets that lie on another along every rim, and keeps them from being joined to it.
void CurvedBorders::dropTwins(std::vector<Candidate>& candidates) {
    auto sheetsOf = [&](const Candidate& c) {
        const auto [low, high] = std::minmax(quilt_.rims[c.edges[0]].sheet, quilt_.rims[c.edges[1]].sheet);
        return std::array{low, high};
    };
    std::map<std::array<int, 2>, int> folds;
    for (const Candidate& candidate : candidates)
        if (areFolded(quilt_.rims[candidate.edges[0]], quilt_.rims[candidate.edges[1]])) ++folds[sheetsOf(candidate)];
    for (const auto& [sheets, count] : folds) {
        const std::vector<int> rims = quilt_.sheets[sheets[1]].rims();
        if (count >= std::ranges::count_if(rims, [&](int r) { return quilt_.rims[r].isOpen(); }) && areAlike(sheets) &&
            std::ranges::count(matching_.twins, sheets) == 0)
            matching_.twins.push_back(sheets);
    }
    const std::set<std::array<int, 2>> twins(matching_.twins.begin(), matching_.twins.end());
    for (const auto& sheets : twins) twinned_.insert(sheets.begin(), sheets.end());
    std::erase_if(candidates, [&](const Candidate& c) { return twins.contains(sheetsOf(c)); });
}

/// Whether two sheets have the same extent and lie on each other in their middles too, unlike the faces of a lens.
bool CurvedBorders::areAlike(const std::array<int, 2>& sheets) const {
    const Box a = quilt_.boxOf(sheets[0]);
    const Box b = quilt_.boxOf(sheets[1]);
    constexpr double slack = 0.05;  // Of the diagonal; stations need not lie at the extremes.
    if (distance(a.low, b.low) + distance(a.high, b.high) > 2 * reach_ + slack * a.diagonal()) return false;
    const Vec3 middle = quilt_.sheets[sheets[0]].at(quilt_.extentOf(sheets[0]).at(0.5, 0.5));
    const Sheet& other = quilt_.sheets[sheets[1]];
    return distance(middle, other.at(locateOn(*other.surface, middle, quilt_.extentOf(sheets[1]).at(0.5, 0.5)))) <=
           reach_;
}

bool CurvedBorders::prepareAnotherPass(const MatchRules& rules, std::vector<Meeting>& meetings) {
    reach_ = 2 * rules.tolerance;
    if (pass_ != Pass::Last) {
        pass_ = pass_ == Pass::Whole && splitAtTJoints(meetings) ? Pass::Split : Pass::Last;
        return true;
    }
    collapseSpecks();
    pass_ = Pass::Whole;
    widestReach_ = std::max(widestReach_, reach_);
    return false;
}

bool CurvedBorders::splitAtTJoints(std::vector<Meeting>& meetings) {
    bool any = false;
    for (const TJoint& joint : findTJoints(quilt_, reach_)) {
        const Rim& rim = quilt_.rims[joint.rim];
        const DecisionId id = stitching::idBetween(DecisionKind::TJoint, ids_[originOf(joint.rim).border],
                                                   ids_[originOf(joint.stem).border]);
        const bool left = overrides_.says(id, Action::Leave);
        const bool cutAlready = joint.t >= rim.last() || rim.length() - rim.near(joint.t).run <= reach_;
        if (cutAlready) continue;
        meetings.push_back({.fate = left ? Fate::LeftWhole : Fate::Split,
                            .stretches = {joint.rim, joint.stem},
                            .joints = {joint.link}});
        if (!left) quilt_.split(joint.rim, joint.t);
        any = any || !left;
    }
    return any;
}

/// Draws together each hole that is no larger than a gap.
void CurvedBorders::collapseSpecks() {
    for (const std::vector<int>& border : quilt_.openBorders()) {
        double length = 0;
        bool holds = true;
        for (const int r : border) {
            length += quilt_.rims[r].length();
            const std::vector<int> others = quilt_.sheets[quilt_.rims[r].sheet].rims();
            holds = holds && std::ranges::any_of(others, [&](int other) { return quilt_.rims[other].mate != none; });
        }
        if (!holds || length > 2 * shortRim * reach_) continue;
        for (const int r : border) quilt_.collapse(r);
    }
}

}  // namespace brepair::healing
