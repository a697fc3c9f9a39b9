#pragma once

#include "core/assemble/faces.h"

namespace brepair {

/// What OCCT makes of the faces of a patch. Edges are those of its wireframe.
struct Inspection {
    /// A place where two edges meet, or one meets itself, other than in a vertex.
    struct Crossing {
        std::array<int, 2> edges{};
        Vec3 point;
    };

    std::string fault;      ///< Empty if there is none.
    Tolerances tolerances;  ///< Those that it was given, or wider ones with which it has no fault.
    /// With a fault, those that no vertex covers. Without, where a curved edge of a plane all but touches an edge with
    /// which it shares no vertex: BRepCheck passes that, but readers take it for a crossing, and Booleans fail on what
    /// they make of it.
    std::vector<Crossing> crossings;
    std::vector<int> strays;  ///< Edges that are too far off the surface.
};

/// Edges that leave a vertex in the same direction may cross again just outside it, and OCCT may find an edge further
/// off than was measured. Tolerances are widened for that, up to `limit` mm.
/// \param fitted whether the faces were trimmed on a chart, and are held to more than BRepCheck asks.
Inspection inspect(const TrimmedPatch& patch, const Tolerances& tolerances, double limit, bool fitted);

}  // namespace brepair
