#pragma once

#include "tests/support/scratch.h"

namespace brepair::test {

struct Exit {
    int status = 0;  ///< 128 and the signal's number if one ended the program.
    std::string out;
    std::string err;
};

enum class Stderr { File, Terminal };

/// Runs the built `brepair` in `folder`.
Exit runBrepair(const Scratch& folder, std::vector<std::string> arguments, Stderr kind = Stderr::File);

/// A file of the project, by its path from the top folder.
std::filesystem::path projectFile(const std::string& path);

}  // namespace brepair::test
