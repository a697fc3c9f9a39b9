#include "viewer/scene/wording.h"

#include <fmt/format.h>

#include <cctype>

namespace brepair::viewer {
namespace {

/// Each has the kind of the subject in place of its braces.
struct Phrases {
    const char* done;
    const char* command;
};

Phrases phrasesOf(DecisionKind kind, Action action) {
    const bool hole = kind == DecisionKind::Hole;
    if (kind == DecisionKind::Removal && action == Action::Discard) return {"Triangles removed", "Remove them"};
    if (kind == DecisionKind::Regularity && action == Action::Keep) return {"Face locked", "Lock the face"};
    if (kind == DecisionKind::Union && action == Action::Separate)
        return {"Bodies kept apart", "Keep the bodies apart"};
    if (kind == DecisionKind::Union && action == Action::Leave)
        return {"Negative volume ignored", "Ignore the negative volume"};
    switch (action) {
        case Action::Unite: return {"Bodies united", "Unite the bodies"};
        case Action::Subtract: return {"Negative volume subtracted", "Subtract the negative volume"};
        case Action::Merge:
            return hole ? Phrases{"{} drawn shut", "Draw the {} shut"} : Phrases{"{} merged", "Join the {}"};
        case Action::Separate: return {"{} separated", "Separate the {}"};
        case Action::MergeWith: return {"{} merged with another", "Merge the {} with the other"};
        case Action::Split: return {"{} split", "Split the edges at the {}"};
        case Action::Fill: return {"{} filled", "Fill the {}"};
        case Action::Bridge: return {"{} bridged", "Bridge the rims"};
        case Action::Leave:
            return hole ? Phrases{"{} left open", "Leave the {} open"} : Phrases{"{} left", "Leave the {} as it is"};
        case Action::Keep: return {"{} kept", "Keep the {} as it is"};
        case Action::Close: return {"{} closed", "Close the {}'s holes"};
        case Action::Discard: return {"{} discarded", "Discard the {}"};
        case Action::Untangle: return {"{} untangled", "Untangle the {}"};
        case Action::Outward: return {"Shell faces out", "Flip the shell outwards"};
        case Action::Inward: return {"Shell faces in", "Flip the shell inwards"};
        case Action::Spline: return {"Free-form surface", "Make it a free-form surface"};
        case Action::Facets: return {"Facets kept", "Keep the facets"};
        case Action::Impose: return {"{} imposed", "Force the {}"};
        case Action::Reject: return {"{} rejected", "Reject the {}"};
        default: return {};
    }
}

std::string nounOf(DecisionKind kind) { return kind == DecisionKind::TJoint ? "T-joint" : std::string(nameOf(kind)); }

}  // namespace

std::string capitalised(std::string_view text) {
    std::string result(text);
    if (!result.empty()) result[0] = char(std::toupper(static_cast<unsigned char>(result[0])));
    return result;
}

std::string titleOf(DecisionKind kind) { return capitalised(nounOf(kind)); }

std::string titleOf(const Decision& decision) {
    const char* done = phrasesOf(decision.id.kind, decision.chosen.action).done;
    if (done == nullptr) return capitalised(nameOf(decision.chosen.action));
    return fmt::format(fmt::runtime(done), titleOf(decision.id.kind));
}

std::string summaryOf(const Decision& decision) {
    const std::string title = titleOf(decision) + (decision.overridden ? ", by you" : "");
    std::string reason = capitalised(decision.reason);
    // The reasons of the other surfaces give their radii and angles.
    if (decision.chosen.action == Action::Plane) reason += "; " + lengthText(decision.place.box.diagonal()) + " across";
    return reason.starts_with(title) ? reason : title + '\n' + reason;
}

std::string commandFor(DecisionKind kind, const Choice& choice) {
    if (choice.value) return fmt::format("Impose the value {:g}", *choice.value);
    const char* command = phrasesOf(kind, choice.action).command;
    if (command != nullptr) return fmt::format(fmt::runtime(command), nounOf(kind));
    if (choice.action >= Action::Plane && choice.action <= Action::Torus)
        return fmt::format("Make it a {}", nameOf(choice.action));
    return fmt::format("{} the {}", capitalised(nameOf(choice.action)), nounOf(kind));
}

std::string lengthText(double millimetres) {
    constexpr double rounding = 1e-9;
    if (millimetres < rounding) return "0 mm";
    return millimetres >= 999.5 ? fmt::format("{:.0f} mm", millimetres) : fmt::format("{:.3g} mm", millimetres);
}

}  // namespace brepair::viewer
