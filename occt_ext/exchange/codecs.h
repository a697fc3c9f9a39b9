#pragma once

#include "occt_ext/exchange/formats.h"

namespace brepair {

/// Opens a codec's module, which lies beside this library. It stays loaded, since OCCT keeps pointers into it.
const Codec& codec(std::string_view name);

/// Loads OCCT's translator for `format`, if it has one, which takes as long as converting a small part. Any thread may
/// do that ahead of time. A module that does not open is reported when it is needed.
void preloadTranslator(const Format& format);

}  // namespace brepair
