#include "viewer/scene/outline.h"

#include <fmt/format.h>

#include <map>

#include "core/decisions/instructions.h"
#include "viewer/scene/wording.h"

namespace brepair::viewer {
namespace {

using Kind = DecisionKind;

bool isImposed(const Decision& decision) { return decision.chosen.action == Action::Impose; }

/// Whether a regularity has moved a face by as much as shows in its dimensions.
bool hasChanged(const Decision& regularity, double step) { return isImposed(regularity) && regularity.size >= step; }

/// One row stands for itself; more go under one that selects them all.
Row folded(std::string text, std::vector<Row> rows) {
    if (rows.size() == 1) return {std::move(text), rows[0].selection};
    Row group{std::move(text)};
    for (const Row& row : rows) {
        if (row.selection.faces.empty())
            std::ranges::copy(row.selection.ids, std::back_inserter(group.selection.ids));
        else
            std::ranges::copy(row.selection.faces, std::back_inserter(group.selection.faces));
    }
    group.children = std::move(rows);
    return group;
}

class Outliner {
public:
    explicit Outliner(const Scene& scene) : scene_(scene), step_(scene.step()) {}

    std::vector<Row> review() const {
        std::vector<const Decision*> doubts;
        for (const Decision& decision : scene_.decisions())
            if (isInDoubt(decision, step_)) doubts.push_back(&decision);
        std::ranges::stable_sort(doubts, {}, &Decision::confidence);
        std::vector<std::pair<std::string, std::vector<Row>>> groups;
        for (const Decision* decision : doubts) {
            const std::string title = titleOf(*decision);
            auto group = std::ranges::find_if(groups, [&](const auto& some) { return some.first == title; });
            if (group == groups.end()) group = groups.insert(group, {title, {}});
            group->second.push_back(rowOf(*decision));
        }
        std::vector<Row> rows;
        rows.reserve(groups.size());
        for (auto& [title, own] : groups)
            rows.push_back(own.size() == 1 ? own[0] : folded(fmt::format("{} ({})", title, own.size()), own));
        return rows;
    }

    std::vector<Row> changes(const Overrides& overrides) const {
        std::vector<Row> relations;
        std::vector<Row> rows;
        for (const Decision& decision : scene_.decisions()) {
            // A painted face has its instruction.
            const bool painted = decision.id.kind == Kind::Region && overrides.find(decision.id) == nullptr;
            const bool relates = decision.id.kind == Kind::Instruction &&
                                 Instruction{decision.id, decision.chosen}.stage() == Instruction::Stage::Relations;
            if (decision.overridden && !painted) (relates ? relations : rows).push_back(rowOf(decision));
        }
        constexpr size_t mostUnfolded = 3;
        if (relations.size() > mostUnfolded) relations = {folded(counted(relations.size(), "relation"), relations)};
        rows.insert(rows.end(), relations.begin(), relations.end());
        return rows;
    }

    std::vector<Row> bodies() const {
        std::vector<Row> rows;
        for (int b = 0; b < int(scene_.bodies().size()) && scene_.bodies().size() > 1; ++b)
            rows.push_back({.text = nameOfBody(scene_, b), .body = b});
        return rows;
    }

    std::vector<Row> features() const {
        std::vector<Row> rows;
        for (const FormFeatures& alike : scene_.features()) {
            std::vector<Row> own;
            own.reserve(alike.faces.size());
            for (const std::vector<int>& faces : alike.faces)
                own.push_back({fmt::format("{} {}", capitalised(nameOf(alike.kind)), own.size() + 1),
                               selectionOf(scene_, faces)});
            rows.push_back(folded(alike.name(), std::move(own)));
        }
        return rows;
    }

    /// The regions that are no part of a feature, the largest first.
    std::vector<Row> faces() const {
        constexpr std::array<std::array<std::string_view, 2>, 7> nouns{
            {{"plane"}, {"cylinder"}, {"cone"}, {"sphere"}, {"torus", "tori"}, {"free-form face"}, {"faceted area"}}};
        std::set<int> named;
        for (const FormFeatures& alike : scene_.features())
            for (const std::vector<int>& faces : alike.faces) named.insert(faces.begin(), faces.end());
        std::map<Action, std::vector<const Decision*>> groups;
        for (const Decision& decision : scene_.decisions())
            if (decision.id.kind == Kind::Region && decision.chosen.action >= Action::Plane &&
                decision.chosen.action <= Action::Facets &&
                !std::ranges::all_of(decision.place.resultElements, [&](int face) { return named.contains(face); }))
                groups[decision.chosen.action].push_back(&decision);
        std::vector<Row> rows;
        for (auto& [action, regions] : groups) {
            std::ranges::stable_sort(regions, std::greater(),
                                     [](const Decision* region) { return region->place.box.diagonal(); });
            std::vector<Row> own;
            own.reserve(regions.size());
            for (const Decision* region : regions) own.push_back(rowOf(*region));
            const auto& [one, many] = nouns[int(action) - int(Action::Plane)];
            rows.push_back(folded(counted(regions.size(), one, many), std::move(own)));
        }
        return rows;
    }

    std::vector<Row> repairs() const {
        std::vector<Row> rows;
        for (const Repairs& alike : repairsOf(scene_.decisions())) {
            std::vector<Row> own;
            own.reserve(alike.decisions.size());
            for (const int d : alike.decisions) own.push_back(rowOf(scene_.decisions()[d]));
            rows.push_back(folded(alike.name, std::move(own)));
        }
        return rows;
    }

    std::vector<Row> regularities() const {
        auto weightOf = [](const Decision* regularity) { return isImposed(*regularity) ? regularity->size : -1; };
        std::vector<const Decision*> all;
        for (const Decision& decision : scene_.decisions())
            if (decision.id.kind == Kind::Regularity) all.push_back(&decision);
        std::ranges::stable_sort(all, std::greater(), weightOf);
        std::vector<Row> rows;
        std::map<std::string, std::pair<size_t, int>> families;  // The row of each, and how many changed something.
        for (const Decision* regularity : all) {
            auto& [row, changed] = families.try_emplace(familyOf(*regularity), rows.size(), 0).first->second;
            if (row == rows.size()) rows.emplace_back();
            rows[row].children.push_back(rowOf(*regularity));
            changed += int(hasChanged(*regularity, step_));
        }
        for (const auto& [family, entry] : families)
            rows[entry.first].text = fmt::format("{} ({}{})", family, rows[entry.first].children.size(),
                                                 entry.second > 0 ? fmt::format(", {} moved faces", entry.second) : "");
        return rows;
    }

private:
    Row rowOf(const Decision& decision) const {
        std::string text = titleOf(decision);
        if (decision.id.kind == Kind::Regularity || decision.id.kind == Kind::Instruction) {
            text = statementOf(decision, step_);
        } else if (decision.id.kind == Kind::Region) {
            // The reason of a curved face begins with its dimensions.
            if (decision.chosen.action > Action::Plane && decision.chosen.action < Action::Spline &&
                decision.place.resultElements.size() == 1)
                text = titleOfFaces(scene_, decision.place.resultElements);
            if (text == titleOf(decision)) text += ", " + roughLengthOf(decision.place.box.diagonal()) + " across";
        } else if (decision.size > 0) {
            text += ", " + roughLengthOf(decision.size);
        }
        return {std::move(text), selectionOf(scene_, decision.id)};
    }

    const Scene& scene_;
    double step_;
};

}  // namespace

bool isInDoubt(const Decision& decision, double step) {
    constexpr double sure = 0.6;
    if (decision.overridden || decision.confidence >= sure) return false;
    return decision.id.kind != Kind::Regularity || hasChanged(decision, step);
}

std::string statementOf(const Decision& regularity, double step) {
    const std::string& reason = regularity.reason;
    return capitalised(tidied(reason.substr(0, std::min(reason.find(", moved"), reason.find_first_of(":;"))), step));
}

std::string familyOf(const Decision& regularity) {
    static const std::vector<std::pair<const char*, std::vector<std::string_view>>> families{
        {"Radii and diameters", {"radius"}},
        {"Lengths", {"length", "level", "ratio", "equal position"}},
        {"Angles", {"angle", "cone angle", "arc", "mitre", "direction cone", "direction plane"}},
        {"Parallel and square", {"parallel", "orthogonal system", "upright"}},
        {"Tangent", {"tangent", "blend"}},
        {"Coaxial", {"coaxial"}},
        {"Coplanar", {"coplanar"}},
        {"Corners and crossing axes", {"vertex", "axis intersection"}},
        {"Patterns", {"axes on line", "axes on grid", "axes on circle", "spacing", "similar loops", "regular polygon"}},
        {"Symmetry", {"mirror", "rotation", "planar symmetry", "conical symmetry"}}};
    for (const auto& [name, meanings] : families)
        if (std::ranges::count(meanings, regularity.meaning) > 0) return name;
    return regularity.chosen.action == Action::Keep ? "Locked faces" : "Simpler faces";
}

std::string nameOfBody(const Scene& scene, int body) {
    const std::string& name = scene.bodies()[body].name;
    return name.empty() ? fmt::format("Body {}", body + 1) : name;
}

std::vector<Row> outlineOf(const Scene& scene, const Overrides& overrides) {
    const Outliner outliner(scene);
    std::vector<Row> headings;
    auto add = [&](Row::Kind kind, const char* text, std::vector<Row> rows) {
        if (!rows.empty()) headings.push_back({text, {}, std::move(rows), kind});
    };
    add(Row::Kind::Review, "To review", outliner.review());
    if (headings.empty()) headings.push_back({.text = "To review: nothing", .kind = Row::Kind::Review});
    add(Row::Kind::Changes, "Your changes", outliner.changes(overrides));
    add(Row::Kind::Bodies, "Bodies", outliner.bodies());
    add(Row::Kind::Repairs, "Repairs", outliner.repairs());
    add(Row::Kind::Features, "Features", outliner.features());
    add(Row::Kind::Faces, scene.features().empty() ? "Faces" : "Other faces", outliner.faces());
    add(Row::Kind::Regularities, "Regularities", outliner.regularities());
    return headings;
}

}  // namespace brepair::viewer
