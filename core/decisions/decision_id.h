#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/geometry/scramble.h"
#include "core/geometry/vec.h"

namespace brepair {

/// What a decision is about.
enum class DecisionKind : uint8_t {
    Border,       ///< A fault line of the input. It has no decision of its own; a forced merge names two of them.
    Seam,         ///< Two borders that run along each other.
    TJoint,       ///< The splits of edges along one seam.
    Hole,         ///< A border that no seam closed.
    Piece,        ///< A connected component.
    Removal,      ///< Repeated or degenerate triangles.
    Contact,      ///< Edges or vertices where sheets or bodies touch.
    Crossing,     ///< Triangles of one piece that cut through each other.
    Orientation,  ///< Which way a shell faces.
    Union,        ///< Bodies that overlap or touch, or a shell that crosses itself.
    Region,       ///< Triangles that are taken for one surface.
    Regularity,   ///< A relation between surfaces.
    Instruction,  ///< What the user asked for unprompted; see instructions.h.
};

std::string_view nameOf(DecisionKind kind);

/// Names a decision by the input elements it involves, so that it survives other overrides and any order of work.
struct DecisionId {
    DecisionKind kind = DecisionKind::Seam;
    uint64_t hash = 0;
    auto operator<=>(const DecisionId&) const = default;
};

/// The id as files and people see it: `seam-03f1c29a77b0e5d4`.
std::string toString(const DecisionId& id);
std::optional<DecisionId> parseDecisionId(std::string_view text);

/// The hash of a position. Add such hashes to name a set, whatever its order, and `scramble` the sum before adding it
/// to the hashes of other sets.
uint64_t hashOf(const Vec3& point);

/// The hash of a triangle, whichever corner is first and whichever way it faces.
inline uint64_t hashOf(const Vec3& a, const Vec3& b, const Vec3& c) {
    return scramble(hashOf(a) + hashOf(b) + hashOf(c));
}

}  // namespace brepair
