#pragma once

#include "occt_ext/batch/plan.h"
#include "occt_ext/batch/process.h"
#include "occt_ext/batch/row.h"

namespace brepair::batch {

/// The share of a batch that one run takes: every `count`th file, from the `index`th, counted from 1.
struct Shard {
    int index = 1;
    int count = 1;
};

/// The same job on many files.
struct Batch {
    std::filesystem::path folder;  ///< For the outputs, their reports and the summary.
    std::filesystem::path program;
    /// A file's command is the program, these, `--threads N --report REPORT -o OUTPUT` and the input.
    std::vector<std::string> arguments;
    std::string version;  ///< Of the program. The work of another version is done again.
    Limits limits;
    int jobs = 1;
    int threads = 1;  ///< For each job.
    Shard shard;
    bool retry = false;  ///< Whether to try again the files that failed or crashed in an earlier run.
};

/// What a batch tells its caller, and asks it, while it runs. Each may be empty.
struct Observer {
    /// A file has been done; it is the `count`th of the `total` that this run has to do.
    std::function<void(const Row& row, int count, int total)> finished;
    std::function<void(const std::string& warning)> warn;
    std::function<bool()> mustStop;
};

struct BatchResult {
    std::vector<Row> rows;  ///< Of this shard.
    int resumed = 0;        ///< How many of them an earlier run had done.
};

/// Runs a process for each file of the shard that has not been done with the same input and arguments. It then writes
/// the summary of the whole plan, the work of other shards included. When it must stop, it kills its processes, and
/// their files stay pending.
/// \throws OutputError if the folder or the summary cannot be written.
BatchResult runBatch(const Plan& plan, const Batch& batch, const Observer& observer = {});

}  // namespace brepair::batch
