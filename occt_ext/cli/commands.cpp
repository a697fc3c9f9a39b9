#include "occt_ext/cli/commands.h"

#include <fmt/format.h>
#include <unistd.h>

#include "occt_ext/cli/progress_bar.h"
#include "occt_ext/cli/summary.h"
#include "occt_ext/exchange/read_flags.h"
#include "occt_ext/exchange/text.h"
#include "occt_ext/exchange/units.h"
#include "occt_ext/job/report.h"

namespace brepair::cli {
namespace {

Option optionOf(const ReadFlag& flag, ReadOptions& options) {
    const std::string name = fmt::format("--{}", flag.name);
    Option option(name, flag.help, flag.valueName, [&options, &flag, name](const std::string& word) {
        if (!flag.apply(word, options)) refuse(name, flag.takes, word);
    });
    if (flag.name == "units")
        for (const LengthUnit& unit : lengthUnits) option.choices.emplace_back(unit.symbol);
    return option;
}

Option lengthOption(const char* flag, const char* help, std::optional<double>& target) {
    return {flag, help, "MM", [flag, &target](const std::string& word) {
                target = parseNumber(word);
                if (target.value_or(0) <= 0) refuse(flag, "a length above 0", word);
            }};
}

void addSharedOptions(Arguments& arguments, std::vector<Option>& options) {
    Job& job = arguments.job;
    options.push_back(lengthOption("--tolerance",
                                   "The widest gap, and the furthest a vertex may move (default: estimated)",
                                   job.pipeline.repair.tolerance));
    for (const ReadFlag& flag : readFlags()) options.push_back(optionOf(flag, job.read));
    options.insert(options.end(),
                   {{"--report", "Write the result to this file as JSON", &job.report},
                    {"--json", "Print the result as JSON instead of the summary", &arguments.json},
                    {"--threads", "Use at most this many threads (default: one for each core)", &arguments.threads},
                    {"-q,--quiet", "Print only faults, warnings and errors", &arguments.quiet}});
}

}  // namespace

std::vector<Command> commands(Arguments& arguments) {
    std::vector<Command> all{
        convertCommand(arguments),
        repairCommand(arguments),
        beautifyCommand(arguments),
        checkCommand(arguments),
    };
    for (Command& command : all) addSharedOptions(arguments, command.options);
    all.push_back(batchCommand(arguments, all));
    return all;
}

Option stepSchemaOption(Arguments& arguments) {
    return {"--step-schema", "The schema of a STEP output: ap214 (default), ap242 or ap203", &arguments.job.stepSchema};
}

std::vector<Option> withRepairOptions(std::vector<Option> options, Arguments& arguments) {
    RepairOptions& repair = arguments.job.pipeline.repair;
    options.insert(
        options.end(),
        {sessionOption(arguments),
         timeLimitOption(arguments),
         maxDeviationOption(arguments),
         lengthOption("--max-gap",
                      "Close the wider gaps that a valid solid hides in its tolerances, or name their edges",
                      arguments.job.pipeline.maxGap),
         {"--unite,!--no-unite",
          "Also unite bodies that only touch, and different parts; or unite none (default: those that overlap)", "",
          [&repair](const std::string& word) { repair.unite = word == "true"; }},
         {"--fill-holes,!--no-fill-holes", "Fill the holes that stitching leaves (default), or leave them open",
          &repair.fillHoles},
         {"--area-weight", "How much a patch's area counts in filling a hole (default: 1)", &repair.areaWeight},
         {"--aspect-weight", "How much its long, thin triangles count (default: 0.001)", &repair.aspectWeight}});
    return options;
}

std::vector<Option> withBeautifyOptions(std::vector<Option> options, Arguments& arguments) {
    PipelineOptions& pipeline = arguments.job.pipeline;
    options.insert(options.end(),
                   {{"--regularity", "From 0, stay close to the input, to 1, be as regular as may be (default: 0.5)",
                     &pipeline.regularity},
                    {"--align,!--no-align", "Move the part onto its main axes, or leave it where it is (default)",
                     &pipeline.align}});
    return options;
}

Option maxDeviationOption(Arguments& arguments) {
    return lengthOption("--max-deviation", "The furthest that the result may lie from the input (default: no bound)",
                        arguments.job.pipeline.repair.maxDeviation);
}

Option sessionOption(Arguments& arguments) {
    return {"--session", "Replay the options and overrides saved in this file; flags overrule its options",
            &arguments.session};
}

Option timeLimitOption(Arguments& arguments) {
    return {"--time-limit", "After so many seconds, write the best sound result so far (default: 0, no limit)",
            &arguments.job.timeLimit};
}

void checkRanges(const Arguments& arguments) {
    if (arguments.job.pipeline.regularity > 1) throw std::invalid_argument("--regularity takes a number from 0 to 1");
}

Status runAndPresent(const Arguments& arguments) {
    checkRanges(arguments);
    Handle(ProgressBar) bar = !arguments.quiet && isatty(STDERR_FILENO) != 0 ? new ProgressBar : nullptr;
    const JobResult result = runJob(arguments.job, Message_ProgressIndicator::Start(bar));
    bar.Nullify();
    return present(result, arguments);
}

std::string printoutOf(const JobResult& result, const Arguments& arguments) {
    if (arguments.json) return reportOf(result);
    return arguments.quiet ? listOf(result.findings.faults) : summaryOf(result);
}

Status present(const JobResult& result, const Arguments& arguments) {
    for (const std::string& warning : result.warnings) fmt::print(stderr, "brepair: warning: {}\n", printable(warning));
    fmt::print("{}", printoutOf(result, arguments));
    return result.sound() ? Status::Sound : Status::FaultsRemain;
}

}  // namespace brepair::cli
