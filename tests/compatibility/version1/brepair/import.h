#pragma once

// Healing inside OCCT's own STEP and IGES readers. Link brepair::import. These functions change OCCT's global state, so
// call them while no other thread is reading.

#include <string>

namespace brepair {
namespace v0 {

/// From now on, each new `STEPControl_Reader`, `IGESControl_Reader` or XCAF reader runs a sequence of the resource file
/// `BRepair` on every part, after its own shape processing. The file has "Heal", "Canonical" and "Convert".
/// \throws std::runtime_error if there is no such sequence.
void healOnImport(const std::string& sequence = "Heal");

/// Makes the readers give what they gave before.
void stopHealingOnImport();

/// Registers BRepairHeal, BRepairCanonical and BRepairBeautify with `ShapeProcess`, for sequences of your own.
/// `healOnImport` calls it.
void registerOperators();

}  // namespace v0

using namespace v0;

}  // namespace brepair
