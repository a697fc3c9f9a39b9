#include "core/decisions/instructions.h"

#include "core/geometry/digest.h"

namespace brepair {
namespace {

Box boxAround(const std::vector<Vec3>& points) {
    Box box;
    for (const Vec3& point : points) box.add(point);
    return box;
}

}  // namespace

Instruction::Stage Instruction::stage() const {
    using enum Action;
    const Action action = choice.action;
    if ((action >= Plane && action <= Torus) || action == Fit || action == Ignore || action == Split)
        return Stage::Regions;
    if (action >= Parallel && action <= Angle) return Stage::Relations;
    if (action == Discard || action == Round) return Stage::Solid;
    if (action == Turn) return Stage::Turn;
    if (action == Fill) return Stage::Threads;
    return action == Frame ? Stage::Frame : action == Detail ? Stage::Detail : Stage::None;
}

Decision Instruction::done(std::string reason) const {
    return {.id = id,
            .chosen = choice,
            .reason = std::move(reason),
            .overridden = true,
            .place = {points.empty() ? Vec3() : points.front(), boxAround(points)}};
}

void Instruction::putInto(Overrides& overrides) const {
    overrides.set(id, choice);
    if (!points.empty()) overrides.setAnchor(id, {"", boxAround(points), points});
}

std::vector<Instruction> instructionsIn(const Overrides& overrides, Instruction::Stage stage) {
    std::vector<Instruction> instructions;
    for (const auto& [id, choice] : overrides) {
        if (id.kind != DecisionKind::Instruction || Instruction{id, choice}.stage() != stage) continue;
        const Anchor* anchor = overrides.anchorOf(id);
        instructions.push_back({id, choice, anchor != nullptr ? anchor->points : std::vector<Vec3>()});
    }
    return instructions;
}

DecisionId instruct(Overrides& overrides, const Choice& choice, std::vector<Vec3> points) {
    Instruction added{{DecisionKind::Instruction, 1}, choice, std::move(points)};
    for (const auto& [id, given] : overrides)
        if (id.kind == DecisionKind::Instruction) added.id.hash = id.hash + 1;
    if (const auto stage = added.stage();
        stage == Instruction::Stage::Detail || stage == Instruction::Stage::Turn || stage == Instruction::Stage::Frame)
        for (const Instruction& earlier : instructionsIn(overrides, stage)) overrides.erase(added.id = earlier.id);
    // A dimension that is typed again is the same instruction.
    if (choice.value)
        for (const Instruction& earlier : instructionsIn(overrides, Instruction::Stage::Relations))
            if (earlier.choice.action == choice.action && digestOf(earlier.points) == digestOf(added.points))
                added.id = earlier.id;
    added.putInto(overrides);
    return added.id;
}

void addTo(Digest& digest, const Instruction& instruction) {
    digest(instruction.id.hash, instruction.choice.action, instruction.choice.value, instruction.points);
}

}  // namespace brepair
