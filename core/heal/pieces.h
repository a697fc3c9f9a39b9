#pragma once

#include "core/heal/reading.h"

namespace brepair::healing {

/// The connected components of a quilt.
struct Pieces {
    struct Piece {
        DecisionId id;
        std::vector<int> sheets;
        bool closed = true;
    };

    std::vector<Piece> all;
    std::vector<int> pieceOf;  ///< For each sheet; none if it is dropped.
    std::vector<char> turned;  ///< For each sheet, whether to turn it over to agree with the rest of its piece.
};

Pieces piecesOf(const Quilt& quilt, const Input& input);

}  // namespace brepair::healing
