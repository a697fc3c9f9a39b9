#include "core/heal/pieces.h"

#include "core/geometry/parity_sets.h"

namespace brepair::healing {

Pieces piecesOf(const FaceSet& faceSet, const Input& input) {
    const int count = int(faceSet.faces.size());
    ParitySets sides(count);
    for (int r = 0; r < int(faceSet.coedges.size()); ++r) {
        if (faceSet.coedges[r].mate <= r) continue;
        const int a = faceSet.coedges[r].face;
        const int b = faceSet.coedges[faceSet.coedges[r].mate].face;
        if (sides.allows(a, b, faceSet.turns(r))) sides.unite(a, b, faceSet.turns(r));
    }
    Pieces pieces{{}, std::vector<int>(count, none), std::vector<char>(count)};
    std::vector<int> ofRoot(count, none);
    for (int s = 0; s < count; ++s) {
        if (faceSet.faces[s].dropped) continue;
        const auto [root, turned] = sides.find(s);
        if (ofRoot[root] == none) {
            ofRoot[root] = int(pieces.all.size());
            pieces.all.push_back({{DecisionKind::Piece}});
        }
        pieces.pieceOf[s] = ofRoot[root];
        pieces.turned[s] = char(turned);
        Pieces::Piece& piece = pieces.all[ofRoot[root]];
        piece.faces.push_back(s);
        if (faceSet.faces[s].source != none) piece.id.hash += input.faces[faceSet.faces[s].source].hash;
    }
    for (const int r : faceSet.openCoedges()) pieces.all[pieces.pieceOf[faceSet.coedges[r].face]].closed = false;
    return pieces;
}

}  // namespace brepair::healing
