#include "core/decisions/instructions.h"
#include "occt_ext/cli/commands.h"

namespace brepair::cli {

Command convertCommand(Arguments& arguments) {
    Job& job = arguments.job;
    return {
        "convert", "Turn a mesh or loose faces into a solid with true planes, cylinders, cones, spheres and tori",
        "Examples:\n"
        "  brepair convert bracket.stl                   writes bracket.step beside it\n"
        "  brepair convert bracket.stl -o bracket.igs\n"
        "  brepair convert bracket.stl --units in --step-schema ap242 --report bracket.json",
        withRepairOptions(
            withBeautifyOptions(
                {{"-o,--output",
                  "The file to write: .step, .iges, .brep, or .vtp with fields (default: the input's name with .step)",
                  &job.output},
                 stepSchemaOption(arguments),
                 {"--beautify,!--no-beautify",
                  "Make the design's regularities exact (default), or keep the surfaces as fitted",
                  &job.pipeline.beautify},
                 {"--plain-threads", "Put a plain cylinder in the place of each thread", &arguments.plainThreads}},
                arguments),
            arguments),
        [&] {
            if (job.output.empty()) job.output = std::filesystem::path(job.input).replace_extension(".step");
            job.pipeline.goal = Goal::AnalyticSolid;
            if (arguments.plainThreads) instruct(job.overrides, {Action::Fill});
            return runAndPresent(arguments);
        }};
}

}  // namespace brepair::cli
