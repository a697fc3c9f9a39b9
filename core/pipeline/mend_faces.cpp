#include "core/pipeline/mend_faces.h"

#include <Message_ProgressScope.hxx>
#include <TopExp.hxx>

#include <algorithm>
#include <utility>

#include "core/audit/validity.h"
#include "core/beautify/beautify.h"
#include "core/geometry/errors.h"
#include "core/geometry/failure.h"
#include "core/heal/heal.h"
#include "core/heal/parts.h"
#include "core/pipeline/faceted_parts.h"
#include "core/pipeline/unite_solids.h"

namespace brepair {
namespace {

using Successors = std::vector<std::vector<int>>;

/// For each face of `before`, the faces of the outcome that it has become.
Successors successorsOf(const TopoDS_Shape& before, const Outcome& outcome) {
    std::array<TopTools_IndexedMapOfShape, 2> faces;
    TopExp::MapShapes(before, TopAbs_FACE, faces[0]);
    TopExp::MapShapes(outcome.shape, TopAbs_FACE, faces[1]);
    Successors successors(faces[0].Extent());
    for (int f = 0; f < faces[0].Extent(); ++f) {
        if (faces[1].Contains(faces[0](f + 1))) successors[f].push_back(faces[1].FindIndex(faces[0](f + 1)) - 1);
        for (const TopoDS_Shape& made : outcome.history->Modified(faces[0](f + 1)))
            if (faces[1].Contains(made)) successors[f].push_back(faces[1].FindIndex(made) - 1);
    }
    return successors;
}

void renumber(const Successors& successors, std::vector<int>& faces) {
    for (const int face : std::exchange(faces, {})) std::ranges::copy(successors[face], std::back_inserter(faces));
}

/// Makes `healed` the outcome of both stages, with the faces of `part` as its input.
void append(const TopoDS_Shape& part, Outcome regular, Outcome& healed) {
    const Successors onward = successorsOf(healed.shape, regular);
    Successors back(onward.size());
    const Successors forth = successorsOf(part, healed);
    for (int f = 0; f < int(forth.size()); ++f)
        for (const int made : forth[f]) back[made].push_back(f);

    for (Decision& decision : healed.decisions) renumber(onward, decision.place.resultElements);
    for (size_t f = 0; f < onward.size(); ++f)
        for (const int made : onward[f]) regular.resultPieces[made] = healed.resultPieces[f];
    for (Decision& decision : regular.decisions)
        renumber(back, healed.decisions.emplace_back(std::move(decision)).place.inputElements);
    std::ranges::move(regular.unapplied, std::back_inserter(healed.unapplied));
    healed.shape = regular.shape;
    healed.resultPieces = std::move(regular.resultPieces);
    healed.history->Merge(regular.history);
    healed.tolerance += regular.tolerance;
}

/// Unites the solids of an outcome, whose input was `input`.
void unite(const TopoDS_Shape& input, const std::vector<int>& parts, std::optional<bool> all, uint64_t salt,
           const Overrides& overrides, const Message_ProgressRange& progress, Outcome& healed) {
    Outcome united = uniteSolids(healed.shape, parts, all, salt, overrides, progress);
    if (united.decisions.empty()) return;
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(united.shape, TopAbs_FACE, faces);
    united.resultPieces.assign(faces.Extent(), -1);
    healed.buriesReference = united.buriesReference;
    std::ranges::move(united.warnings, std::back_inserter(healed.warnings));
    append(input, std::move(united), healed);
}

void beautifyHealed(const Part& part, const PipelineOptions& options, const Overrides& overrides,
                    const TimeLimit& limit, const Message_ProgressRange& progress, Outcome& healed) {
    std::string why;
    try {
        Outcome regular =
            beautify(healed.shape, {options.repair.tolerance, options.regularity, {}, part.firstFace(), limit},
                     overrides, progress);
        if (regular.faults.empty()) return append(part.shape, std::move(regular), healed);
        why = regular.faults.front().description;
    } catch (const InputError& error) {
        why = error.what();
    } catch (const OutOfTime& late) {
        why = late.what();
        healed.shortfall = "no regularity is made exact";
    } catch (const Standard_Failure& failure) {
        why = describe(failure);
    }
    const Box box = boundsOf(healed.shape);
    healed.decisions.push_back({{DecisionKind::Regularity, scramble(part.index)},
                                {Action::Reject},
                                {},
                                "no regularity is imposed: " + why,
                                1,
                                box.diagonal(),
                                false,
                                {box.centre(), box}});
}

}  // namespace

Outcome mendFaces(const TopoDS_Shape& input, const std::vector<TopoDS_Shape>& parts, const PipelineOptions& options,
                  const Overrides& overrides, Memo& memo, const TimeLimit& limit,
                  const Message_ProgressRange& progress) {
    const bool converts = options.goal == Goal::AnalyticSolid;
    const bool unitesParts = options.repair.unite.value_or(false);
    const std::vector<TopoDS_Shape> faced = withFaces(parts);
    Message_ProgressScope scope(progress, nullptr, 2 * double(std::max<size_t>(faced.size(), 1)));
    auto mend = [&](const Part& part) {
        if (converts && isFaceted(part.shape))
            return convertFacets(part.shape, options, overrides, memo, limit, scope.Next(2));
        Outcome healed =
            heal(part.shape,
                 {options.repair.tolerance, options.repair.fillHoles, converts, part.index, &memo, options.maxGap},
                 overrides, scope.Next());
        if (converts && options.beautify && healed.faults.empty() && !healed.resultPieces.empty())
            beautifyHealed(part, options, overrides, limit, scope.Next(), healed);
        if (!unitesParts)
            unite(part.shape, partsOfFaces(healed.shape, {}, healed.shape), options.repair.unite, part.index, overrides,
                  scope.Next(0), healed);
        return healed;
    };
    Outcome outcome = faced.empty() ? mend({input}) : forEachPart(input, faced, mend);
    const TopoDS_Shape apart = outcome.shape;
    if (unitesParts) unite(input, {}, true, 0, overrides, scope.Next(0), outcome);
    if (outcome.shape.IsSame(apart)) outcome.resultParts = partsOfFaces(input, faced, apart);
    outcome.tolerance = options.repair.tolerance.value_or(outcome.tolerance);
    return outcome;
}

}  // namespace brepair
