#pragma once

#include <functional>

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

/// Likewise through another program, such as `prlimit`, which becomes `brepair` in the same process.
/// \param meanwhile gets the id of that process once it has started; may be empty.
Exit runBrepairThrough(std::vector<std::string> launcher, const Scratch& folder,
                       const std::vector<std::string>& arguments, const std::function<void(int)>& meanwhile = {});

/// A file of the project, by its path from the top folder.
std::filesystem::path projectFile(const std::string& path);

}  // namespace brepair::test
