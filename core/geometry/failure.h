#pragma once

#include <Standard_Failure.hxx>

#include <algorithm>
#include <string>

namespace brepair {

/// One line for an exception of OCCT's, whose own message may be empty or run over several.
inline std::string describe(const Standard_Failure& failure) {
    std::string line = failure.GetMessageString();
    std::ranges::replace(line, '\n', ' ');
    return line.empty() ? failure.DynamicType()->Name() : line;
}

}  // namespace brepair
