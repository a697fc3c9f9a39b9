#include "occt_ext/cli/commands.h"
#include "occt_ext/exchange/exchange.h"

namespace brepair::cli {

Command repairCommand(Arguments& arguments) {
    Job& job = arguments.job;
    return {"repair", "Close the cracks and holes of a mesh or of loose faces and orient them, keeping their shapes",
            "Examples:\n"
            "  brepair repair scan.stl -o sound.stl\n"
            "  brepair repair loose.igs -o sound.step\n"
            "  brepair repair scan.stl -o sound.step --tolerance 0.05   one planar face for each flat\n"
            "  brepair repair scan.stl -o sound.stl --report scan.json  lists each decision and its alternatives\n"
            "  brepair repair scan.stl -o sound.stl --session mine.json overrules some of them",
            withRepairOptions(
                {{"-o,--output", "The file to write: .stl, .obj, .off, .ply, .3mf, .glb, .vtp, .step, .iges or .brep",
                  &job.output},
                 stepSchemaOption(arguments)},
                arguments),
            [&] {
                if (job.output.empty())
                    throw std::invalid_argument("name the file to write with -o; see `brepair repair --help`");
                job.pipeline.goal =
                    outputFormat(job.output).holds == Format::Holds::Mesh ? Goal::Mesh : Goal::PlanarSolid;
                return runAndPresent(arguments);
            }};
}

}  // namespace brepair::cli
