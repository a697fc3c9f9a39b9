#pragma once

#include <string>
#include <vector>

#include "core/decisions/outcome.h"

namespace brepair {

/// An override that answers no decision of the program's. It names its faces by points, which are those of its anchor,
/// and its id is its number. docs/instructions.md says what each action does.
struct Instruction {
    /// Where in the pipeline it is carried out.
    enum class Stage : uint8_t { Detail, Turn, Regions, Threads, Relations, Solid, Frame, None };

    DecisionId id;
    Choice choice;
    std::vector<Vec3> points;

    Stage stage() const;
    /// The decision that says that it was carried out.
    Decision done(std::string reason) const;
    UnappliedOverride refused(std::string reason) const { return {id, choice, std::move(reason)}; }
    void putInto(Overrides& overrides) const;
};

/// Those of a stage, in the order in which they were given.
std::vector<Instruction> instructionsIn(const Overrides& overrides, Instruction::Stage stage);

/// Adds an instruction after all others. One of detail, turning or the frame takes the place of the last of its kind,
/// and a dimension that of the same one. \returns its id.
DecisionId instruct(Overrides& overrides, const Choice& choice, std::vector<Vec3> points = {});

void addTo(Digest& digest, const Instruction& instruction);

}  // namespace brepair
