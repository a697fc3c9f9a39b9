#include <fmt/format.h>
#include <tbb/info.h>

#include <algorithm>
#include <csignal>
#include <map>
#include <memory>

#include "occt_ext/batch/batch.h"
#include "occt_ext/batch/memory.h"
#include "occt_ext/batch/table.h"
#include "occt_ext/cli/commands.h"
#include "occt_ext/cli/summary.h"
#include "occt_ext/exchange/exchange.h"
#include "occt_ext/exchange/text.h"
#include "version.h"

namespace brepair::cli {
namespace {

namespace fs = std::filesystem;

/// What the command line asks of a batch.
struct Request {
    batch::Batch batch{.jobs = 0};
    std::string task = "convert";
    std::string extension;
    std::map<std::string, std::string> forwarded;  ///< The value of each flag for the task.
    std::vector<Command> tasks;
};

volatile std::sig_atomic_t interruption = 0;

/// Puts off the signals that end the process until the summary has been written.
void deferSignals() {
    for (const int number : {SIGINT, SIGTERM, SIGHUP})
        if (std::signal(number, [](int caught) { interruption = caught; }) == SIG_IGN) std::signal(number, SIG_IGN);
    // While it is ignored, as a parent may have left it, no process has an exit status.
    std::signal(SIGCHLD, SIG_DFL);
}

std::vector<std::string> argumentsOf(const Request& request) {
    const Command& task = *std::ranges::find(request.tasks, request.task, &Command::name);
    std::vector<std::string> words{task.name};
    for (const auto& [flag, word] : request.forwarded) {
        if (std::ranges::count(task.options, flag, &Option::name) == 0)
            throw std::invalid_argument(fmt::format("{} is no flag of {}", flag, task.name));
        words.push_back(fmt::format("{}={}", flag, word));
    }
    return words;
}

batch::ExtensionChoice extensionChoiceOf(const Request& request) {
    if (!request.extension.empty()) {
        if (request.task == "check") throw std::invalid_argument("check writes no model, so it takes no --format");
        if (request.task != "repair" && outputFormat("part" + request.extension).holds == Format::Holds::Mesh &&
            !outputFormat("part" + request.extension).fields)
            throw std::invalid_argument(
                fmt::format("{} makes solids, which a {} file cannot hold", request.task, request.extension));
    }
    return [&request](const fs::path& input) -> std::string {
        if (!request.extension.empty() || request.task == "check") return request.extension;
        if (request.task != "repair") return ".step";
        const Format* own = formatNamedBy(input);
        if (own != nullptr && own->write != nullptr) return input.extension().string();
        return own != nullptr && own->holds == Format::Holds::Faces ? ".step" : ".stl";
    };
}

batch::Batch batchOf(const Request& request, const Arguments& arguments) {
    batch::Batch batch = request.batch;
    if (batch.folder.empty())
        throw std::invalid_argument("name the folder to write to with -o; see `brepair batch --help`");
    checkRanges(arguments);
    batch.program = fs::read_symlink("/proc/self/exe");
    batch.arguments = argumentsOf(request);
    batch.version = version;
    const int cores = tbb::info::default_concurrency();
    if (batch.jobs == 0) batch.jobs = cores;
    batch.threads = arguments.threads > 0 ? arguments.threads : std::max(1, cores / batch.jobs);
    if (batch.limits.megabytes == 0) batch.limits.megabytes = batch::usableMegabytes() / std::min(batch.jobs, cores);
    return batch;
}

std::string lineOf(const batch::Row& row) {
    return printable(
        fmt::format("{}: {}{}{}", row.input, nameOf(row.state), row.message.empty() ? "" : ": ", row.message));
}

std::string totalsOf(const batch::BatchResult& result, const fs::path& folder) {
    std::vector<std::string> counts;
    for (size_t state = 0; state < batch::stateNames.size(); ++state)
        if (const auto count = std::ranges::count(result.rows, batch::State(state), &batch::Row::state); count > 0)
            counts.push_back(fmt::format("{} {}", count, batch::stateNames[state]));
    return fmt::format("{}: {}{}\n", printable(folder / batch::csvName),
                       counts.empty() ? "this shard has no file" : fmt::format("{}", fmt::join(counts, ", ")),
                       result.resumed > 0 ? fmt::format(" ({} from an earlier run)", result.resumed) : "");
}

Status run(const Request& request, const Arguments& arguments) {
    const batch::Batch batch = batchOf(request, arguments);
    const batch::Plan plan = batch::planOf(arguments.job.input, batch.folder, extensionChoiceOf(request));
    auto warn = [](const std::string& warning) { fmt::print(stderr, "brepair: warning: {}\n", printable(warning)); };
    std::ranges::for_each(plan.warnings, warn);
    auto show = [&](const batch::Row& row, int count, int total) {
        if (!arguments.quiet) fmt::print(stderr, "[{}/{}] {}\n", count, total, lineOf(row));
    };
    deferSignals();
    const batch::BatchResult result = runBatch(plan, batch, {show, warn, [] { return interruption != 0; }});

    if (arguments.json) {
        fmt::print("{}", jsonOf(result.rows));
    } else {
        for (const batch::Row& row : result.rows)
            if (row.state != batch::State::Sound && row.state != batch::State::Pending) fmt::print("{}\n", lineOf(row));
        if (!arguments.quiet) fmt::print("{}", totalsOf(result, batch.folder));
    }
    if (interruption != 0) {
        std::fflush(stdout);
        std::signal(interruption, SIG_DFL);
        std::raise(interruption);
    }
    const auto sound = std::ranges::count(result.rows, batch::State::Sound, &batch::Row::state);
    return size_t(sound) == result.rows.size() ? Status::Sound : Status::FaultsRemain;
}

Option limitOption(const char* flag, std::string help, const char* unit, double& limit) {
    return {flag, std::move(help), unit, [flag, &limit](const std::string& word) {
                limit = parseNumber(word).value_or(0);
                if (limit <= 0) refuse(flag, "a number above 0", word);
            }};
}

Option shardOption(batch::Shard& shard) {
    return {"--shard", "Do only every Nth file, beginning with the Ith; I counts from 1", "I/N",
            [&shard](const std::string& word) {
                const size_t slash = std::min(word.find('/'), word.size());
                shard = {countIn(word.substr(0, slash)), countIn(word.substr(std::min(slash + 1, word.size())))};
                if (shard.index == 0 || shard.index > shard.count) refuse("--shard", "I/N with I from 1 to N", word);
            }};
}

Option formatOption(std::string& extension) {
    std::vector<std::string> choices;
    for (const Format& format : formats())
        for (const std::string_view own : format.extensions)
            if (format.write != nullptr) choices.emplace_back(own.substr(1));
    return choiceOption("--format", "The extension of the outputs (default: step; for repair, that of each input)",
                        "EXTENSION", choices,
                        [&extension, choices](size_t index) { extension = '.' + choices[index]; });
}

/// The flags of `convert` that can mean the same for every file. Each is checked here, and passed on as it was given.
void addForwarded(Request& request, std::vector<Option>& options) {
    for (Option option : request.tasks.front().options) {
        if (option.value == "FILE" || std::ranges::count(options, option.name(), &Option::name) > 0) continue;
        option.take = [&request, flag = option.name(), check = option.take](const std::string& word) {
            check(word);
            request.forwarded[flag] = word;
        };
        options.push_back(std::move(option));
    }
}

}  // namespace

Command batchCommand(Arguments& arguments, const std::vector<Command>& tasks) {
    const auto request = std::make_shared<Request>(Request{.tasks = tasks});
    batch::Batch& batch = request->batch;
    std::vector<std::string> names;
    std::ranges::transform(tasks, std::back_inserter(names), &Command::name);
    Option folder("-o,--output", "The folder for the outputs, their reports and the summary", &batch.folder);
    folder.value = "DIR";
    std::vector<Option> options{
        folder,
        choiceOption("--task", "What to do with each file: convert (default), repair, beautify or check", "TASK", names,
                     [&task = request->task, names](size_t index) { task = names[index]; }),
        formatOption(request->extension),
        {"-j,--jobs", "Work on this many files at once (default: one for each core)", &batch.jobs},
        {"--threads", "Use at most this many threads on each (default: its share of the cores)", &arguments.threads},
        limitOption("--timeout", fmt::format("Stop a file after this long (default: {:g})", batch.limits.seconds),
                    "SECONDS", batch.limits.seconds),
        limitOption("--memory", "Stop a file that holds more (default: its share of the memory that brepair may use)",
                    "MIB", batch.limits.megabytes),
        shardOption(batch.shard),
        {"--retry", "Try again the files that gave no result in an earlier run", &batch.retry},
        {"--json", "Print the summary as JSON", &arguments.json},
        {"-q,--quiet", "Print only the files that are not sound, and errors", &arguments.quiet}};
    addForwarded(*request, options);
    return {.name = "batch",
            .summary = "Work through a folder or a list of files, each in a process of its own",
            .details =
                "Examples:\n"
                "  brepair batch parts -o solids                 run it again to resume\n"
                "  brepair batch list.txt -o sound --task repair --timeout 60\n"
                "  parallel brepair batch parts -o solids --jobs 1 --shard {}/4 ::: 1 2 3 4",
            .options = std::move(options),
            .run = [request, &arguments] { return run(*request, arguments); },
            .input = "A folder, searched with its sub-folders, or a text file with one path on each line",
            .statuses =
                "  0  every file is sound\n"
                "  1  some file is not; the summary says why\n"
                "  2  the batch could not run; one line names the cause"};
}

}  // namespace brepair::cli
