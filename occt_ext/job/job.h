#pragma once

#include <filesystem>

#include "core/pipeline/pipeline.h"
#include "occt_ext/exchange/model.h"
#include "occt_ext/job/findings.h"

namespace brepair {

/// Work on one file, as the command and the viewer ask for it.
struct Job {
    std::filesystem::path input;
    std::filesystem::path output;  ///< Its extension picks the format.
    std::filesystem::path report;  ///< Where to write the result as JSON; nowhere if empty.
    ReadOptions read;
    StepSchema stepSchema = StepSchema::AP214;
    PipelineOptions pipeline;
    Overrides overrides;
    std::filesystem::path session;  ///< The file that the options and overrides came from, if any.
    std::string inputHash;          ///< Of the input that the overrides were made for; empty if unknown.
    /// The seconds after which `runJob` stops improving the result, and writes the best that it has; 0 for no limit.
    double timeLimit = 0;

    TimeLimit limitFrom(Clock::time_point start) const {
        return timeLimit > 0 ? TimeLimit{start, timeLimit} : TimeLimit();
    }
};

struct JobResult {
    std::filesystem::path input;
    std::filesystem::path output;  ///< Empty after `checkFile`, as are `outcome` and `facetedShare`.
    Model model;                   ///< The input as it was read.
    Outcome outcome;
    /// The share of the area that fits no surface and stays as facets, from 0 to 1; empty if none was looked for.
    std::optional<double> facetedShare;
    /// Of the output as it was read back, with the faults that the pipeline left; of the input after `checkFile`.
    Findings findings;
    std::vector<std::string> warnings;
    double seconds = 0;
    bool timeLimited = false;  ///< The result is plainer for want of time; a warning says how.

    bool sound() const { return findings.faults.empty(); }
};

/// Reads the input, runs the pipeline, writes the output, reads it back and audits it. A result with faults is written
/// too. If this throws, the output and the report are as they were.
/// \throws InputError, OutputError, Cancelled
JobResult runJob(const Job& job, const Message_ProgressRange& progress = {});

/// Likewise for an input that has been read already, or is no longer on the disk.
JobResult runJob(const Job& job, Model model, const Message_ProgressRange& progress = {},
                 Clock::time_point start = Clock::now());

/// Has a pipeline drive a job, with errors that name its input.
/// \throws InputError, Cancelled, and whatever `judge` does.
Outcome drive(Pipeline& pipeline, const Job& job, const Judge& judge, Clock::time_point start,
              const Message_ProgressRange& progress);

/// The second half of `runJob`, for a caller that keeps its own pipeline: `outcome` is what that gave for `model`, and
/// `repaired` the mesh of its repair stage, which the deviation is measured from.
/// \throws OutputError, Cancelled
JobResult exportOutcome(const Job& job, Model model, Outcome outcome, const TopoDS_Shape& repaired,
                        const Message_ProgressRange& progress = {});

/// What `exportOutcome` would find if the file held the outcome's shape exactly.
/// \throws Cancelled
Findings inspectOutcome(const Outcome& outcome, const TopoDS_Shape& repaired,
                        const Message_ProgressRange& progress = {});

/// Reads the input and audits it. Writes nothing but the report.
/// \throws InputError, OutputError
JobResult checkFile(const Job& job);

}  // namespace brepair
