#include "core/stitch/seams.h"

#include <fmt/format.h>
#include <tbb/parallel_sort.h>

#include <algorithm>
#include <span>

namespace brepair::stitching {
namespace {

using Fate = Meeting::Fate;
using Meetings = std::vector<const Meeting*>;

Meetings withFate(const Meetings& meetings, Fate fate) {
    Meetings some;
    std::ranges::copy_if(meetings, std::back_inserter(some), [&](const Meeting* m) { return m->fate == fate; });
    return some;
}

/// A decision with the place, the size and the confidence of `meetings`.
Decision summaryOf(const Outline& outline, const DecisionId& id, const Meetings& meetings) {
    Decision decision{id};
    std::vector<Segment> lines;
    std::vector<int> edges;
    double length = 0;
    double doubt = 0;
    for (const Meeting* meeting : meetings) {
        decision.size = std::max(decision.size, meeting->width);
        length += meeting->length;
        doubt += meeting->length * (1 - meeting->confidence);
        for (const int s : meeting->stretches) {
            const Stretch& stretch = outline.stretches()[s];
            lines.push_back({outline.home(stretch.points[0]), outline.home(stretch.points[1])});
            edges.push_back(stretch.edge);
        }
    }
    decision.confidence = length > 0 ? std::max(0.0, 1 - doubt / length) : 1;
    decision.place = placeOf(std::move(lines));
    std::ranges::sort(edges);
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    decision.place.inputElements = std::move(edges);
    return decision;
}

void recordSeam(const Outline& outline, const DecisionId& id, const Meetings& meetings, const Overrides& overrides,
                Stitching& result) {
    if (const Meetings separated = withFate(meetings, Fate::Separated); !separated.empty()) {
        Decision& seam = result.decisions.emplace_back(summaryOf(outline, id, separated));
        seam.chosen = {Action::Separate};
        seam.alternatives = {{Action::Merge}};
        seam.reason = fmt::format("borders {:.3g} mm apart, kept apart as asked", seam.size);
        seam.overridden = true;
        result.parted.insert(result.parted.end(), seam.place.inputElements.begin(), seam.place.inputElements.end());
    } else if (const Meetings merged = withFate(meetings, Fate::Merged); !merged.empty()) {
        Decision& seam = result.decisions.emplace_back(summaryOf(outline, id, merged));
        seam.chosen = {Action::Merge};
        seam.alternatives = {{Action::Separate}};
        seam.reason = fmt::format("borders up to {:.3g} mm apart along {} edge{}", seam.size, merged.size(),
                                  merged.size() == 1 ? "" : "s");
        seam.overridden = merged[0]->forced || overrides.says(id, Action::Merge);
    } else if (const Meetings oneSided = withFate(meetings, Fate::OneSided); !oneSided.empty()) {
        Decision& seam = result.decisions.emplace_back(summaryOf(outline, id, oneSided));
        seam.chosen = {Action::Separate};
        seam.reason = "merging these borders would make the surface one-sided";
        seam.overridden = overrides.says(id, Action::Separate);
        if (overrides.says(id, Action::Merge)) result.unapplied.push_back({id, {Action::Merge}, seam.reason});
    }
}

void recordTJoints(const Outline& outline, const DecisionId& id, const Meetings& meetings, const Overrides& overrides,
                   Stitching& result) {
    Meetings split;
    std::vector<Segment> joints;
    for (const Meeting* meeting : meetings) {
        if (meeting->joints.empty() || (meeting->fate != Fate::Merged && meeting->fate != Fate::LeftWhole)) continue;
        split.push_back(meeting);
        joints.insert(joints.end(), meeting->joints.begin(), meeting->joints.end());
    }
    if (split.empty()) return;
    const bool left = split[0]->fate == Fate::LeftWhole;
    Decision& decision = result.decisions.emplace_back(summaryOf(outline, id, split));
    decision.chosen = {left ? Action::Leave : Action::Split};
    decision.alternatives = {{left ? Action::Split : Action::Leave}};
    decision.reason =
        left ? "vertices lie along the edges across the seam, which are left whole as asked"
             : fmt::format("{} along an edge across the seam, up to {:.3g} mm from it",
                           joints.size() == 1 ? "a vertex lies" : fmt::format("{} vertices lie", joints.size()),
                           decision.size);
    decision.overridden = overrides.says(id, decision.chosen.action);
    decision.place.point = joints[0][1];
    decision.place.lines = std::move(joints);
}

}  // namespace

void recordSeams(const Outline& outline, const std::vector<Meeting>& meetings, const Overrides& overrides,
                 Stitching& result) {
    std::vector<std::pair<uint64_t, int>> order;
    for (int m = 0; m < int(meetings.size()); ++m) {
        const auto [a, b] = meetings[m].stretches;
        const bool mergedElsewhere = !outline.stretches()[a].isOpen() || !outline.stretches()[b].isOpen();
        if (meetings[m].fate == Fate::OneSided && mergedElsewhere) continue;
        const auto& borders = outline.input().borders;
        order.emplace_back(
            idBetween(DecisionKind::Seam, borders[outline.edgeOf(a).border], borders[outline.edgeOf(b).border]).hash,
            m);
    }
    tbb::parallel_sort(order);
    for (size_t first = 0, end = 0; first < order.size(); first = end) {
        const uint64_t hash = order[first].first;
        Meetings along;
        for (; end < order.size() && order[end].first == hash; ++end) along.push_back(&meetings[order[end].second]);
        recordSeam(outline, {DecisionKind::Seam, hash}, along, overrides, result);
        recordTJoints(outline, {DecisionKind::TJoint, hash}, along, overrides, result);
    }
}

}  // namespace brepair::stitching
