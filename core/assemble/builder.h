#pragma once

#include <algorithm>
#include <span>

#include "core/assemble/faces.h"

/// The builder turns a layout into vertices, edges, faces and solids. Each edge exists once; nothing is sewn. Every
/// vertex, curve, bent surface, trimmed face and check is kept in a `Memo` under the digest of its inputs. So a layout
/// that was edited costs only the faces that the edit reaches, in parallel, and gives the solid of a cold run. The
/// method is memoisation by content, as in the constructive traces of Mokhov et al. 2018, "Build Systems à la Carte".
namespace brepair {

/// What is wrong with the face of a patch.
struct Failure {
    enum class Kind : uint8_t {
        Invalid,
        Apart,       ///< The surfaces of one of its edges do not meet.
        Unreadable,  ///< It is invalid once written and read back, since a reader works out tolerances anew.
        Distant,     ///< It is further from the input than the tolerance.
                     /// With the rest the face is valid, but other programs may stumble over it.
        Touching,
        Untessellable,
        Loose,  ///< A gap at it is wider than it may need to be.
    };
    struct Crossing {
        std::array<int, 2> borders{};
        Vec3 point;
    };

    Kind kind = Kind::Invalid;
    int patch = 0;
    std::string reason;
    std::vector<int> borders;  ///< Those at fault, where that is known. Likewise the next two.
    std::vector<Box> places;
    std::vector<Crossing> crossings;

    bool isFatal() const { return kind < Kind::Touching; }
};

/// The geometry of a layout's faces, and what is wrong with them.
struct Build {
    struct Piece {
        std::shared_ptr<const TrimmedPatch> trimmed;
        std::vector<int> vertices;  ///< As in `Excerpt`.
        uint64_t key = 0;
        Tolerances tolerances;  ///< Of its own wireframe, with what its neighbours need.
    };

    Layout layout;
    Wireframe wireframe;
    std::vector<Piece> pieces;  ///< For each patch.
    std::vector<Failure> failures;

    bool isSound() const { return std::ranges::none_of(failures, &Failure::isFatal); }

    /// The widest tolerance at the edges and vertices of a patch, or of any, in mm.
    double gapOf(int patch) const;
    double widestGap() const;

    /// The patches with a gap that is noticeable, and more than twice as wide as `gap`.
    std::vector<Failure> looserThan(double gap) const;
    /// Those of a patch that end in a vertex whose tolerance is above `gap`.
    std::vector<int> bordersLooserThan(int patch, double gap) const;
};

/// \pre A patch with a trimming has only such neighbours.
Build build(Layout layout, Memo& memo);

/// Tries OCCT's mesher on the faces that are free-form, have a gap or had an edge led aside, and adds those that it
/// fails on.
void findUntessellable(Memo& memo, Build& built);

/// OCCT's topology for a build. No two share any.
struct Assembly {
    /// A solid, or a compound of solids and open shells; null if the layout has no shell. A patch that could not be
    /// trimmed at all is missing from it.
    TopoDS_Shape shape;
    std::vector<std::vector<TopoDS_Face>> facesOfPatch;
    Topology topology;  ///< Of the wireframe, which begins with the junctions.
};

Assembly assemble(const Build& built);

/// For each edge, OCCT's STEP writer measures all of the first face that has it. So a face of very many edges belongs
/// after its neighbours in a shell.
bool comesLast(const TopoDS_Face& face);

}  // namespace brepair
