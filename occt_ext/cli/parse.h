#pragma once

#include "occt_ext/cli/commands.h"

namespace brepair::cli {

/// Fills `arguments` from the command line.
/// \returns the subcommand to run, or null if help or the version was asked for and has been printed.
/// \throws std::invalid_argument for bad usage.
const Command* parse(int argc, const char* const* argv, const std::vector<Command>& commands, Arguments& arguments);

}  // namespace brepair::cli
