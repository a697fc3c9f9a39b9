#include "core/repair/groups.h"

#include <algorithm>
#include <numeric>

namespace brepair::repairing {
namespace {

/// Cuts `members` wherever a plane square to `axis` passes between their boxes.
std::vector<std::span<int>> cutAlong(std::span<int> members, const std::vector<Box>& boxes, int axis) {
    std::ranges::sort(members, {}, [&](int c) { return coordinate(boxes[c].low, axis); });
    std::vector<std::span<int>> parts;
    size_t first = 0;
    double reached = -Box::huge;
    for (size_t i = 0; i < members.size(); ++i) {
        if (i > 0 && coordinate(boxes[members[i]].low, axis) > reached) {
            parts.push_back(members.subspan(first, i - first));
            first = i;
        }
        reached = std::max(reached, coordinate(boxes[members[i]].high, axis));
    }
    parts.push_back(members.subspan(first));
    return parts;
}

}  // namespace

Labels groupsOf(const Soup& soup, double reach) {
    const LinkedMesh& surface = soup.surface;
    std::vector<Box> boxes(soup.components.count);
    for (int h = 0; h < surface.halfEdgeCount(); ++h)
        if (surface.twins[h] < 0)
            boxes[soup.components.of[h / 3]].add(Box{surface.start(h), surface.start(h)}.grown(reach / 2));

    std::vector<int> leaders(boxes.size());
    std::iota(leaders.begin(), leaders.end(), 0);
    std::vector<int> open = leaders;
    std::erase_if(open, [&](int c) { return boxes[c].empty(); });
    for (std::vector<std::span<int>> pending = {open}; !open.empty() && !pending.empty();) {
        const std::span<int> members = pending.back();
        pending.pop_back();
        std::vector<std::span<int>> parts = {members};
        for (int axis = 0; axis < 3 && parts.size() == 1; ++axis) parts = cutAlong(members, boxes, axis);
        if (parts.size() > 1) {
            pending.insert(pending.end(), parts.begin(), parts.end());
            continue;
        }
        const int leader = std::ranges::min(members);
        for (const int c : members) leaders[c] = leader;
    }

    Labels groups;
    std::vector<int> groupOf(leaders.size());
    for (int c = 0; c < int(leaders.size()); ++c) groupOf[c] = leaders[c] == c ? groups.count++ : groupOf[leaders[c]];
    groups.of.reserve(soup.components.of.size());
    for (const int c : soup.components.of) groups.of.push_back(groupOf[c]);
    return groups;
}

}  // namespace brepair::repairing
