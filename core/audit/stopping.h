#pragma once

#include <Message_ProgressRange.hxx>
#include <Message_ProgressScope.hxx>

#include "core/geometry/errors.h"

namespace brepair {

/// It takes no share of the range, so any thread may call it.
/// \throws Cancelled if `progress` asks for it.
inline void stopIfAsked(const Message_ProgressRange& progress) {
    if (progress.UserBreak()) throw Cancelled();
}

}  // namespace brepair
