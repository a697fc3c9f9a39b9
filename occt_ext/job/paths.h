#pragma once

#include "occt_ext/job/job.h"

// Refusing, before any work is done, a file that cannot or must not be written. Each throws OutputError.
namespace brepair {

void checkReportPath(const Job& job);

/// The output and the report.
void checkPaths(const Job& job);

}  // namespace brepair
