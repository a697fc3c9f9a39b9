#pragma once

#include "core/heal/reading.h"

namespace brepair::healing {

/// The connected components of a face set.
struct Pieces {
    struct Piece {
        DecisionId id;
        std::vector<int> faces;
        bool closed = true;
    };

    std::vector<Piece> all;
    std::vector<int> pieceOf;  ///< For each face; none if it is dropped.
    std::vector<char> turned;  ///< For each face, whether to turn it over to agree with the rest of its piece.
};

Pieces piecesOf(const FaceSet& faceSet, const Input& input);

}  // namespace brepair::healing
