#pragma once

#include "occt_ext/job/deadline.h"
#include "occt_ext/job/job.h"

namespace brepair {

/// The runs of the pipeline for one job: the first, and more cautious ones while the audit rejects what was written.
/// Under a time limit it works from the plainest result upwards, and gives the best that it has when the time is up.
/// Each function throws InputError, naming the input, or Cancelled.
class Attempts {
public:
    Attempts(const Job& job, const Model& model, Clock::time_point start);

    Outcome first(const Message_ProgressRange& progress);

    /// Another outcome to write in place of that of `result`; nothing if there is no better.
    std::optional<Outcome> next(const JobResult& result, const Message_ProgressRange& progress);

    /// What the deviation of the last outcome is measured from.
    const TopoDS_Shape& reference() const { return reference_; }

    /// How far the last outcome went.
    Goal goal() const { return goal_; }

    /// What the time limit has cost the last outcome; empty if nothing.
    const std::string& shortfall() const { return shortfall_; }

private:
    /// Empty if `seconds` from the start of the job pass first.
    std::optional<Outcome> runWithin(double seconds, const PipelineOptions& options,
                                     const Message_ProgressRange& progress);
    std::optional<Outcome> plainest(const Message_ProgressRange& progress);
    Outcome required(std::optional<Outcome> outcome) const;

    const Job& job_;
    const Model& model_;
    Clock::time_point start_;
    double limit_;
    double lastCall_;  ///< For work without which there is no result at all.
    Pipeline pipeline_;
    PipelineOptions options_;
    Goal goal_ = Goal::Mesh;
    TopoDS_Shape reference_;
    std::string shortfall_;
    int triesLeft_;
    bool hasPlainer_ = true;  ///< Whether there is a result that is quicker to get than the fitted surfaces.
};

}  // namespace brepair
