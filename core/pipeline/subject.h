#pragma once

#include "core/pipeline/distinct_bodies.h"
#include "core/pipeline/rebuild.h"
#include "core/recognize/recognition.h"

namespace brepair {

/// A mesh and its regions, with the key under which they are kept.
struct Subject {
    std::shared_ptr<const DistinctBodies> bodies;
    std::shared_ptr<const Recognition> known;
    uint64_t key = 0;
    bool carried = false;  ///< The regions are those of another mesh.
};

/// \param whole whether to recognise all the bodies together, repeats too.
/// \param base if it has regions, they are carried over where that can be done.
/// \throws InputError, Cancelled
Subject subjectOf(const TopoDS_Shape& shape, const Mending& mending, const RebuildOptions& options, bool whole,
                  const Subject& base, Memo& memo, const Message_ProgressRange& progress);

}  // namespace brepair
