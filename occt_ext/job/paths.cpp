#include "occt_ext/job/paths.h"

#include <fmt/format.h>

#include "occt_ext/exchange/exchange.h"

namespace brepair {
namespace {

void checkWritable(const std::filesystem::path& path, const Job& job) {
    if (isSameFile(path, job.input))
        throw OutputError(
            fmt::format("{}: is the input, which is never overwritten; name another file", path.string()));
    if (!job.session.empty() && isSameFile(path, job.session))
        throw OutputError(fmt::format("{}: is the session being replayed; name another file", path.string()));
    const PendingFile trial(path);
}

}  // namespace

void checkReportPath(const Job& job) {
    if (job.report.empty()) return;
    checkWritable(job.report, job);
    if (!job.output.empty() && isSameFile(job.report, job.output))
        throw OutputError(fmt::format("{}: cannot be both the output and the report", job.report.string()));
}

void checkPaths(const Job& job) {
    const Format& format = outputFormat(job.output);
    if (!format.fields && (format.holds == Format::Holds::Mesh) != (job.pipeline.goal == Goal::Mesh))
        throw OutputError(fmt::format(
            "{}: {} cannot hold {}", job.output.string(), format.name,
            job.pipeline.goal == Goal::Mesh ? "a mesh" : "a solid with true faces; name a STEP, IGES or BREP file"));
    checkWritable(job.output, job);
    checkReportPath(job);
}

}  // namespace brepair
