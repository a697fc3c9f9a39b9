#include "core/heal/pieces.h"

#include "core/geometry/parity_sets.h"

namespace brepair::healing {

Pieces piecesOf(const Quilt& quilt, const Input& input) {
    const int count = int(quilt.sheets.size());
    ParitySets sides(count);
    for (int r = 0; r < int(quilt.rims.size()); ++r) {
        if (quilt.rims[r].mate <= r) continue;
        const int a = quilt.rims[r].sheet;
        const int b = quilt.rims[quilt.rims[r].mate].sheet;
        if (sides.allows(a, b, quilt.turns(r))) sides.unite(a, b, quilt.turns(r));
    }
    Pieces pieces{{}, std::vector<int>(count, none), std::vector<char>(count)};
    std::vector<int> ofRoot(count, none);
    for (int s = 0; s < count; ++s) {
        if (quilt.sheets[s].dropped) continue;
        const auto [root, turned] = sides.find(s);
        if (ofRoot[root] == none) {
            ofRoot[root] = int(pieces.all.size());
            pieces.all.push_back({{DecisionKind::Piece}});
        }
        pieces.pieceOf[s] = ofRoot[root];
        pieces.turned[s] = char(turned);
        Pieces::Piece& piece = pieces.all[ofRoot[root]];
        piece.sheets.push_back(s);
        if (quilt.sheets[s].source != none) piece.id.hash += input.faces[quilt.sheets[s].source].hash;
    }
    for (const int r : quilt.openRims()) pieces.all[pieces.pieceOf[quilt.rims[r].sheet]].closed = false;
    return pieces;
}

}  // namespace brepair::healing
