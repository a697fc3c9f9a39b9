#pragma once

#include <functional>
#include <span>

#include "core/decisions/fault.h"

namespace brepair::stitching {

enum class PieceClass : uint8_t { Closed, Filled, Open, Dangling, ZeroVolume };

/// What stitching leaves connected, together with all that the patches of its holes would join to it.
struct PieceMeasures {
    double area = 0;  ///< In mm², like the next two.
    double patchArea = 0;
    double warpedArea = 0;  ///< Of those patches that are not flat.
    int holes = 0;
    bool parted = false;   ///< A hole runs along a seam that the user separated.
    bool flat = false;     ///< With its holes spanned it would have no inside.
    double thickness = 0;  ///< If so, how far apart its sides are, in mm.
};

struct Classing {
    PieceClass kind = PieceClass::Closed;
    std::string reason;
    double confidence = 1;

    bool isBody() const { return kind == PieceClass::Closed || kind == PieceClass::Filled; }
    bool stays() const { return kind <= PieceClass::Open; }
};

/// Given each piece as it is classed on its own: for each open one, the area of the largest body that its rims touch.
using HostAreas = std::function<std::vector<double>(std::span<const Classing>)>;

/// Tells bodies with holes from sheets, and sheets that were meant from those that dangle.
std::vector<Classing> classifyPieces(std::span<const PieceMeasures> pieces, const HostAreas& hostAreas);

/// What can be done with a piece, the usual first. If nothing else stays, it is kept.
std::vector<Action> actionsFor(PieceClass kind, bool hasHoles, bool fillHoles, bool anyStays);

/// The fault that a piece of this class is.
std::optional<FaultKind> faultOf(PieceClass kind);

/// A closed shell, for nesting. An open one has empty boxes.
struct Extent {
    Box around;  ///< It holds the shell.
    Box within;  ///< The shell reaches each of its sides.
};

struct Nesting {
    int depth = 0;  ///< How many closed shells lie all round it.
    int host = -1;  ///< The innermost of them.

    bool isVoid() const { return depth % 2 == 1; }
};

/// \param holds whether one shell lies all round another. It is asked for all the outer shells of one inner in a row.
std::vector<Nesting> nest(std::span<const Extent> shells, const std::function<bool(int outer, int inner)>& holds);

}  // namespace brepair::stitching
