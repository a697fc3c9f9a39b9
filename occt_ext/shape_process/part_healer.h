#pragma once

#include <Message_ProgressRange.hxx>
#include <Transfer_Binder.hxx>
#include <Transfer_TransientProcess.hxx>

#include <string>

namespace brepair::importing {

/// The resource file that holds the sequences.
inline constexpr const char* resourceName = "BRepair";

/// One root of a file, just as a reader has made it.
struct Transferred {
    Handle(Transfer_Binder) root;
    Handle(Transfer_TransientProcess) process;
    int firstItem = 1;                  ///< The first of the process's items that came with this root.
    Handle(Standard_Type) productType;  ///< Of the entities that stand for a part or an assembly.
};

/// Runs `sequence` once on each part of the root, however often it is placed, and puts the results in the root and in
/// the entities' binders. The operators' messages become warnings on the part's entity.
void healParts(const Transferred& transferred, const std::string& sequence, const Message_ProgressRange& progress);

}  // namespace brepair::importing
