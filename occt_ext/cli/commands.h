#pragma once

#include <functional>
#include <variant>

#include "occt_ext/job/job.h"

namespace brepair::cli {

/// The exit statuses.
enum class Status { Sound = 0, FaultsRemain = 1, Failed = 2 };

/// What the command line asks for.
struct Arguments {
    Job job;
    std::filesystem::path session;
    bool json = false;
    bool quiet = false;
    int threads = 0;  ///< 0 for one on each core.
};

/// A flag of one subcommand, which fills a member of the `Arguments`.
struct Option {
    std::string names;  ///< As CLI11 spells them; "!--no-x" clears a bool.
    std::string help;
    /// A number must be finite and not negative. A list is of numbers from 1, and is stored from 0.
    std::variant<bool*, double*, std::filesystem::path*, StepSchema*, std::vector<int>*> target;
};

/// A subcommand. It also takes the input and the shared flags, which parse.cpp declares.
struct Command {
    std::string name;
    std::string summary;
    std::string details;  ///< The end of its help: defaults and examples.
    std::vector<Option> options;
    std::function<Status()> run;
};

Command convertCommand(Arguments& arguments);
Command repairCommand(Arguments& arguments);
Command beautifyCommand(Arguments& arguments);
Command checkCommand(Arguments& arguments);

/// All the subcommands, bound to `arguments`.
std::vector<Command> commands(Arguments& arguments);

/// `--step-schema`, for each subcommand that writes a model.
Option stepSchemaOption(Arguments& arguments);

/// `options` and the flags of the repair stage, for each subcommand that has one.
std::vector<Option> withRepairOptions(std::vector<Option> options, Arguments& arguments);

/// `options` and the flags of beautify, for each subcommand that runs it.
std::vector<Option> withBeautifyOptions(std::vector<Option> options, Arguments& arguments);

/// `--session`, for each subcommand that takes decisions.
Option sessionOption(Arguments& arguments);

/// `--time-limit`, for each subcommand that writes a model.
Option timeLimitOption(Arguments& arguments);

/// Runs the job behind a progress bar and presents its result.
Status runAndPresent(const Arguments& arguments);

/// Prints the warnings, and the summary or the JSON.
Status present(const JobResult& result, const Arguments& arguments);

}  // namespace brepair::cli
