#pragma once

#include <functional>

#include "core/assemble/fallbacks.h"
#include "core/geometry/canonical.h"
#include "core/heal/joints.h"

namespace brepair::healing {

/// What the builder made of a face set.
struct Built {
    struct Face {
        TopoDS_Face shape;    ///< With its natural side out. Null for a dropped face, and where OCCT refused.
        std::string failure;  ///< Empty if it is sound.
        double bent = 0;      ///< The furthest that one of its control points moved, in mm.
    };
    struct Edge {
        TopoDS_Edge shape;
        bool rebuilt = false;  ///< As in `Joint`.
    };

    std::vector<Face> faces;              ///< For each face.
    std::vector<Edge> edges;              ///< For each coedge.
    std::vector<TopoDS_Vertex> vertices;  ///< For each corner that names a bucket.
};

/// A matched face set as a layout whose borders carry their curves, and whose patches their surfaces. The id of a patch
/// is its face.
class FaceDraft : public Draft {
public:
    /// Takes a patch over a hole out of the face set, for a reason. \returns false for any other face.
    using Withdraw = std::function<bool(int face, const std::string& why)>;

    /// \param canonical for each face, the analytic surface to put it on, if any.
    /// \param conics as for `frameOf`.
    FaceDraft(const FaceSet& matched, std::vector<std::optional<Canonical>> canonical, bool conics, Withdraw withdraw);

    Layout layout() override;

    /// The face set of the last layout, and its faces.
    const FaceSet& faceSet() const { return faceSet_; }
    Built facesOf(const Build& build) const;

    bool isCanonical(int face) const { return canonical_[face].has_value(); }

private:
    int take(Fallback fallback, const Layout& layout, const Failure& failure) override;
    Layout::Patch patchOf(int face) const;
    bool moveJunction(const Layout& layout, int face, const Failure::Crossing& crossing);

    const FaceSet& matched_;
    std::vector<std::optional<Canonical>> canonical_;
    bool conics_;
    Withdraw withdraw_;
    std::vector<char> plain_;    ///< As for `frameOf`. A plain face is not bent either.
    std::map<int, Vec3> moves_;  ///< By bucket.
    FaceSet faceSet_;
    Frame frame_;
};

}  // namespace brepair::healing
