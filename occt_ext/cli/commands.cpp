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
        checkCommand(arguments),
    };
}

Option stepSchemaOption(Arguments& arguments) {
    return {"--step-schema", "The schema of a STEP output: ap214 (default), ap242 or ap203", &arguments.job.stepSchema};
}

Status runAndPresent(const Arguments& arguments) {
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
