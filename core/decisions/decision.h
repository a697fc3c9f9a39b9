#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "core/decisions/decision_id.h"
#include "core/geometry/box.h"

namespace brepair {

/// What can be done about the subject of a decision.
enum class Action : uint8_t {
    Merge,      ///< A seam: join its borders. A hole: draw it together into one vertex.
    Separate,   ///< A seam, a contact or a union: keep the sides apart.
    MergeWith,  ///< A border, a hole or a region: join it to `Choice::other`.
    Split,      ///< A T-joint: split the edges.
    Fill,       ///< A hole: cap it.
    Bridge,     ///< A hole: span it together with other rims, as a ring or a tube.
    Leave,      ///< A hole: leave it open. A T-joint, a crossing or a negative volume: do nothing.
    Keep,       ///< A piece: keep it as it is, open or closed.
    Close,      ///< A piece: fill its holes.
    Discard,    ///< A piece or a removal: drop it.
    Untangle,   ///< A crossing: undo it within the tolerance.
    Outward,    ///< An orientation: the shell bounds a body.
    Inward,     ///< An orientation: the shell bounds a void.
    Unite,      ///< A union: make one body.
    Subtract,   ///< A union with a negative volume: take that away.
    Plane,      ///< A region, like the six that follow.
    Cylinder,
    Cone,
    Sphere,
    Torus,
    Spline,
    Facets,
    Impose,  ///< A regularity: make it exact, at `Choice::value` if that is given.
    Reject,  ///< A regularity: leave it inexact.
    Fit,     ///< An instruction, like the rest.
    Ignore,
    Parallel,
    Square,
    Coaxial,
    Coplanar,
    Equal,
    Tangent,
    Radius,
    Distance,
    Angle,
    Round,
    Frame,
    Detail,
    Turn,
};

std::string_view nameOf(Action action);
std::optional<Action> parseAction(std::string_view name);

/// One answer to a decision.
struct Choice {
    Action action = Action::Keep;
    std::optional<DecisionId> other;
    std::optional<double> value;  ///< In mm or degrees.
    bool operator==(const Choice&) const = default;
};

using Segment = std::array<Vec3, 2>;

/// Where something is, and what a viewer needs to draw and pick it.
struct Place {
    Vec3 point;  ///< A point on it.
    Box box;
    std::vector<Segment> lines;  ///< Its fault lines or its outline, as in the input.
    /// Its triangles in the input and in the result; for a B-rep, its faces in the order of `TopExp::MapShapes`, from
    /// 0.
    std::vector<int> inputElements;
    std::vector<int> resultElements;
};

/// The place of `lines`; its point is the middle of the first.
Place placeOf(std::vector<Segment> lines);

enum class FaultKind : uint8_t;

/// One thing that a stage did, or chose not to do.
struct Decision {
    DecisionId id;
    Choice chosen;
    std::vector<Choice> alternatives;  ///< Each can be given to `Overrides::set`; a click takes the first.
    std::string reason;
    double confidence = 1;  ///< From 0, a toss-up, to 1.
    double size = 0;        ///< In mm: the width of a gap, the extent of a hole or a piece, the error of a fit.
    bool overridden = false;
    Place place;
    std::optional<FaultKind> cause;  ///< The fault of the input that called for it, if any did.
    std::string meaning;  ///< Which regularity it is, in words that no release changes; empty for other kinds.
};

}  // namespace brepair
