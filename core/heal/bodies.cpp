#include "core/heal/bodies.h"

#include <BRepClass3d_SolidClassifier.hxx>
#include <BRep_Builder.hxx>
#include <TopoDS_Shell.hxx>
#include <TopoDS_Solid.hxx>

#include <fmt/format.h>

#include <algorithm>

#include "core/assemble/builder.h"
#include "core/audit/validity.h"
#include "core/audit/volume.h"
#include "core/heal/pieces.h"
#include "core/stitch/pieces.h"

namespace brepair::healing {
namespace {

using stitching::PieceClass;

struct Shell {
    const Pieces::Piece* piece = nullptr;
    bool closed = false;
    bool flipped = false;  ///< Against the sides of `Pieces`, to face outwards.
    double volume = 0;
    stitching::Extent extent;
    stitching::Nesting nesting;
    bool isVoid = false;
};

TopoDS_Shape solidOf(const TopoDS_Shape& shell) {
    TopoDS_Solid solid;
    BRep_Builder().MakeSolid(solid);
    BRep_Builder().Add(solid, shell);
    return solid;
}

class Gatherer {
public:
    Gatherer(const FaceSet& faceSet, const Built& built, Record& record)
        : faceSet_(faceSet), built_(built), record_(record), pieces_(piecesOf(faceSet, record.input)) {
        for (const Pieces::Piece& piece : pieces_.all) shells_.push_back(survey(piece));
        std::ranges::stable_sort(shells_, std::greater(), &Shell::volume);
        nest();
    }

    std::vector<TopoDS_Shape> bodies() {
        std::vector<TopoDS_Shape> made(shells_.size());
        for (size_t s = 0; s < shells_.size(); ++s) {
            const Shell& shell = shells_[s];
            const TopoDS_Shape shape = shapeOf(shell, shell.isVoid);
            if (shell.isVoid)
                BRep_Builder().Add(made[shell.nesting.host], shape);
            else if (shape.NbChildren() > 0)
                made[s] = shell.closed ? solidOf(shape) : shape;
            note(shell);
        }
        std::erase_if(made, [](const TopoDS_Shape& body) { return body.IsNull(); });
        return made;
    }

private:
    bool isReversed(const Shell& shell, int face, bool inward) const {
        return ((pieces_.turned[face] != 0) != shell.flipped) != inward;
    }

    /// The faces that would face the other way than they did in the input.
    std::vector<int> turnedIn(const Shell& shell) const {
        std::vector<int> turned;
        for (const int s : shell.piece->faces) {
            const Face& face = faceSet_.faces[s];
            if (face.source == none) continue;
            const bool was = record_.input.faces[face.source].shape.Orientation() == TopAbs_REVERSED;
            if ((isReversed(shell, s, shell.isVoid) != face.mirrored) != was) turned.push_back(s);
        }
        return turned;
    }

    TopoDS_Shell shapeOf(const Shell& shell, bool inward) const {
        TopoDS_Shell shape;
        BRep_Builder().MakeShell(shape);
        for (const bool last : {false, true})
            for (const int s : shell.piece->faces)
                if (const TopoDS_Face& face = built_.faces[s].shape; !face.IsNull() && comesLast(face) == last)
                    BRep_Builder().Add(shape,
                                       face.Oriented(isReversed(shell, s, inward) ? TopAbs_REVERSED : TopAbs_FORWARD));
        shape.Closed(shell.closed);
        return shape;
    }

    Shell survey(const Pieces::Piece& piece) const {
        Shell shell{&piece, piece.closed && std::ranges::none_of(
                                                piece.faces, [&](int s) { return built_.faces[s].shape.IsNull(); })};
        if (!shell.closed) {
            shell.flipped = 2 * turnedIn(shell).size() > piece.faces.size();
            return shell;
        }
        const TopoDS_Shape shape = shapeOf(shell, false);
        const double volume = enclosedVolumeOf(shape);
        shell.flipped = volume < 0;
        shell.volume = std::abs(volume);
        if (pieces_.all.size() == 1) return shell;
        shell.extent.around = boundsOf(shape);
        for (const int s : piece.faces) shell.extent.within.add(faceSet_.boxOf(s));
        return shell;
    }

    bool holds(const Shell& outer, const Shell& inner) const {
        constexpr size_t mostProbes = 8;
        BRepClass3d_SolidClassifier classifier(solidOf(shapeOf(outer, false)));
        const std::vector<int>& faces = inner.piece->faces;
        for (size_t i = 0; i < faces.size(); i += 1 + faces.size() / mostProbes) {
            for (const int r : faceSet_.faces[faces[i]].loops.front()) {
                classifier.Perform(faceSet_.coedges[r].middle.point, closedGap);
                if (classifier.State() != TopAbs_IN) return false;
            }
        }
        return true;
    }

    static DecisionId orientationOf(const Shell& shell) { return {DecisionKind::Orientation, shell.piece->id.hash}; }

    void nest() {
        std::vector<stitching::Extent> extents;
        extents.reserve(shells_.size());
        for (const Shell& shell : shells_) extents.push_back(shell.extent);
        const std::vector<stitching::Nesting> nestings = stitching::nest(
            extents, [&](int outer, int inner) { return outer < inner && holds(shells_[outer], shells_[inner]); });
        for (size_t s = 0; s < shells_.size(); ++s) {
            Shell& shell = shells_[s];
            shell.nesting = nestings[s];
            shell.isVoid = canBeVoid(shell) && !record_.overrides.says(orientationOf(shell), Action::Outward);
        }
    }

    bool canBeVoid(const Shell& shell) const { return shell.nesting.isVoid() && !shells_[shell.nesting.host].isVoid; }

    void note(const Shell& shell) {
        const Pieces::Piece& piece = *shell.piece;
        Place place = record_.placeOfFaces(faceSet_, piece.faces);
        std::vector<int> open;
        for (const int s : piece.faces)
            std::ranges::copy_if(faceSet_.faces[s].coedges(), std::back_inserter(open),
                                 [&](int r) { return faceSet_.coedges[r].isOpen(); });
        place.lines = faceSet_.linesOf(open);
        const double size = place.box.diagonal();
        const std::string faces = fmt::format("{} face{}", piece.faces.size(), piece.faces.size() == 1 ? "" : "s");
        const bool patched = std::ranges::any_of(piece.faces, [&](int s) { return faceSet_.faces[s].source == none; });
        const PieceClass kind = patched ? PieceClass::Filled : shell.closed ? PieceClass::Closed : PieceClass::Open;
        record_.decide(piece.id, actionsFor(kind, kind != PieceClass::Closed, true, true),
                       patched ? "a shell of " + faces + ", with its patches"
                               : (shell.closed ? "a closed shell of " : "an open shell of ") + faces,
                       size, place);

        const std::vector<int> turned = turnedIn(shell);
        if (turned.empty() && !canBeVoid(shell)) return;
        place.inputElements.clear();
        for (const int s : turned) place.inputElements.push_back(record_.input.faces[s].element);
        const std::string what = fmt::format("{} of {} faced the wrong way", turned.size(), faces);
        if (canBeVoid(shell))
            record_.decide(orientationOf(shell), {Action::Inward, Action::Outward},
                           "the shell lies inside a body; " + what, size, place);
        else
            record_.decide(orientationOf(shell), {Action::Outward}, what, size, place);
        if (!turned.empty()) record_.answers(FaultKind::Flipped, what);
    }

    const FaceSet& faceSet_;
    const Built& built_;
    Record& record_;
    Pieces pieces_;
    std::vector<Shell> shells_;
};

}  // namespace

std::vector<TopoDS_Shape> bodiesOf(const FaceSet& faceSet, const Built& built, Record& record) {
    return Gatherer(faceSet, built, record).bodies();
}

}  // namespace brepair::healing
