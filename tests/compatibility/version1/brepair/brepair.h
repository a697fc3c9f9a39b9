#pragma once

// The header that an application includes. It needs C++17.

#include "brepair/stages.h"  // IWYU pragma: export

namespace brepair {
using namespace v0;
}  // namespace brepair
