#pragma once

#include <string>

namespace brepair::importing {

/// Makes OCCT's STEP and IGES readers run `sequence` on each part; nothing if it is empty.
///
/// A reader's own sequence cannot do this. It is run on one entity at a time, and each loose face is an entity, so an
/// operator there never sees two of them together.
void setReaderSequence(const std::string& sequence);

}  // namespace brepair::importing
