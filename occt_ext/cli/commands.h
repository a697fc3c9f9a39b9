#pragma once

#include <functional>

#include "occt_ext/cli/option.h"
#include "occt_ext/job/job.h"

namespace brepair::cli {

/// The exit statuses.
enum class Status { Sound = 0, FaultsRemain = 1, Failed = 2 };

/// What the command line asks for.
struct Arguments {
    Job job;
    std::filesystem::path session;
    bool json = false;
    bool plainThreads = false;
    bool quiet = false;
    int threads = 0;  ///< 0 for one on each core.
};

inline constexpr const char* purpose = "brepair turns broken or faceted CAD data into the solid its designer meant.";

/// A subcommand. `commands` adds the shared flags to each that works on one file.
struct Command {
    std::string name;
    std::string summary;
    std::string details;  ///< The end of its help: defaults and examples.
    std::vector<Option> options;
    std::function<Status()> run;
    std::string input = "The file to read; its content tells the format";
    std::string statuses =
        "  0  written, closed, valid and within tolerance (check: no fault)\n"
        "  1  written, but faults remain, each named (check: faults found)\n"
        "  2  nothing written; one line names the cause";
};

Command convertCommand(Arguments& arguments);
Command repairCommand(Arguments& arguments);
Command beautifyCommand(Arguments& arguments);
Command checkCommand(Arguments& arguments);

/// \param tasks what it can do with each file; the first is the default.
Command batchCommand(Arguments& arguments, const std::vector<Command>& tasks);

/// All the subcommands, bound to `arguments`.
std::vector<Command> commands(Arguments& arguments);

/// `--step-schema`, for each subcommand that writes a model.
Option stepSchemaOption(Arguments& arguments);

/// `options` and the flags of the repair stage, for each subcommand that has one.
std::vector<Option> withRepairOptions(std::vector<Option> options, Arguments& arguments);

/// `options` and the flags of beautify, for each subcommand that runs it.
std::vector<Option> withBeautifyOptions(std::vector<Option> options, Arguments& arguments);

/// `--max-deviation`, for each subcommand that writes a model.
Option maxDeviationOption(Arguments& arguments);

/// `--session`, for each subcommand that takes decisions.
Option sessionOption(Arguments& arguments);

/// `--time-limit`, for each subcommand that writes a model.
Option timeLimitOption(Arguments& arguments);

/// \throws std::invalid_argument for a number that its flag has taken and the job cannot.
void checkRanges(const Arguments& arguments);

/// Runs the job behind a progress bar and presents its result.
Status runAndPresent(const Arguments& arguments);

/// The summary, the faults alone or the JSON, as the flags ask.
std::string printoutOf(const JobResult& result, const Arguments& arguments);

/// Prints the warnings and the printout.
Status present(const JobResult& result, const Arguments& arguments);

}  // namespace brepair::cli
