#pragma once

#include "core/decisions/outcome.h"
#include "core/heal/face_draft.h"
#include "core/heal/matching.h"

namespace brepair::healing {

/// What the healing of some faces has to tell. Until `linkResults`, the `resultElements` of its places are faces.
struct Record {
    const Input& input;
    const Overrides& overrides;
    Outcome outcome;

    /// Where some coedges lie, and the faces that they belong to.
    Place placeOfCoedges(const FaceSet& faceSet, const std::vector<int>& coedges) const;
    Place placeOfFaces(const FaceSet& faceSet, const std::vector<int>& faces) const;

    /// Adds a decision for the first of `actions`, or another that the user put in its place. \returns its index.
    int decide(const DecisionId& id, const std::vector<Action>& actions, std::string reason, double size, Place place);

    /// Notes that the last decision answers a fault of the input.
    void answers(FaultKind kind, std::string description);
    /// Notes that the subject of the last decision remains a fault.
    void remains(FaultKind kind, std::string description);
};

/// The fault lines of the input.
void recordBorders(Record& record);

/// A decision for each pair of borders that met, which says how its gap was closed.
void recordSeams(const Matching& matching, const FaceSet& faceSet, const Built& built, Record& record);

/// The history, the shifts of the vertices, and the faces of the result in each place.
void linkResults(const FaceSet& faceSet, const Built& built, Record& record);

}  // namespace brepair::healing
