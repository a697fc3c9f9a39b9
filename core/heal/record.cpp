#include "core/heal/record.h"

#include <BRep_Tool.hxx>
#include <TopExp.hxx>

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/decisions/choose.h"

namespace brepair::healing {
namespace {

using Fate = Meeting::Fate;

/// The uses of the input that a coedge and its mate are parts of.
std::vector<int> sourcesOf(const FaceSet& faceSet, const Meeting& meeting) {
    return {faceSet.coedges[meeting.stretches[0]].source, faceSet.coedges[meeting.stretches[1]].source};
}

/// How far the coedges of a meeting were apart in the input, at the most.
double widthOf(const FaceSet& input, const FaceSet& faceSet, const Meeting& meeting) {
    const Coedge& a = faceSet.coedges[meeting.stretches[0]];
    const Coedge& b = faceSet.coedges[meeting.stretches[1]];
    if (faceSet.faces[a.face].moved == 0 && faceSet.faces[b.face].moved == 0 && a.mate == meeting.stretches[1])
        return a.gap;
    const bool aIsShorter = input.coedges[a.source].length() < input.coedges[b.source].length();
    const Coedge& shorter = input.coedges[aIsShorter ? a.source : b.source];
    const Coedge& longer = input.coedges[aIsShorter ? b.source : a.source];
    std::array<double, 3> widths{};
    for (int k = 0; k < 3; ++k) widths[k] = project(longer, k == 2 ? shorter.middle.point : shorter.end(k)).distance;
    const bool overhangs = (a.cut[0] || a.cut[1]) && (b.cut[0] || b.cut[1]);
    return overhangs ? std::ranges::min(widths) : std::ranges::max(widths);
}

std::string howClosed(const FaceSet& faceSet, const Built& built, const Meeting& meeting) {
    double moved = 0;
    double bent = 0;
    for (const int r : meeting.stretches) {
        moved = std::max(moved, faceSet.faces[faceSet.coedges[r].face].moved);
        bent = std::max(bent, built.faces[faceSet.coedges[r].face].bent);
    }
    const Built::Edge& edge = built.edges[meeting.stretches[0]];
    std::string text;
    if (moved > 0) text += fmt::format("; the faces moved by up to {:.2g} mm", moved);
    if (edge.rebuilt)
        text += bent > 0 ? fmt::format("; control points moved by up to {:.2g} mm", bent) : "; the edge was made anew";
    if (const double left = edge.shape.IsNull() ? 0 : BRep_Tool::Tolerance(edge.shape); left > closedGap)
        text += fmt::format("; a tolerance of {:.2g} mm covers what is left", left);
    return text;
}

void recordSeam(const DecisionId& id, const Meeting& meeting, const FaceSet& faceSet, const Built& built,
                Record& record) {
    const double width = widthOf(record.input.faceSet, faceSet, meeting);
    Place place = record.placeOfCoedges(record.input.faceSet, sourcesOf(faceSet, meeting));
    const std::string apart = fmt::format("borders up to {:.3g} mm apart", width);
    if (meeting.fate == Fate::OneSided) {
        record.decide(id, {Action::Separate}, "merging these borders would make the surface one-sided", width,
                      std::move(place));
        record.answers(FaultKind::NonOrientable, "the surface is one-sided");
        return;
    }
    const std::string how =
        meeting.fate == Fate::Separated ? ", kept apart as asked" : howClosed(faceSet, built, meeting);
    Decision& seam =
        record.outcome
            .decisions[record.decide(id, {Action::Merge, Action::Separate}, apart + how, width, std::move(place))];
    seam.confidence = meeting.confidence;
    seam.overridden = seam.overridden || meeting.forced;
    record.answers(FaultKind::Crack, "two faces are not joined; " + apart);
}

void recordTJoint(const DecisionId& id, const Meeting& meeting, const FaceSet& faceSet, Record& record) {
    const double width = distance(meeting.joints[0][0], meeting.joints[0][1]);
    Place place = record.placeOfCoedges(record.input.faceSet, sourcesOf(faceSet, meeting));
    place.point = meeting.joints[0][1];
    const std::string what = fmt::format("a vertex lies along an edge across the seam, {:.3g} mm from it", width);
    record.decide(id, {Action::Split, Action::Leave}, what, width, std::move(place));
    record.answers(FaultKind::TJoint, what);
}

void recordHistory(const FaceSet& faceSet, const Built& built, Record& record) {
    BRepTools_History& history = *(record.outcome.history = new BRepTools_History);
    for (size_t s = 0; s < record.input.faces.size(); ++s) {
        const TopoDS_Face& source = record.input.faces[s].shape;
        if (faceSet.faces[s].dropped)
            history.Remove(source);
        else if (!built.faces[s].shape.IsNull())
            history.AddModified(source, built.faces[s].shape);
    }
    auto modify = [&](const TopoDS_Shape& from, const TopoDS_Shape& to) {
        const TopTools_ListOfShape& known = history.Modified(from);
        if (!to.IsNull() &&
            std::none_of(known.begin(), known.end(), [&](const TopoDS_Shape& s) { return s.IsSame(to); }))
            history.AddModified(from, to);
    };
    for (size_t r = 0; r < faceSet.coedges.size(); ++r)
        if (const int use = faceSet.coedges[r].source; use != none)
            modify(record.input.uses[use].shape, built.edges[r].shape);
    for (size_t use = 0; use < record.input.uses.size(); ++use) {
        const TopoDS_Edge& edge = record.input.uses[use].shape;
        if (history.Modified(edge).IsEmpty()) history.Remove(edge);
        const auto& corners = record.input.faceSet.coedges[use].corners;
        modify(TopExp::FirstVertex(edge), built.vertices[faceSet.bucketOf(corners[0])]);
        modify(TopExp::LastVertex(edge), built.vertices[faceSet.bucketOf(corners[1])]);
    }
}

}  // namespace

Place Record::placeOfCoedges(const FaceSet& faceSet, const std::vector<int>& coedges) const {
    Place place = placeOf(faceSet.linesOf(coedges));
    for (const int r : coedges) place.resultElements.push_back(faceSet.coedges[r].face);
    std::ranges::sort(place.resultElements);
    place.resultElements.erase(std::unique(place.resultElements.begin(), place.resultElements.end()),
                               place.resultElements.end());
    for (const int face : place.resultElements)
        if (const int source = faceSet.faces[face].source; source != none)
            place.inputElements.push_back(input.faces[source].element);
    return place;
}

Place Record::placeOfFaces(const FaceSet& faceSet, const std::vector<int>& faces) const {
    std::vector<int> coedges;
    for (const int face : faces) std::ranges::copy(faceSet.faces[face].coedges(), std::back_inserter(coedges));
    return placeOfCoedges(faceSet, coedges);
}

int Record::decide(const DecisionId& id, const std::vector<Action>& actions, std::string reason, double size,
                   Place place) {
    Decision decision{id, {}, {}, std::move(reason), 1, size, false, std::move(place)};
    choose(decision, actions, overrides);
    outcome.decisions.push_back(std::move(decision));
    return int(outcome.decisions.size()) - 1;
}

void Record::answers(FaultKind kind, std::string description) {
    Decision& last = outcome.decisions.back();
    last.cause = kind;
    outcome.found.push_back({kind, std::move(description), last.size, last.place});
    outcome.found.back().place.resultElements.clear();
}

void Record::remains(FaultKind kind, std::string description) {
    const Decision& last = outcome.decisions.back();
    outcome.faults.push_back({kind, std::move(description), last.size, last.place});
}

void recordBorders(Record& record) {
    const FaceSet& faceSet = record.input.faceSet;
    for (const int r : faceSet.openCoedges()) {
        record.outcome.borders.push_back({record.input.uses[r].id, record.placeOfCoedges(faceSet, {r})});
        record.outcome.borders.back().place.resultElements.clear();
    }
}

void recordSeams(const Matching& matching, const FaceSet& faceSet, const Built& built, Record& record) {
    std::map<DecisionId, const Meeting*> meetings;
    for (const Meeting& meeting : matching.meetings) {
        const Coedge& a = faceSet.coedges[meeting.stretches[0]];
        const Coedge& b = faceSet.coedges[meeting.stretches[1]];
        if (a.source == none || b.source == none || faceSet.faces[a.face].dropped || faceSet.faces[b.face].dropped)
            continue;
        if (meeting.fate == Fate::OneSided && (!a.isOpen() || !b.isOpen())) continue;
        const bool tJoint = meeting.fate == Fate::Split || meeting.fate == Fate::LeftWhole;
        meetings[idBetween(tJoint ? DecisionKind::TJoint : DecisionKind::Seam, record.input, a, b)] = &meeting;
    }
    for (const auto& [id, meeting] : meetings) {
        if (id.kind == DecisionKind::TJoint)
            recordTJoint(id, *meeting, faceSet, record);
        else
            recordSeam(id, *meeting, faceSet, built, record);
    }
    for (int r = 0; r < int(faceSet.coedges.size()); ++r) {
        const Coedge& coedge = matching.faceSet.coedges[r];
        if (coedge.kind != Coedge::Kind::Gone || coedge.source == none || faceSet.faces[coedge.face].dropped) continue;
        const std::string what =
            fmt::format("an edge of {:.3g} mm, shorter than the gaps, has no counterpart", coedge.length());
        record.decide({DecisionKind::Hole, record.input.uses[coedge.source].id.hash + hashOf(coedge.end(0))},
                      {Action::Merge}, what + " and is drawn into one vertex", coedge.length(),
                      record.placeOfCoedges(faceSet, {r}));
        record.answers(FaultKind::Degenerate, what);
    }
}

void linkResults(const FaceSet& faceSet, const Built& built, Record& record) {
    Outcome& outcome = record.outcome;
    recordHistory(faceSet, built, record);
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(outcome.shape, TopAbs_FACE, faces);
    auto link = [&](Place& place) {
        for (int& element : place.resultElements)
            element = built.faces[element].shape.IsNull() ? none : faces.FindIndex(built.faces[element].shape) - 1;
        std::erase(place.resultElements, none);
    };
    outcome.resultPieces.assign(faces.Extent(), none);
    for (Fault& fault : outcome.faults) link(fault.place);
    for (int d = 0; d < int(outcome.decisions.size()); ++d) {
        Decision& decision = outcome.decisions[d];
        link(decision.place);
        for (const int face : decision.place.resultElements)
            if (decision.id.kind == DecisionKind::Region ||
                (decision.id.kind == DecisionKind::Piece && outcome.resultPieces[face] == none))
                outcome.resultPieces[face] = d;
    }
    const auto& corners = record.input.faceSet.corners;
    for (int c = 0; c < int(corners.size()); ++c) {
        const TopoDS_Vertex& vertex = built.vertices[faceSet.bucketOf(c)];
        if (!vertex.IsNull() && BRep_Tool::Pnt(vertex).Distance(corners[c].point) > exactGap)
            outcome.shifts.push_back({corners[c].point, BRep_Tool::Pnt(vertex).XYZ()});
    }
}

}  // namespace brepair::healing
