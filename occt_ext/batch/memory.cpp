#include "occt_ext/batch/memory.h"

#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <string>

namespace brepair::batch {

double usableMegabytes(const std::filesystem::path& root) {
    double bytes = double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGESIZE));
    std::ifstream groups(root / "proc/self/cgroup");
    // Each line is number:controllers:path. The second version of control groups names no controllers.
    for (std::string number, controllers, path;
         std::getline(groups, number, ':') && std::getline(groups, controllers, ':') && std::getline(groups, path);) {
        if (!controllers.empty() && controllers != "memory") continue;
        std::filesystem::path folder = root / "sys/fs/cgroup" / controllers;
        auto heed = [&] {
            std::ifstream file(folder / (controllers.empty() ? "memory.max" : "memory.limit_in_bytes"));
            if (double limit = 0; file >> limit && limit > 0) bytes = std::min(bytes, limit);
        };
        heed();
        for (const std::filesystem::path& name : std::filesystem::path(path).relative_path()) {
            folder /= name;
            heed();
        }
    }
    return bytes / (1 << 20);
}

}  // namespace brepair::batch
