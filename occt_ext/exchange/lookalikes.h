#pragma once

#include <string_view>

namespace brepair {

/// Downloads and exports often leave something else under a model's name; saying what spares the user a search.
/// \throws InputError if `bytes` is plainly such a thing.
void rejectLookalikes(std::string_view bytes);

}  // namespace brepair
