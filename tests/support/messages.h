#pragma once

#include <gtest/gtest.h>

#include <string>

namespace brepair::test {

/// The message of the `Error` that `action` throws, or a note that it threw none.
template <class Error, class Action>
std::string failureOf(const Action& action) {
    try {
        action();
    } catch (const Error& error) {
        return error.what();
    }
    return "(nothing was thrown)";
}

inline testing::AssertionResult mentions(const std::string& text, const std::string& part) {
    if (text.find(part) != std::string::npos) return testing::AssertionSuccess();
    return testing::AssertionFailure() << "'" << part << "' is not in '" << text.substr(0, 2000) << "'";
}

}  // namespace brepair::test
