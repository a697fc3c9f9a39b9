#include "brepair/import.h"

#include <OSD_Environment.hxx>
#include <ShapeProcess_Context.hxx>
#include <ShapeProcess_OperLibrary.hxx>

#include <dlfcn.h>
#include <fmt/format.h>

#include <filesystem>

#include "occt_ext/shape_process/operators.h"
#include "occt_ext/shape_process/part_healer.h"
#include "occt_ext/shape_process/readers.h"

namespace brepair::v0 {
namespace {

/// OCCT finds a resource file only through the environment. \returns its folder.
std::string locateResources() {
    OSD_Environment variable(fmt::format("CSF_{}Defaults", importing::resourceName).c_str());
    if (variable.Value().IsEmpty()) {
        Dl_info self{};
        if (dladdr(reinterpret_cast<void*>(&locateResources), &self) == 0)
            throw std::runtime_error("cannot find the folder of brepair's libraries");
        const auto folder = std::filesystem::canonical(self.dli_fname).parent_path() / BREPAIR_RESOURCES;
        variable.SetValue(folder.lexically_normal().c_str());
        variable.Build();
    }
    return variable.Value().ToCString();
}

}  // namespace

void registerOperators() {
    ShapeProcess_OperLibrary::Init();
    importing::registerOperators();
}

void healOnImport(const std::string& sequence) {
    const std::string folder = locateResources();
    if (!ShapeProcess_Context(importing::resourceName).IsParamSet((sequence + ".exec.op").c_str()))
        throw std::runtime_error(
            fmt::format("{}/{}: defines no sequence '{}'", folder, importing::resourceName, sequence));
    registerOperators();
    importing::setReaderSequence(sequence);
}

void stopHealingOnImport() { importing::setReaderSequence({}); }

}  // namespace brepair::v0
