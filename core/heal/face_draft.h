#pragma once

#include "core/assemble/fallbacks.h"
#include "core/geometry/canonical.h"
#include "core/heal/joints.h"

namespace brepair::healing {

/// What the builder made of a quilt.
struct Built {
    struct Face {
        TopoDS_Face shape;    ///< With its natural side out. Null for a dropped sheet, and where OCCT refused.
        std::string failure;  ///< Empty if it is sound.
        double bent = 0;      ///< The furthest that one of its control points moved, in mm.
    };
    struct Edge {
        TopoDS_Edge shape;
        bool rebuilt = false;  ///< As in `Joint`.
    };

    std::vector<Face> faces;              ///< For each sheet.
    std::vector<Edge> edges;              ///< For each rim.
    std::vector<TopoDS_Vertex> vertices;  ///< For each corner that names a bucket.
};

/// A matched quilt as a layout whose borders carry their curves, and whose patches their surfaces. The id of a patch is
/// its sheet.
class FaceDraft : public Draft {
public:
    /// Takes a patch over a hole out of the quilt, for a reason. \returns false for any other sheet.
    using Withdraw = std::function<bool(int sheet, const std::string& why)>;

    /// \param canonical for each sheet, the analytic surface to put it on, if any.
    /// \param conics as for `frameOf`.
    FaceDraft(const Quilt& matched, std::vector<std::optional<Canonical>> canonical, bool conics, Withdraw withdraw);

    Layout layout() override;

    /// The quilt of the last layout, and its faces.
    const Quilt& quilt() const { return quilt_; }
    Built facesOf(const Build& build) const;

    bool isCanonical(int sheet) const { return canonical_[sheet].has_value(); }

private:
    int take(Fallback fallback, const Layout& layout, const Failure& failure) override;
    Layout::Patch patchOf(int sheet) const;
    bool moveJunction(const Layout& layout, int sheet, const Failure::Crossing& crossing);

    const Quilt& matched_;
    std::vector<std::optional<Canonical>> canonical_;
    bool conics_;
    Withdraw withdraw_;
    std::vector<char> plain_;    ///< As for `frameOf`. A plain sheet is not bent either.
    std::map<int, Vec3> moves_;  ///< By bucket.
    Quilt quilt_;
    Frame frame_;
};

}  // namespace brepair::healing
