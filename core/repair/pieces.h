#pragma once

#include "core/repair/holes.h"
#include "core/repair/repair.h"
#include "core/stitch/pieces.h"

namespace brepair::repairing {

using stitching::PieceClass;

/// Shells that rings or tubes would join, or one shell, and what is to be done with it.
struct Piece {
    struct Member {
        int shell = 0;
        bool turned = false;
    };
    struct Opening {
        const Hole* hole = nullptr;
        Decision decision;
    };

    std::vector<Member> members;
    std::vector<Opening> openings;
    double area = 0;
    double tolerance = 0;
    bool flat = false;  ///< With its holes spanned it would have no inside.
    PieceClass kind = PieceClass::Closed;
    Decision decision;
};

/// Classes the pieces, and decides for each of them and of their holes. Something is always kept, unless the user
/// discards it.
std::vector<Piece> classify(const Shells& shells, const HolePlan& plan, const Precision& precision,
                            const RepairOptions& options, const Overrides& overrides);

}  // namespace brepair::repairing
