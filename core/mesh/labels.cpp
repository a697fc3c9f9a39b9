#include "core/mesh/labels.h"

#include <algorithm>
#include <optional>

#include "core/mesh/locator.h"

namespace brepair {
namespace {

using Key = std::array<std::array<double, 3>, 3>;

/// The same whichever corner comes first.
Key keyOf(const Mesh& mesh, int t) {
    Key key{};
    for (int k = 0; k < 3; ++k) key[k] = {mesh.corner(t, k).X(), mesh.corner(t, k).Y(), mesh.corner(t, k).Z()};
    std::rotate(key.begin(), std::min_element(key.begin(), key.end()), key.end());
    return key;
}

}  // namespace

std::vector<int> LabelledMesh::labelsOn(const Mesh& other) const {
    std::vector<int> found(other.triangles.size(), labels.front());
    if (std::ranges::adjacent_find(labels, std::not_equal_to()) == labels.end()) return found;
    std::vector<std::pair<Key, int>> known(labels.size());
    for (int t = 0; t < mesh.triangleCount(); ++t) known[t] = {keyOf(mesh, t), labels[t]};
    std::sort(known.begin(), known.end());

    std::optional<Locator> locator;
    for (int t = 0; t < other.triangleCount(); ++t) {
        const Key key = keyOf(other, t);
        const auto same = std::lower_bound(known.begin(), known.end(), key,
                                           [](const auto& entry, const Key& wanted) { return entry.first < wanted; });
        if (same != known.end() && same->first == key) {
            found[t] = same->second;
            continue;
        }
        if (!locator) locator.emplace(mesh);
        found[t] = labels[locator->nearest(other.centroid(t)).triangle];
    }
    return found;
}

}  // namespace brepair
