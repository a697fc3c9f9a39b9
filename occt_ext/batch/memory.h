#pragma once

#include <filesystem>

namespace brepair::batch {

/// The memory that this process and its children may hold, in MiB: that of the machine, or the least limit of a control
/// group that it is in, as under Slurm or in a container.
/// \param root where to find `proc` and `sys`.
double usableMegabytes(const std::filesystem::path& root = "/");

}  // namespace brepair::batch
