#include "viewer/scene/clicks.h"

#include <fmt/format.h>

#include "core/beautify/beautify.h"
#include "viewer/scene/wording.h"

namespace brepair::viewer {
namespace {

Overruling overruling(const Decision& decision, const Choice& choice, const Overrides& overrides) {
    // Of two answers, the one that the user did not give is the program's own.
    const Choice* given = overrides.find(decision.id);
    const bool takesBack = given != nullptr && *given != choice && decision.alternatives.size() == 1 &&
                           given->action != Action::MergeWith && decision.id.kind != DecisionKind::Regularity;
    return {decision.id, takesBack ? std::nullopt : std::optional(choice), commandFor(decision.id.kind, choice)};
}

/// Locks a region's face against all regularities, or unlocks it.
Overruling lockOf(const Decision& region, const Overrides& overrides) {
    const DecisionId id = lockIdOf(region.id);
    if (overrides.says(id, Action::Keep)) return {id, {}, "Unlock the face"};
    return {id, Choice{Action::Keep}, "Lock the face"};
}

Click selecting(const Scene& scene, int index) {
    if (index < 0) return {};
    const Decision& decision = scene.decisions()[index];
    return {.subject = decision.id, .hint = summaryOf(decision, scene.step())};
}

Click answering(const Scene& scene, int index, const Choice& choice, const Overrides& overrides) {
    Click click = selecting(scene, index);
    click.overruling = overruling(scene.decisions()[index], choice, overrides);
    click.hint += "\nClick: " + click.overruling->name;
    return click;
}

/// Takes the answer that follows the present one.
Click cycling(const Scene& scene, int index, const Overrides& overrides) {
    if (index < 0 || scene.decisions()[index].alternatives.empty()) return selecting(scene, index);
    const Decision& decision = scene.decisions()[index];
    std::vector<Choice> answers = decision.alternatives;
    answers.push_back(decision.chosen);
    const Choice* pending = overrides.find(decision.id);
    const auto present = pending != nullptr ? std::ranges::find(answers, *pending) : answers.end();
    const size_t next = present == answers.end() ? 0 : (present - answers.begin() + 1) % answers.size();
    return answering(scene, index, answers[next], overrides);
}

/// The fault under the pointer. A plain body is none, so that a stray click cannot discard it.
int faultOf(const Scene& scene, const Pick& picked) {
    if (picked.line >= 0) return picked.line;
    if (picked.hole >= 0) return picked.hole;
    return picked.piece >= 0 && layerOf(scene.decisions()[picked.piece]) ? picked.piece : -1;
}

Click merging(const Scene& scene, const Pick& picked, const std::optional<DecisionId>& anchor) {
    std::vector<DecisionId> candidates;
    if (picked.border >= 0) candidates.push_back(scene.outcome().borders[picked.border].id);
    for (const int index : {picked.hole, picked.region})
        if (index >= 0) candidates.push_back(scene.decisions()[index].id);
    if (anchor)
        std::erase_if(candidates, [&](const DecisionId& id) { return id.kind != anchor->kind || id == anchor; });
    if (candidates.empty()) return {};

    const DecisionId id = candidates.front();
    Click click = selecting(scene, scene.indexOf(id));
    click.subject = id;
    if (click.hint.empty()) click.hint = "Border";
    if (anchor) {
        click.overruling = {*anchor, Choice{Action::MergeWith, id}, fmt::format("Merge two {}s", nameOf(id.kind))};
        click.hint += fmt::format("\nClick: Merge the first {} with this one", nameOf(id.kind));
    } else {
        click.anchors = true;
        click.hint += fmt::format("\nClick: Pick this {}, then the one to merge it with", nameOf(id.kind));
    }
    return click;
}

std::string hintFor(Tool tool) {
    return tool == Tool::Grow ? "Click: Grow a face from here" : tool == Tool::Split ? "Drag across a face" : "";
}

Click discarding(const Scene& scene, int piece, const Overrides& overrides) {
    if (piece < 0) return {};
    const Decision& decision = scene.decisions()[piece];
    if (decision.chosen.action != Action::Discard) return answering(scene, piece, {Action::Discard}, overrides);
    if (!decision.overridden) return answering(scene, piece, {Action::Keep}, overrides);
    Click click = selecting(scene, piece);
    click.overruling = {decision.id, {}, "Restore the piece"};
    click.hint += "\nClick: " + click.overruling->name;
    return click;
}

}  // namespace

std::vector<Overruling> answersTo(const Decision& decision, const Overrides& overrides) {
    std::vector<Overruling> answers;
    answers.reserve(decision.alternatives.size() + 2);
    for (const Choice& choice : decision.alternatives) answers.push_back(overruling(decision, choice, overrides));
    const bool canTakeBack = std::ranges::any_of(answers, [](const Overruling& answer) { return !answer.choice; });
    if (overrides.find(decision.id) != nullptr && !canTakeBack)
        answers.push_back({decision.id, {}, decision.alternatives.empty() ? "Take this back" : "Let brepair decide"});
    if (decision.id.kind == DecisionKind::Region) answers.push_back(lockOf(decision, overrides));
    return answers;
}

int orientationOf(const Scene& scene, int piece) {
    return piece < 0 ? -1 : scene.indexOf({DecisionKind::Orientation, scene.decisions()[piece].id.hash});
}

Click clickOn(const Scene& scene, const Pick& picked, Tool tool, const Overrides& overrides,
              const std::optional<DecisionId>& anchor) {
    const int fault = faultOf(scene, picked);
    switch (tool) {
        case Tool::Merge: return merging(scene, picked, anchor);
        case Tool::Discard: return discarding(scene, picked.piece, overrides);
        case Tool::Flip: return cycling(scene, orientationOf(scene, picked.piece), overrides);
        case Tool::Overrule:
            if (fault >= 0) return cycling(scene, fault, overrides);
            break;
        case Tool::Select: break;
        case Tool::Brush: return {};
        default: return {.hint = picked.point ? hintFor(tool) : ""};
    }
    if (fault >= 0 || picked.face < 0) return selecting(scene, fault >= 0 ? fault : picked.piece);
    Click click = selecting(scene, picked.region);
    click.face = picked.face;
    click.hint = titleOfFaces(scene, {picked.face});
    return click;
}

}  // namespace brepair::viewer
