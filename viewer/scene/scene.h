#pragma once

#include <memory>

#include "core/inspect/close_up.h"
#include "core/inspect/tessellation.h"
#include "occt_ext/job/bodies.h"
#include "occt_ext/job/job.h"
#include "occt_ext/job/names.h"
#include "viewer/scene/style.h"

namespace brepair::viewer {

/// A shape that can be drawn and picked.
struct Figure {
    explicit Figure(Tessellation triangles) : tessellation(std::move(triangles)), caster(tessellation.mesh) {}
    Figure(const Figure&) = delete;
    Figure& operator=(const Figure&) = delete;

    Tessellation tessellation;
    RayCaster caster;
};

/// A file that is open.
struct Input {
    /// \throws InputError, Cancelled
    Input(const std::filesystem::path& file, const ReadOptions& options, const Message_ProgressRange& progress = {});

    bool hasFaces() const { return figure.tessellation.hasFaces(); }

    std::filesystem::path path;
    ReadOptions read;
    Model model;
    std::optional<std::string> unitHint;
    std::string hash;
    Figure figure;
    Box box;
};

/// One result beside its input, with the links between their elements and the decisions. It never changes, so any
/// thread may read it. A decision is known by its index in `outcome().decisions`, and -1 is none.
class Scene {
public:
    /// \param repair as `Pipeline::repaired` gives it. For a mesh, its decisions are the first of `outcome`.
    /// \param memo keeps the triangles of converted faces for the next scene.
    /// \throws Cancelled
    /// \param placement as `placementOf` gives it.
    Scene(std::shared_ptr<const Input> input, Outcome outcome, const Outcome& repair, const gp_Trsf& placement,
          Memo& memo, const Message_ProgressRange& progress = {});

    const Input& input() const { return *input_; }
    const Outcome& outcome() const { return outcome_; }
    const std::vector<Decision>& decisions() const { return outcome_.decisions; }
    const Figure& figure(Side side) const { return side == Side::Input ? input_->figure : result_; }

    /// What the result must stay near.
    const TopoDS_Shape& reference() const { return reference_; }

    /// Whether a repaired mesh stands between the input and the result.
    bool converted() const { return repair_.has_value(); }
    const Outcome& repair() const { return repair_ ? *repair_ : outcome_; }
    const Tessellation& repaired() const { return repair_ ? repaired_ : result_.tessellation; }

    /// From where the input and the outcome are to where the result is exported.
    const gp_Trsf& placement() const { return placement_; }
    /// The power of ten to which lengths are given.
    double step() const { return stepOf(outcome_); }
    const std::vector<FormFeatures>& features() const { return features_; }
    const std::vector<Body>& bodies() const { return bodies_; }
    /// The index of the body that an element is, or has become, part of; -1 for none.
    int bodyOf(Side side, int element) const;
    /// Whether a point is within the bounds of a hidden body, and of no other.
    bool hides(const Style& style, const Vec3& point) const;

    int indexOf(const DecisionId& id) const;
    /// That of a decision or a border; null if there is none.
    const Place* placeOf(const DecisionId& id) const;

    int pieceOf(Side side, int element) const { return pieces_[size_t(side)][element]; }
    int regionOf(int resultElement) const;
    /// The hole that an element of the result fills.
    int holeOf(int resultElement) const { return holes_[resultElement]; }
    /// The layer whose colour an element takes, if it is not part of a plain body.
    std::optional<Layer> layerOf(Side side, int element) const;

    /// What to frame to see a decision's subject whole, or, in `detail`, its gap.
    CloseUp closeUpOf(const Decision& decision, bool detail) const;
    CloseUp closeUpOf(const Place& place) const;

private:
    void linkElements();
    void linkBodies();

    std::shared_ptr<const Input> input_;
    Outcome outcome_;
    TopoDS_Shape reference_;
    std::optional<Outcome> repair_;
    Figure result_;
    Tessellation repaired_;
    std::array<std::vector<int>, 2> pieces_;
    std::vector<int> holes_;
    gp_Trsf placement_;
    std::vector<FormFeatures> features_;
    std::vector<Body> bodies_;
    std::vector<int> bodyOfElement_, bodyOfPiece_;
    std::vector<Box> bodyBoxes_;
};

/// The layer that shows a decision; none for a plain body or a region.
std::optional<Layer> layerOf(const Decision& decision);

/// How many things each layer has to show; 1 for those that are not counted.
std::array<size_t, layerCount> layerCountsOf(const Scene& scene);

}  // namespace brepair::viewer
