#pragma once

#include "core/decisions/instructions.h"
#include "core/recognize/recognition.h"

namespace brepair {

struct InstructedRegions {
    /// A region that an instruction has made or added to is marked as overridden. The others keep their ids.
    Recognition recognition;
    std::vector<Decision> decisions;  ///< One for each instruction that was followed; its `inputElements` are regions.
    std::vector<UnappliedOverride> unapplied;
};

/// Paints, grows and splits regions, and has areas ignored.
InstructedRegions instructRegions(const Recognition& known, std::span<const Instruction> instructions);

/// Divides each region whose triangles have several labels. The pieces keep its surface.
Recognition divideRegions(const Recognition& known, std::span<const int> labels);

}  // namespace brepair
