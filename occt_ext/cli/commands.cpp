#include "occt_ext/cli/commands.h"

#include <fmt/format.h>
#include <unistd.h>

#include "occt_ext/cli/progress_bar.h"
#include "occt_ext/cli/summary.h"
#include "occt_ext/job/report.h"

namespace brepair::cli {

std::vector<Command> commands(Arguments& arguments) {
    return {
        convertCommand(arguments),
        repairCommand(arguments),
        beautifyCommand(arguments),
        checkCommand(arguments),
    };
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

Option sessionOption(Arguments& arguments) {
    return {"--session", "Replay the options and overrides saved in this file; flags overrule its options",
            &arguments.session};
}

Option timeLimitOption(Arguments& arguments) {
    return {"--time-limit", "After so many seconds, write the best sound result so far (default: 0, no limit)",
            &arguments.job.timeLimit};
}

Status runAndPresent(const Arguments& arguments) {
    if (arguments.job.pipeline.regularity > 1) throw std::invalid_argument("--regularity takes a number from 0 to 1");
    Handle(ProgressBar) bar = !arguments.quiet && isatty(STDERR_FILENO) != 0 ? new ProgressBar : nullptr;
    const JobResult result = runJob(arguments.job, Message_ProgressIndicator::Start(bar));
    bar.Nullify();
    return present(result, arguments);
}

Status present(const JobResult& result, const Arguments& arguments) {
    for (const std::string& warning : result.warnings) fmt::print(stderr, "brepair: warning: {}\n", printable(warning));
    if (arguments.json) {
        fmt::print("{}", reportOf(result));
    } else if (!arguments.quiet) {
        fmt::print("{}", summaryOf(result));
    } else {
        fmt::print("{}", listOf(result.findings.faults));
    }
    return result.sound() ? Status::Sound : Status::FaultsRemain;
}

}  // namespace brepair::cli
