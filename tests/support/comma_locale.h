#pragma once

#include <string>
#include <vector>

#include "tests/support/scratch.h"

namespace brepair::test {

/// The German locale, whose decimal mark is a comma, compiled afresh so that it need not be installed.
class CommaLocale {
public:
    /// \throws std::runtime_error if it cannot be made.
    CommaLocale();
    ~CommaLocale();
    CommaLocale(const CommaLocale&) = delete;
    CommaLocale& operator=(const CommaLocale&) = delete;

    /// NAME=VALUE for each variable that gives it to another program.
    std::vector<std::string> environment() const;

    /// Makes it the global locale of C and C++ for as long as this object lives.
    void adopt() const;

private:
    Scratch folder_;
};

}  // namespace brepair::test
