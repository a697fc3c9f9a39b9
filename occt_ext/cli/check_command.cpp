#include "occt_ext/cli/commands.h"

namespace brepair::cli {

Command checkCommand(Arguments& arguments) {
    return {"check",
            "Say what is wrong with a mesh or a solid, and where",
            "Examples:\n"
            "  brepair check bracket.stl\n"
            "  brepair check bracket.step --tolerance 0.01   a gap hidden in a wider tolerance is a fault too",
            {},
            [&] { return present(checkFile(arguments.job), arguments); }};
}

}  // namespace brepair::cli
