#include "occt_ext/exchange/codecs.h"

#include <dlfcn.h>
#include <fmt/format.h>

namespace brepair {
namespace {

void* openModule(std::string_view name) {
    Dl_info self{};
    if (dladdr(reinterpret_cast<void*>(&formats), &self) == 0)
        throw std::runtime_error("cannot find the folder of brepair's libraries");
    const auto path =
        std::filesystem::path(self.dli_fname).replace_filename(fmt::format("libbrepair_codec_{}.so", name));
    return dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
}

}  // namespace

const Codec& codec(std::string_view name) {
    void* module = openModule(name);
    void* symbol = module ? dlsym(module, "brepairCodec") : nullptr;
    if (!symbol)
        throw std::runtime_error(
            fmt::format("{}; install {}", dlerror(), name == "vtk" ? "the package brepair-vtk" : "brepair again"));
    return *static_cast<const Codec*>(symbol);
}

void preloadTranslator(const Format& format) {
    if (format.name == "STEP") openModule("step");
    if (format.name == "IGES") openModule("iges");
}

}  // namespace brepair
