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

/// A coedge shorter than this many reaches points anywhere; it waits for its neighbours, and may be drawn together.
constexpr double shortCoedge = 2;
/// A candidate waits for its neighbours too unless every rival is at least twice as far.
constexpr double clearLead = 0.5;

/// What speaks for a candidate; this stands for the neighbours' terms of the paper's score. Twins come before
/// strangers, so that two bodies that touch in a face each take one and are not joined.
enum Support : uint8_t { Strangers, Twin, OnePiece, OneCorner, BothCorners, Unrivalled };

}  // namespace

CurvedBorders::CurvedBorders(Matching& matching, const Input& input, const Overrides& overrides)
    : Borders(matching.faceSet.faces.size()),
      matching_(matching),
      faceSet_(matching.faceSet),
      input_(input),
      overrides_(overrides) {
    for (const Input::Use& use : input.uses) ids_.push_back(use.id);
    ids_.emplace_back();
    for (int r = 0; r < int(faceSet_.coedges.size()); ++r) {
        const Coedge& coedge = faceSet_.coedges[r];
        if (coedge.mate <= r) continue;
        const int other = faceSet_.coedges[coedge.mate].face;
        if (sides().allows(coedge.face, other, faceSet_.turns(r))) {
            sides().unite(coedge.face, other, faceSet_.turns(r));
        } else {
            matching_.meetings.push_back({Fate::OneSided, {r, coedge.mate}});
            faceSet_.coedges[std::exchange(faceSet_.coedges[r].mate, none)].mate = none;
        }
    }
}

stitching::Borders::Origin CurvedBorders::originOf(int coedge) const {
    const Coedge& own = faceSet_.coedges[coedge];
    return {coedge, {0, 1}, own.source != none ? own.source : int(input_.uses.size()), own.face, own.isOpen()};
}

double CurvedBorders::widestCrackAt(int coedge) const {
    return stitching::slenderness * faceSet_.coedges[coedge].length();
}

double CurvedBorders::squaredOffset(int coedge, int other, const Search& search) const {
    const Coedge& a = faceSet_.coedges[coedge];
    const Coedge& b = faceSet_.coedges[other];
    const Projection foot = project(b, a.middle.point);
    if (foot.distance >= search.limit || std::abs(dot(foot.tangent, a.middle.tangent)) < stitching::alignedCosine ||
        (!search.asked && dot(faceSet_.faces[b.face].bearingAt(b, foot.t).inward, a.middle.inward) > foldedCosine) ||
        flankOneFace(faceSet_, a, a.along(0.5).t, b, foot.t))
        return Box::huge;
    return foot.distance * foot.distance;
}

double CurvedBorders::widthBetween(int coedge, int other, const Search& search) const {
    const Coedge& a = faceSet_.coedges[coedge];
    const Coedge& b = faceSet_.coedges[other];
    const double across = project(b, a.middle.point).distance;
    // A face that has slid along the crack opens it only at the ends.
    const int start = dot(a.middle.tangent, b.middle.tangent) < 0 ? 1 : 0;
    const double atEnds = std::max(distance(a.end(0), b.end(start)), distance(a.end(1), b.end(1 - start)));
    return atEnds < search.limit / 4 ? std::max(across, atEnds) : across;
}

double CurvedBorders::crackWidth(const stitching::Loops& loops, int loop) const {
    const std::vector<int>& coedges = loops.all[loop];
    const auto beside = std::ranges::count_if(coedges, [&](int r) { return loops.gaps[r].across != none; });
    // Within one loop it takes a slit; a whole coedge along another loop is evidence enough.
    const bool slit = double(beside) >= stitching::matchedShare * double(coedges.size());
    std::vector<double> widths;
    for (const int r : coedges)
        if (const auto [across, width] = loops.gaps[r]; across != none && (slit || loops.loopOf[across] != loop))
            widths.push_back(width);
    return widths.empty() ? Box::huge : stitching::quantile(widths, stitching::matchedShare);
}

std::vector<int> CurvedBorders::lastStarts(double tolerance) const {
    return 2 * tolerance > widestReach_ ? openStretches() : std::vector<int>();
}

bool CurvedBorders::areOpposed(const Pairing& pair) const {
    return pair.turned != (coedgeOf(pair, 0).forward == coedgeOf(pair, 1).forward);
}

Match CurvedBorders::matchOf(const Pairing& pair, const MatchRules& rules) const {
    return chainMatchOf(faceSet_, coedgeOf(pair, 0), coedgeOf(pair, 1), areOpposed(pair), 2 * rules.tolerance);
}

std::array<int, 2> CurvedBorders::bucketsAt(const Pairing& pair, int end) const {
    return {faceSet_.bucketAt(pair.stretches[0], end),
            faceSet_.bucketAt(pair.stretches[1], areOpposed(pair) ? 1 - end : end)};
}

/// The coedges whose two ends a merge would bring into one bucket, but for those long enough to be loops.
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
        for (const int r : faceSet_.corners[bucket].coedges) {
            const Coedge& coedge = faceSet_.coedges[r];
            const int from = faceSet_.bucketAt(r, 0);
            const int to = faceSet_.bucketAt(r, 1);
            const bool loop = coedge.length() > 4 * distance(coedge.end(0), coedge.end(1));
            if (coedge.kind == Coedge::Kind::Curve && from != to && after(from) == after(to) && !loop)
                pinched.insert(r);
        }
    }
    return pinched;
}

bool CurvedBorders::mayMerge(const Pairing& pair, const Match& match, bool forced) const {
    return std::ranges::all_of(pinchedBy(pair), [&](int r) {
        const Coedge& coedge = faceSet_.coedges[r];
        return (forced || pass_ == Pass::Last) && coedge.isOpen() && r != pair.stretches[0] && r != pair.stretches[1] &&
               coedge.length() <= shortCoedge * std::max(reach_, match.width);
    });
}

std::array<int, 2> CurvedBorders::merge(const Pairing& pair, const Match& match, std::vector<Pairing>& followers) {
    const std::set<int> pinched = pinchedBy(pair);
    faceSet_.join(pair.stretches[0], pair.stretches[1], areOpposed(pair), match.width);
    for (const int r : pinched) faceSet_.collapse(r);
    for (int end = 0; end < 2; ++end)
        for (const int r : faceSet_.corners[faceSet_.bucketAt(pair.stretches[0], end)].coedges)
            for (const int w : waitingAtCoedge_[r]) promote(w, supportOf(waiting_[w]), followers);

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
    if (support <= pair.support || !coedgeOf(pair, 0).isOpen() || !coedgeOf(pair, 1).isOpen()) return;
    pair.support = support;
    followers.push_back(pair);
}

uint8_t CurvedBorders::supportOf(const Pairing& pair) const {
    int shared = 0;
    for (int end = 0; end < 2; ++end) shared += bucketsAt(pair, end)[0] == bucketsAt(pair, end)[1] ? 1 : 0;
    if (shared > 0) return shared == 1 ? OneCorner : BothCorners;
    if (pieceOf(pair, 0) == pieceOf(pair, 1)) return OnePiece;
    return twinned_.contains(coedgeOf(pair, 0).face) || twinned_.contains(coedgeOf(pair, 1).face) ? Twin : Strangers;
}

void CurvedBorders::review(std::vector<Candidate>& candidates, const MatchRules& rules) {
    reach_ = 2 * rules.tolerance;
    auto errorOf = [&](const Candidate& c) { return std::pow(c.width + stitching::equalGapShare * reach_, 2); };
    std::vector<stitching::Rivals> rivals(faceSet_.coedges.size());
    for (const Candidate& c : candidates)
        for (int side = 0; side < 2; ++side) rivals[c.edges[side]].add(errorOf(c), c.edges[1 - side]);
    dropTwins(candidates);

    waiting_.clear();
    waitingAtCoedge_.assign(faceSet_.coedges.size(), {});
    lists_.assign(faceSet_.faces.size(), {});
    waitingAtPiece_.resize(faceSet_.faces.size());
    std::iota(waitingAtPiece_.begin(), waitingAtPiece_.end(), 0);
    for (Candidate& candidate : candidates) {
        const auto [a, b] = candidate.edges;
        const double lead = std::min(rivals[a].leadOf(errorOf(candidate), b), rivals[b].leadOf(errorOf(candidate), a));
        candidate.support = Unrivalled;
        if (lead >= clearLead && faceSet_.coedges[a].length() > shortCoedge * reach_) continue;
        Pairing pair{candidate.edges, candidate.turned};
        candidate.support = pair.support = supportOf(pair);
        for (int side = 0; side < 2; ++side) {
            waitingAtCoedge_[pair.stretches[side]].push_back(int(waiting_.size()));
            lists_[pieceOf(pair, side)].push_back(int(waiting_.size()));
        }
        waiting_.push_back(pair);
    }
}

/// Notes the faces that lie on another along every coedge, and keeps them from being joined to it.
void CurvedBorders::dropTwins(std::vector<Candidate>& candidates) {
    auto facesOf = [&](const Candidate& c) {
        const auto [low, high] = std::minmax(faceSet_.coedges[c.edges[0]].face, faceSet_.coedges[c.edges[1]].face);
        return std::array{low, high};
    };
    std::map<std::array<int, 2>, int> folds;
    for (const Candidate& candidate : candidates)
        if (areFolded(faceSet_.coedges[candidate.edges[0]], faceSet_.coedges[candidate.edges[1]]))
            ++folds[facesOf(candidate)];
    for (const auto& [faces, count] : folds) {
        const std::vector<int> coedges = faceSet_.faces[faces[1]].coedges();
        if (count >= std::ranges::count_if(coedges, [&](int r) { return faceSet_.coedges[r].isOpen(); }) &&
            areAlike(faces) && std::ranges::count(matching_.twins, faces) == 0)
            matching_.twins.push_back(faces);
    }
    const std::set<std::array<int, 2>> twins(matching_.twins.begin(), matching_.twins.end());
    for (const auto& faces : twins) twinned_.insert(faces.begin(), faces.end());
    std::erase_if(candidates, [&](const Candidate& c) { return twins.contains(facesOf(c)); });
}

/// Whether two faces have the same extent and lie on each other in their middles too, unlike the faces of a lens.
bool CurvedBorders::areAlike(const std::array<int, 2>& faces) const {
    const Box a = faceSet_.boxOf(faces[0]);
    const Box b = faceSet_.boxOf(faces[1]);
    constexpr double slack = 0.05;  // Of the diagonal; stations need not lie at the extremes.
    if (distance(a.low, b.low) + distance(a.high, b.high) > 2 * reach_ + slack * a.diagonal()) return false;
    const Vec3 middle = faceSet_.faces[faces[0]].at(faceSet_.extentOf(faces[0]).at(0.5, 0.5));
    const Face& other = faceSet_.faces[faces[1]];
    return distance(middle, other.at(locateOn(*other.surface, middle, faceSet_.extentOf(faces[1]).at(0.5, 0.5)))) <=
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
    for (const TJoint& joint : findTJoints(faceSet_, reach_)) {
        const Coedge& coedge = faceSet_.coedges[joint.coedge];
        const DecisionId id = stitching::idBetween(DecisionKind::TJoint, ids_[originOf(joint.coedge).border],
                                                   ids_[originOf(joint.stem).border]);
        const bool left = overrides_.says(id, Action::Leave);
        const bool cutAlready = joint.t >= coedge.last() || coedge.length() - coedge.near(joint.t).run <= reach_;
        if (cutAlready) continue;
        meetings.push_back({.fate = left ? Fate::LeftWhole : Fate::Split,
                            .stretches = {joint.coedge, joint.stem},
                            .joints = {joint.link}});
        if (!left) faceSet_.split(joint.coedge, joint.t);
        any = any || !left;
    }
    return any;
}

/// Draws together each hole that is no larger than a gap.
void CurvedBorders::collapseSpecks() {
    for (const std::vector<int>& border : faceSet_.openBorders()) {
        double length = 0;
        bool holds = true;
        for (const int r : border) {
            length += faceSet_.coedges[r].length();
            const std::vector<int> others = faceSet_.faces[faceSet_.coedges[r].face].coedges();
            holds =
                holds && std::ranges::any_of(others, [&](int other) { return faceSet_.coedges[other].mate != none; });
        }
        if (!holds || length > 2 * shortCoedge * reach_) continue;
        for (const int r : border) faceSet_.collapse(r);
    }
}

}  // namespace brepair::healing
