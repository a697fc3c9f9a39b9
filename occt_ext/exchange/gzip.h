#pragma once

#include <string>
#include <string_view>

#include "occt_ext/exchange/read_limits.h"

namespace brepair {

inline bool isGzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B\x08"); }

/// \throws InputError if the data is damaged or cut off, or as soon as it unpacks to more than the limit.
std::string gunzip(std::string_view bytes, const ReadLimits& limits);

}  // namespace brepair
