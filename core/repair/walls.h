#pragma once

#include <map>
#include <set>

#include "core/mesh/shells.h"
#include "core/mesh/triangle_tree.h"

namespace brepair::repairing {

/// Two shells, the lower first.
using ShellPair = std::pair<int, int>;

/// The walls that shells share in the design. Once rounded, flat ones are a hair apart in places. Curved ones that were
/// tessellated apart weave through each other by their chord height.
class Walls {
public:
    /// \param negative for each shell. The walls of a negative one are those that it is flush with.
    /// \param crossings all the pairs of `mesh` that cross.
    /// \param furthest bounds how far a vertex is moved, in mm.
    Walls(Mesh mesh, const std::vector<MeshShell>& shells, std::vector<bool> negative,
          const std::vector<TrianglePair>& crossings, double hair, double furthest);

    /// The shells that weave, with the triangles that do.
    const std::map<ShellPair, std::vector<TrianglePair>>& weaving() const { return weaving_; }

    /// Moves the vertices of `mesh`, a copy of the one given. Walls are pressed through each other, so that a union
    /// leaves no crevice, but those of the pairs in `apart` are drawn clear of each other.
    /// \returns the longest move, in mm.
    double settle(const std::set<ShellPair>& apart, Mesh& mesh) const;

private:
    void findWeaving(const std::vector<TrianglePair>& crossings);
    Vec3 placeOf(int vertex, const std::set<ShellPair>& apart) const;
    /// That of a wall, pointing to the side that the shell of `own` lies on.
    Vec3 normalOf(int wall, int own) const;
    bool areAgainst(int own, int wall, double angle) const;
    /// Of two triangles together; 0 unless both are on curved faces.
    double chordOf(int a, int b) const {
        return std::min(chords_[a], chords_[b]) > hair_ ? chords_[a] + chords_[b] : 0;
    }

    Mesh mesh_;
    std::vector<bool> negative_;
    double hair_;
    double furthest_;
    std::vector<int> shellOf_;
    std::vector<std::vector<int>> fans_;
    std::vector<double> chords_;  ///< For each triangle, its chord height.
    std::map<ShellPair, std::vector<TrianglePair>> weaving_;
    std::map<ShellPair, double> deepest_;  ///< How far their triangles reach through each other.
    double reach_;                         ///< The widest gap within one wall.
    BoxTree tree_;
};

}  // namespace brepair::repairing
