// Writes the parts that tests/benchmarks/race times: model_specimens FILE...
// The name of each file says which: holes-1000.stl is the plate with 1,000 holes.

#include <Standard_Failure.hxx>

#include <cstdio>
#include <map>

#include "occt_ext/exchange/exchange.h"
#include "tests/benchmarks/specimens.h"
#include "tests/core/heal/damage.h"
#include "tests/support/parts.h"
#include "tests/support/stl_text.h"

namespace brepair::test {
namespace {

void write(const std::filesystem::path& path) {
    const std::map<std::string, Mesh (*)(int)> meshes = {
        {"holes", plateWithHoles},
        {"bosses", plateWithBosses},
        {"cracked", [](int size) { return cracked(plateWithBosses(size)); }},
        {"shuffled", [](int size) { return shuffled(cracked(plateWithBosses(size)), 1); }},
        {"loose", looseTriangles},
        {"rim", cupWithRim},
        {"housing", [](int size) { return tessellate(housing(size)); }}};
    const std::string name = path.stem();
    const std::string kind = name.substr(0, name.find('-'));
    if (kind == name || (kind != "gaps" && !meshes.contains(kind)))
        throw std::runtime_error(path.string() + ": names no specimen");
    const int size = std::stoi(name.substr(kind.size() + 1));
    if (kind == "gaps") return writeModel(compound(jostled(looseFacesOf(housing(size)), 0.01, 1)), path);
    writeText(binaryStl(meshes.at(kind)(size)), path);
}

}  // namespace
}  // namespace brepair::test

int main(int argc, char** argv) {
    try {
        for (int i = 1; i < argc; ++i) brepair::test::write(argv[i]);
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "model_specimens: %s\n", error.what());
    } catch (const Standard_Failure& failure) {
        std::fprintf(stderr, "model_specimens: %s\n", failure.GetMessageString());
    }
    return 1;
}
