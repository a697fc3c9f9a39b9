#include "viewer/scene/wording.h"

#include <fmt/format.h>

#include <cctype>
#include <set>

#include "viewer/scene/faces.h"

namespace brepair::viewer {
namespace {

/// Each has the kind of the subject in place of its braces.
struct Phrases {
    const char* done;
    const char* command;
};

Phrases phrasesOfInstruction(Action action) {
    switch (action) {
        case Action::Ignore: return {"Area ignored", "Ignore the area"};
        case Action::Split: return {"Face split", "Split the face"};
        case Action::Discard: return {"Faces removed", "Remove the faces"};
        case Action::Round: return {"Edge rounded", "Round the edge"};
        case Action::Frame: return {"Coordinate system", "Set the coordinate system"};
        case Action::Fill: return {"Plain thread", "Make the thread plain"};
        case Action::Turn: return {"Turned part", "Make it a turned part"};
        case Action::Detail: return {"Detail", "Set the detail"};
        case Action::Radius: return {"Radius", "Set the radius"};
        case Action::Distance: return {"Distance", "Set the distance"};
        case Action::Angle: return {"Angle", "Set the angle"};
        default: break;
    }
    return action >= Action::Parallel ? Phrases{"Faces related", "Relate the faces"}
                                      : Phrases{"Face painted", "Make one face of the area"};
}

Phrases phrasesOf(DecisionKind kind, Action action) {
    const bool hole = kind == DecisionKind::Hole;
    if (kind == DecisionKind::Instruction) return phrasesOfInstruction(action);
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

std::string summaryOf(const Decision& decision, double step) {
    const std::string title = titleOf(decision) + (decision.overridden ? ", by you" : "");
    const std::string reason = capitalised(tidied(decision.reason, step));
    return reason.starts_with(title) ? reason : title + '\n' + reason;
}

std::string titleOf(const Surface& surface, double step) {
    constexpr double angleStep = 0.1;
    switch (surface.kind) {
        case SurfaceKind::Cylinder: return "Cylinder Ø" + figureOf(2 * surface.radius, step);
        case SurfaceKind::Cone: return "Cone " + figureOf(2 * std::abs(surface.halfAngle) / degree, angleStep) + "°";
        case SurfaceKind::Sphere: return "Sphere Ø" + figureOf(2 * surface.radius, step);
        case SurfaceKind::Torus: return "Torus R" + figureOf(surface.radius, step);
        default: return surface.kind == SurfaceKind::Plane ? "Plane" : "Free-form face";
    }
}

std::string titleOfFaces(const Scene& scene, const std::vector<int>& faces) {
    const std::set<int> picked(faces.begin(), faces.end());
    for (const FormFeatures& alike : scene.features()) {
        std::set<int> all;
        for (const std::vector<int>& own : alike.faces) {
            if (std::ranges::all_of(faces, [&](int face) { return std::ranges::count(own, face) > 0; }) &&
                (faces.size() == 1 || faces.size() == own.size()))
                return capitalised(nameOf(alike.kind)) + ' ' + alike.dimensions;
            all.insert(own.begin(), own.end());
        }
        if (all == picked) return alike.name();
    }
    if (faces.size() != 1) return counted(faces.size(), "face");
    if (const int region = scene.regionOf(faces[0]);
        region >= 0 && scene.decisions()[region].chosen.action == Action::Facets)
        return "Facet";
    return titleOf(analyticSurfaceOf(scene.outcome().shape, faces[0]).value_or(Surface{SurfaceKind::Spline}),
                   scene.step());
}

std::string counted(size_t count, std::string_view one, std::string_view many) {
    if (count != 1 && many.empty()) return fmt::format("{} {}s", count, one);
    return fmt::format("{} {}", count, count == 1 ? one : many);
}

std::string commandFor(DecisionKind kind, const Choice& choice) {
    if (choice.value && kind != DecisionKind::Instruction) return fmt::format("Impose the value {:g}", *choice.value);
    const char* command = phrasesOf(kind, choice.action).command;
    if (command != nullptr) return fmt::format(fmt::runtime(command), nounOf(kind));
    if (choice.action >= Action::Plane && choice.action <= Action::Torus)
        return fmt::format("Make it a {}", nameOf(choice.action));
    return fmt::format("{} the {}", capitalised(nameOf(choice.action)), nounOf(kind));
}

std::string lengthText(double millimetres) {
    constexpr double rounding = 1e-9;
    if (millimetres < rounding) return "0 mm";
    const double step = std::min(1.0, std::pow(10, std::floor(std::log10(millimetres)) - 2));
    std::string text = fmt::format("{:.{}f}", millimetres, int(std::lround(-std::log10(step))));
    if (step < 1) text.erase(text.find_last_not_of('0') + 1);
    if (text.back() == '.') text.pop_back();
    return text + " mm";
}

}  // namespace brepair::viewer
