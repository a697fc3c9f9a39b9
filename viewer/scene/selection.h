#pragma once

#include "viewer/scene/camera.h"
#include "viewer/scene/picking.h"

namespace brepair::viewer {

/// What is picked in one scene.
struct Selection {
    std::vector<DecisionId> ids;  ///< Decisions or borders.
    std::vector<int> faces;       ///< Of the result, in the order in which they were picked.

    bool empty() const { return ids.empty() && faces.empty(); }
    /// The one decision or border, if it is one.
    std::optional<DecisionId> id() const { return ids.size() == 1 ? std::optional(ids[0]) : std::nullopt; }
    bool operator==(const Selection&) const = default;
};

/// A decision, and its face if it is a region that has one.
Selection selectionOf(const Scene& scene, const std::optional<DecisionId>& id);

/// Faces, and their region if there is one face.
Selection selectionOf(const Scene& scene, std::vector<int> faces);

/// The same things in a later scene, as far as they are there.
Selection carriedOver(const Selection& selection, const Scene& from, const Scene& to);

CloseUp closeUpOf(const Scene& scene, const Selection& selection);

/// From where a selection can be seen.
struct Vantage {
    Vec3 direction;
    std::optional<Cut> cut;  ///< If it cannot be seen from outside.
};

/// It looks along `wished` unless another direction shows much more.
Vantage vantageOn(const Scene& scene, const Style& style, const Selection& selection, const Vec3& wished);
Vantage vantageOn(const Scene& scene, const Style& style, const Place& place, const Vec3& wished);

}  // namespace brepair::viewer
