#pragma once

#include "core/assemble/edge_fallbacks.h"
#include "core/beautify/mesh_regularities.h"
#include "core/recognize/ideal_mesh.h"
#include "core/recognize/recognition.h"

namespace brepair {

/// The regions of a mesh as a layout. A region that stays as facets is a patch for each flat.
class MeshDraft : public Draft {
public:
    /// What no fallback changes.
    struct Source {
        const Survey& survey;
        Segmentation regions;
        std::vector<Layout::Id> ids;  ///< For each region.
        /// For the clean-up; without faces there is none. The regions in `chosen` are the user's, and stay.
        regular::Observed observed;
        std::set<int> chosen;
        double favour = 0;  ///< As for `Regularizer`.
        Overrides overrides;
        std::shared_ptr<const IdealMesh> ideal;  ///< For a scan, what holds `survey`.

        /// The same on another ideal mesh of the scan.
        std::shared_ptr<const Source> on(const std::shared_ptr<const IdealMesh>& other) const;
    };

    explicit MeshDraft(std::shared_ptr<const Source> source);

    const std::shared_ptr<const Source>& source() const { return source_; }

    /// The layout as fitted and cleaned up. The elements of its decisions are pieces.
    const regular::CleanedUp& cleaned();
    /// Puts regular surfaces in place of the fitted ones.
    void impose(std::shared_ptr<const regular::RegularSurfaces> regular) { regular_ = std::move(regular); }
    Layout layout() override;

    /// The regions as the fallbacks have divided them, and the piece of the patch with an id.
    const Segmentation& pieces() const { return pieces_; }
    int pieceOf(Layout::Id patch) const { return pieceOf_.at(patch); }
    int regionOf(int piece) const { return source_->regions.regionOf[pieces_.regions[piece].triangles.front()]; }
    /// Which regularities a region has given up, since a face failed with them.
    regular::Restraint restraintOf(int region) const;
    /// How far its regularities have moved a patch of the last layout from where it was fitted, in mm.
    double moveOf(const Layout& layout, int patch) const;

    /// Where the true faces of a build of the last layout fail, as far as that is within a few grains.
    std::vector<Box> placesOfFaults(const Build& built, double grain) const;

private:
    int take(Fallback fallback, const Layout& layout, const Failure& failure) override;
    bool asksForFacets(int piece) const;
    bool undo(int patch);
    bool restore(const Layout& layout, const Failure& failure);
    int culpritOf(const Layout& layout, const Failure& failure) const;
    const Region& pieceAt(const Layout& layout, int patch) const {
        return pieces_.regions[pieceOf(layout.patches[patch].id)];
    }
    std::vector<int> spotAt(const Layout& layout, int patch, const Failure& failure) const;

    std::shared_ptr<const Source> source_;
    std::shared_ptr<const regular::RegularSurfaces> regular_;
    Segmentation pieces_;
    std::unordered_map<Layout::Id, int> pieceOf_;
    std::shared_ptr<const regular::CleanedUp> cleaned_;
    bool stale_ = true;                   ///< Whether the next layout must be traced anew.
    std::map<int, std::string> toLower_;  ///< Pieces, each with the reason.
    std::vector<Region> spots_;
    std::set<DecisionId> undone_;
    /// By region and the patch for whose sake.
    std::map<std::pair<int, Layout::Id>, regular::Restraint> restraints_;
    std::map<Layout::Id, int> restorations_;
    EdgeFallbacks edges_;
};

}  // namespace brepair
