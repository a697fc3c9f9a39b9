#pragma once

#include <span>

#include "occt_ext/cli/commands.h"

// The flags of the brepair command, as a DRAW command takes them: with one dash or two, in any letter case.
namespace brepair::draw {

/// The options of a subcommand that apply to a shape in memory.
std::vector<cli::Option> shapeOptionsOf(const cli::Command& command);

/// Gives each flag in `words` to its option. \returns the other words.
/// \throws std::invalid_argument
std::vector<std::string> parseLine(std::span<const char* const> words, const std::vector<cli::Option>& options);

/// One line for each option, in the form that DRAW's `help` shows.
std::string helpOf(const std::vector<cli::Option>& options);

}  // namespace brepair::draw
