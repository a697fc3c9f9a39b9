#pragma once

#include "occt_ext/job/job.h"

namespace brepair::cli {

/// The result as a person reads it, faults included.
std::string summaryOf(const JobResult& result);

/// One line for each fault, with its place. Of a kind that has many, only the largest are listed.
std::string listOf(const std::vector<Fault>& faults);

/// `text` with '?' for each control character, so that a file's name cannot break a line or steer the terminal.
std::string printable(std::string text);

}  // namespace brepair::cli
