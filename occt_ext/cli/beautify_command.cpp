#include "occt_ext/cli/commands.h"

namespace brepair::cli {

Command beautifyCommand(Arguments& arguments) {
    Job& job = arguments.job;
    return {"beautify", "Make exact what a solid nearly is: square, coaxial, tangent, equal and round",
            "Examples:\n"
            "  brepair beautify scan.step -o exact.step\n"
            "  brepair beautify scan.step -o exact.step --tolerance 0.05 --align\n"
            "  brepair beautify scan.step -o exact.step --lock 1,4 --report exact.json",
            withBeautifyOptions({{"-o,--output", "The file to write: .step, .stp, .iges, .igs or .brep", &job.output},
                                 stepSchemaOption(arguments),
                                 sessionOption(arguments),
                                 timeLimitOption(arguments),
                                 maxDeviationOption(arguments),
                                 {"--lock", "Faces that must not move, numbered from 1 in the order of the input",
                                  &job.pipeline.lockedFaces}},
                                arguments),
            [&] {
                if (job.output.empty())
                    throw std::invalid_argument("name the file to write with -o; see `brepair beautify --help`");
                job.pipeline.goal = Goal::RegularSolid;
                return runAndPresent(arguments);
            }};
}

}  // namespace brepair::cli
