#pragma once

#include "occt_ext/job/job.h"

namespace brepair {

/// The result as JSON text, which is what `--json` prints and `--report` writes.
std::string reportOf(const JobResult& result);

}  // namespace brepair
