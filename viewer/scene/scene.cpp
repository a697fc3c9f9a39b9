#include "viewer/scene/scene.h"

#include <Message_ProgressScope.hxx>

#include <fmt/format.h>

#include "core/geometry/errors.h"
#include "occt_ext/exchange/exchange.h"
#include "occt_ext/exchange/units.h"
#include "occt_ext/job/session.h"

namespace brepair::viewer {

Input::Input(const std::filesystem::path& file, const ReadOptions& options, const Message_ProgressRange& progress)
    : path(std::filesystem::absolute(file)),
      read(options),
      model(readModel(file, options)),
      unitHint(brepair::unitHint(model, options, "File, Read As sets the unit")),
      hash(contentHashOf(file)),
      figure(tessellationOf(model.shape, progress)),
      box(boxOf(figure.tessellation.mesh)) {
    if (box.diagonal() == 0) throw InputError(fmt::format("{}: holds no surface to show", file.string()));
}

Scene::Scene(std::shared_ptr<const Input> input, Outcome outcome, const Outcome& repair, const gp_Trsf& placement,
             Memo& memo, const Message_ProgressRange& progress)
    : input_(std::move(input)),
      outcome_(std::move(outcome)),
      reference_(repair.shape),
      result_(input_->hasFaces() ? tessellationOf(outcome_.shape, progress)
                                 : tessellationOf(outcome_.shape, input_->box.diagonal(), memo, progress)),
      placement_(placement),
      features_(featuresOf(outcome_)),
      bodies_(bodiesOf(input_->model, outcome_)) {
    if (!input_->hasFaces() && !outcome_.shape.IsSame(repair.shape)) {
        repair_ = repair;
        repaired_ = tessellationOf(repair.shape);
    }
    linkElements();
    linkBodies();
}

void Scene::linkElements() {
    auto& [ofInput, ofResult] = pieces_;
    ofInput.assign(input_->figure.tessellation.elementCount(), -1);
    ofResult.assign(result_.tessellation.elementCount(), -1);
    holes_ = ofResult;
    for (int d = 0; d < int(decisions().size()); ++d) {
        const Decision& decision = decisions()[d];
        if (decision.id.kind == DecisionKind::Piece) {
            for (const int element : decision.place.inputElements) ofInput.at(element) = d;
            for (const int element : decision.place.resultElements) ofResult.at(element) = d;
        }
        if (decision.id.kind == DecisionKind::Hole)
            for (const int element : decision.place.resultElements) holes_.at(element) = d;
    }
    // A face that was made from triangles belongs to the piece that they do.
    for (int face = 0; repair_ && face < int(ofResult.size()); ++face)
        if (outcome_.resultTriangles.at(face) >= 0)
            ofResult[face] = repair_->resultPieces.at(outcome_.resultTriangles[face]);
}

void Scene::linkBodies() {
    const Tessellation& shape = result_.tessellation;
    bodyOfElement_.assign(shape.elementCount(), -1);
    bodyOfPiece_.assign(decisions().size(), -1);
    bodyBoxes_.resize(bodies_.size());
    for (int b = 0; b < int(bodies_.size()); ++b) {
        for (const int element : bodies_[b].elements) {
            bodyOfElement_.at(element) = b;
            if (const int piece = pieceOf(Side::Result, element); piece >= 0) bodyOfPiece_[piece] = b;
        }
        if (bodies_.size() > 1)
            for (const int t : shape.trianglesOf(bodies_[b].elements)) bodyBoxes_[b].add(boxOf(shape.mesh, t));
    }
}

int Scene::bodyOf(Side side, int element) const {
    if (side == Side::Result) return bodyOfElement_[element];
    const int piece = pieceOf(side, element);
    return piece >= 0 ? bodyOfPiece_[piece] : -1;
}

bool Scene::hides(const Style& style, const Vec3& point) const {
    bool hidden = false;
    for (int b = 0; !style.hiddenBodies.empty() && b < int(bodies_.size()); ++b) {
        if (bodyBoxes_[b].empty() || bodyBoxes_[b].grown(outcome_.tolerance).squaredDistanceTo(point) > 0) continue;
        if (!style.hiddenBodies.contains(b)) return false;
        hidden = true;
    }
    return hidden;
}

int Scene::indexOf(const DecisionId& id) const {
    const Decision* found = outcome_.find(id);
    return found != nullptr ? int(found - decisions().data()) : -1;
}

const Place* Scene::placeOf(const DecisionId& id) const {
    if (const Decision* decision = outcome_.find(id)) return &decision->place;
    const auto border = std::ranges::find(outcome_.borders, id, &Border::id);
    return border != outcome_.borders.end() ? &border->place : nullptr;
}

int Scene::regionOf(int resultElement) const {
    const int owner = resultElement < int(outcome_.resultPieces.size()) ? outcome_.resultPieces[resultElement] : -1;
    return owner >= 0 && decisions()[owner].id.kind == DecisionKind::Region ? owner : -1;
}

std::optional<Layer> Scene::layerOf(Side side, int element) const {
    if (side == Side::Result && holeOf(element) >= 0) return Layer::Holes;
    const int piece = pieceOf(side, element);
    return piece >= 0 ? viewer::layerOf(decisions()[piece]) : std::nullopt;
}

CloseUp Scene::closeUpOf(const Place& place) const {
    CloseUp closeUp = brepair::closeUpOf(place, result_.caster);
    if (norm(closeUp.outward) == 0) closeUp = brepair::closeUpOf(place, input_->figure.caster);
    if (place.box.empty()) closeUp = {input_->box.centre(), input_->box.diagonal()};
    return closeUp;
}

CloseUp Scene::closeUpOf(const Decision& decision, bool detail) const {
    /// A gap takes a tenth of the close-up, so that the faces on both sides show too.
    constexpr double gapsAcross = 10;
    /// Of the part's size, for a fault that has no extent of its own.
    constexpr double spotShare = 0.03;
    if (detail && decision.id.kind == DecisionKind::Seam) {
        // A converted result lies off the input by a chord's height, which may be far more than the gap.
        const RayCaster& surface = converted() ? input_->figure.caster : result_.caster;
        if (auto gap = closeUpOfGap(decision.place, decision.size, surface)) {
            gap->extent *= gapsAcross;
            return *gap;
        }
    }
    CloseUp closeUp = closeUpOf(decision.place);
    // What goes all the way round has no side from which it is best seen.
    using enum DecisionKind;
    if (const DecisionKind kind = decision.id.kind; kind == Orientation || kind == Regularity || kind == Instruction ||
                                                    (kind == Piece && !viewer::layerOf(decision)))
        closeUp.outward = {};
    const double spot = spotShare * input_->box.diagonal();
    if (detail && decision.id.kind == DecisionKind::TJoint) {
        closeUp.centre = decision.place.point;
        closeUp.extent = decision.size > 0 ? gapsAcross * decision.size : spot;
    }
    if (closeUp.extent == 0) closeUp.extent = spot;
    return closeUp;
}

std::optional<Layer> layerOf(const Decision& decision) {
    const Action action = decision.chosen.action;
    switch (decision.id.kind) {
        case DecisionKind::Seam: return action == Action::Separate ? Layer::FaultLines : Layer::MergedEdges;
        case DecisionKind::TJoint: return Layer::TJoints;
        case DecisionKind::Hole: return action == Action::Leave ? Layer::FaultLines : Layer::Holes;
        case DecisionKind::Union: return Layer::Unions;
        case DecisionKind::Piece:
            if (decision.cause == FaultKind::ZeroVolume) return Layer::ZeroVolume;
            if (action == Action::Discard) return Layer::Dangling;
            if (action == Action::Keep && !decision.place.lines.empty()) return Layer::Open;
            if (action == Action::Close && decision.cause) return Layer::Holes;
            return {};
        default: return {};
    }
}

std::array<size_t, layerCount> layerCountsOf(const Scene& scene) {
    std::array<size_t, layerCount> counts{};
    for (const Decision& decision : scene.decisions()) {
        const auto layer = layerOf(decision);
        if (layer && (layer != Layer::Holes || decision.id.kind == DecisionKind::Hole)) ++counts[size_t(*layer)];
    }
    counts[size_t(Layer::FaultLines)] = std::max(counts[size_t(Layer::FaultLines)], scene.outcome().borders.size());
    counts[size_t(Layer::BucketLines)] = scene.outcome().shifts.size();
    counts[size_t(Layer::BackFaces)] = counts[size_t(Layer::Edges)] = 1;
    return counts;
}

}  // namespace brepair::viewer
