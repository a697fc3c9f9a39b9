#include "occt_ext/cli/parse.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/format.h>

#include "version.h"

namespace brepair::cli {
namespace {

/// Values are converted by the option rather than by CLI11, whose messages speak of C++ types and whose numbers admit
/// NaN.
void add(CLI::App& app, const Option& option) {
    if (option.value.empty()) {
        app.add_flag_function(
               option.names, [option](int64_t count) { option.take(count > 0 ? "true" : "false"); }, option.help)
            ->take_last();
        return;
    }
    auto take = [option](const std::string& word) {
        try {
            option.take(word);
        } catch (const std::invalid_argument& error) {
            throw CLI::ValidationError(error.what());
        }
    };
    app.add_option_function<std::string>(option.names, take, option.help)->type_name(option.value);
}

}  // namespace

const Command* parse(int argc, const char* const* argv, const std::vector<Command>& commands, Arguments& arguments) {
    CLI::App app(purpose, "brepair");
    app.set_version_flag("--version", fmt::format("brepair {}", version));
    app.footer(
        fmt::format("`brepair SUBCOMMAND --help` lists the flags of each.\n\nExit status:\n{}", Command().statuses));
    app.require_subcommand(0, 1);
    std::vector<std::string_view> names;
    for (const Command& command : commands) {
        names.emplace_back(command.name);
        CLI::App& sub = *app.add_subcommand(command.name, command.summary);
        sub.footer(fmt::format("{}\n\nExit status:\n{}", command.details, command.statuses));
        add(sub, {"input", command.input, &arguments.job.input});
        sub.get_option("input")->required();
        for (const Option& option : command.options) add(sub, option);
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
