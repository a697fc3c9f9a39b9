#include "occt_ext/cli/parse.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/format.h>

#include "occt_ext/exchange/read_flags.h"
#include "occt_ext/exchange/text.h"
#include "version.h"

namespace brepair::cli {
namespace {

constexpr const char* statuses =
    "Exit status:\n"
    "  0  written, closed, valid and within tolerance (check: no fault)\n"
    "  1  written, but faults remain, each named (check: faults found)\n"
    "  2  nothing written; one line names the cause";

/// Values are converted here rather than by CLI11, whose messages speak of C++ types and whose numbers admit NaN.
template <class Take>
CLI::Option* addValue(CLI::App& app, const std::string& names, const char* type, const std::string& help, Take take) {
    return app.add_option_function<std::string>(names, take, help)->type_name(type);
}

[[noreturn]] void refuse(std::string_view flag, std::string_view expected, std::string_view word) {
    throw CLI::ValidationError(fmt::format("{} takes {}, not '{}'", flag, expected, word));
}

template <class Value>
Value choose(std::string_view flag, const std::string& word,
             const std::vector<std::pair<std::string_view, Value>>& choices) {
    std::vector<std::string_view> names;
    for (const auto& [name, value] : choices) {
        if (isKeyword(word, name)) return value;
        names.push_back(name);
    }
    refuse(flag, fmt::format("one of {}", fmt::join(names, ", ")), word);
}

void add(CLI::App& app, const Option& option, bool* target) { app.add_flag(option.names, *target, option.help); }

void add(CLI::App& app, const Option& option, double* target) {
    addValue(app, option.names, "NUMBER", option.help, [target, flag = option.names](const std::string& word) {
        *target = parseNumber(word).value_or(-1);
        if (*target < 0) refuse(flag, "a number of 0 or more", word);
    });
}

void add(CLI::App& app, const Option& option, std::filesystem::path* target) {
    addValue(app, option.names, "FILE", option.help, [target, flag = option.names](const std::string& word) {
        if (word.empty()) refuse(flag, "the name of a file", word);
        *target = word;
    });
}

void add(CLI::App& app, const Option& option, StepSchema* target) {
    addValue(app, option.names, "SCHEMA", option.help, [target, flag = option.names](const std::string& word) {
        using enum StepSchema;
        *target = choose<StepSchema>(flag, word, {{"ap214", AP214}, {"ap242", AP242}, {"ap203", AP203}});
    });
}

void add(CLI::App& app, const Option& option, std::vector<int>* target) {
    addValue(app, option.names, "N,N,...", option.help, [target, flag = option.names](const std::string& list) {
        target->clear();
        for (size_t start = 0; start <= list.size();) {
            const size_t comma = std::min(list.find(',', start), list.size());
            const double number = parseNumber(list.substr(start, comma - start)).value_or(0);
            if (number < 1 || number > std::numeric_limits<int>::max() || number != std::floor(number))
                refuse(flag, "whole numbers from 1, with commas between", list);
            target->push_back(int(number) - 1);
            start = comma + 1;
        }
    });
}

void addSharedFlags(CLI::App& app, Arguments& arguments) {
    Job& job = arguments.job;
    addValue(app, "--tolerance", "MM", "The widest gap, and the furthest a vertex may move (default: estimated)",
             [&](const std::string& word) {
                 job.pipeline.repair.tolerance = parseNumber(word);
                 if (job.pipeline.repair.tolerance.value_or(0) <= 0) refuse("--tolerance", "a length above 0", word);
             });
    for (const ReadFlag& flag : readFlags()) {
        const std::string name = fmt::format("--{}", flag.name);
        addValue(app, name, flag.valueName, flag.help, [&job, &flag, name](const std::string& word) {
            if (!flag.apply(word, job.read)) refuse(name, flag.takes, word);
        });
    }
    add(app, {"--report", "Write the result to this file as JSON"}, &job.report);
    add(app, {"--json", "Print the result as JSON instead of the summary"}, &arguments.json);
    addValue(app, "--threads", "N", "Use at most this many threads (default: one for each core)",
             [&](const std::string& word) {
                 const double count = parseNumber(word).value_or(0);
                 if (count < 1 || count != std::floor(count)) refuse("--threads", "a whole number above 0", word);
                 arguments.threads = int(std::min<double>(count, std::numeric_limits<int>::max()));
             });
    add(app, {"-q,--quiet", "Print only faults, warnings and errors"}, &arguments.quiet);
}

}  // namespace

const Command* parse(int argc, const char* const* argv, const std::vector<Command>& commands, Arguments& arguments) {
    CLI::App app("brepair turns broken or faceted CAD data into the solid its designer meant.", "brepair");
    app.set_version_flag("--version", fmt::format("brepair {}", version));
    app.footer(fmt::format("`brepair SUBCOMMAND --help` lists the flags of each.\n\n{}", statuses));
    app.require_subcommand(0, 1);
    std::vector<std::string_view> names;
    for (const Command& command : commands) {
        names.emplace_back(command.name);
        CLI::App& sub = *app.add_subcommand(command.name, command.summary);
        sub.footer(fmt::format("{}\n\n{}", command.details, statuses));
        add(sub, {"input", "The file to read; its content tells the format"}, &arguments.job.input);
        sub.get_option("input")->required();
        for (const Option& option : command.options)
            std::visit([&](auto* target) { add(sub, option, target); }, option.target);
        addSharedFlags(sub, arguments);
    }

    try {
        app.parse(argc, argv);
    } catch (const CLI::Success& request) {
        app.exit(request);
        return nullptr;
    } catch (const CLI::ParseError& error) {
        if (const auto chosen = app.get_subcommands(); !chosen.empty())
            throw std::invalid_argument(
                fmt::format("{}; see `brepair {} --help`", error.what(), chosen[0]->get_name()));
    }
    for (const Command& command : commands)
        if (app.got_subcommand(command.name)) return &command;
    throw std::invalid_argument(
        fmt::format("begin with a subcommand ({}); see `brepair --help`", fmt::join(names, ", ")));
}

}  // namespace brepair::cli
