#include "occt_ext/cli/summary.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <span>
#include <utility>

#include "occt_ext/job/names.h"

namespace brepair::cli {
namespace {

std::string counted(size_t count, std::string_view one, std::string_view many) {
    return fmt::format("{} {}", count, count == 1 ? one : many);
}

std::string describeFaces(const FaceCounts& faces) {
    std::vector<std::string> types;
    auto add = [&](int count, std::string_view one, std::string_view many) {
        if (count > 0) types.push_back(counted(count, one, many));
    };
    add(faces.planes, "plane", "planes");
    add(faces.cylinders, "cylinder", "cylinders");
    add(faces.cones, "cone", "cones");
    add(faces.spheres, "sphere", "spheres");
    add(faces.tori, "torus", "tori");
    add(faces.others, "free-form", "free-form");
    return fmt::format("{} ({})", faces.total(), fmt::join(types, ", "));
}

std::vector<std::string> describeRepairs(const std::vector<Decision>& decisions) {
    std::vector<std::string> lines;
    for (const Repairs& repairs : repairsOf(decisions))
        if (repairs.changed) lines.push_back(repairs.name);
    return lines;
}

std::vector<std::string> describeFeatures(const Outcome& outcome) {
    constexpr size_t mostShown = 8;
    const std::vector<FormFeatures> features = featuresOf(outcome);
    std::vector<std::string> lines;
    for (size_t i = 0; i < std::min(features.size(), mostShown); ++i) lines.push_back(features[i].name());
    if (features.size() > mostShown)
        lines.push_back(fmt::format("and {} more sorts; --json and --report list all", features.size() - mostShown));
    return lines;
}

/// How many regularities hold, and the most telling of them.
std::vector<std::string> describeRegularities(const std::vector<Decision>& decisions) {
    constexpr size_t mostShown = 5;
    std::vector<const Decision*> imposed;
    for (const Decision& decision : decisions)
        if (decision.id.kind == DecisionKind::Regularity && decision.chosen.action == Action::Impose)
            imposed.push_back(&decision);
    if (imposed.empty()) return {};
    std::vector<std::string> lines{counted(imposed.size(), "regularity", "regularities") + " exact"};
    if (imposed.size() > mostShown) lines.front() += "; --json and --report list all";
    // Dimensions say the most, and the more faces they bind the more.
    std::ranges::stable_sort(imposed, std::greater(), [](const Decision* d) {
        return std::pair(d->chosen.value.has_value(), d->place.lines.size());
    });
    for (size_t i = 0; i < std::min(imposed.size(), mostShown); ++i) lines.push_back(imposed[i]->reason);
    return lines;
}

std::string verdictOf(const JobResult& result) {
    if (!result.sound()) return counted(result.findings.faults.size(), "fault", "faults");
    return result.findings.deviation ? "closed, valid and within tolerance" : "closed and valid";
}

}  // namespace

std::string summaryOf(const JobResult& result) {
    const Findings& findings = result.findings;
    const Audit& audit = findings.audit;
    const bool written = !result.output.empty();
    std::string text = fmt::format("{}: {}\n", printable(written ? result.output : result.input), verdictOf(result));
    auto row = [&](std::string_view label, const auto& value) { text += fmt::format("  {:<12}{}\n", label, value); };

    row("bodies",
        fmt::format("{}{}", audit.bodies, audit.voids > 0 ? ", with " + counted(audit.voids, "void", "voids") : ""));
    auto isApart = [](const Decision& decision) {
        return decision.id.kind == DecisionKind::Union && decision.chosen.action == Action::Separate;
    };
    if (audit.bodies > 1 && std::ranges::any_of(result.outcome.decisions, isApart))
        row("", "some touch or overlap; --unite makes them one");
    if (!result.outcome.meshKind.empty()) row("mesh", result.outcome.meshKind);
    if (audit.triangles > 0) row("triangles", audit.triangles);
    if (audit.faces.total() > 0) row("faces", describeFaces(audit.faces));
    if (result.facetedShare && 2 * audit.faces.others > audit.faces.total())
        row("shape", audit.faces.others == audit.faces.total()
                         ? "organic, with no analytic face; splines follow the mesh"
                         : "mostly free-form; splines follow the mesh there");
    if (result.facetedShare) row("faceted", fmt::format("{:.3g}% of the area", 100 * *result.facetedShare));
    if (audit.closed) row("volume", fmt::format("{:.7g} mm³", audit.volume));
    if (findings.deviation) row("deviation", fmt::format("{:.3g} mm", findings.deviation->largest()));
    auto rows = [&](std::string_view label, const std::vector<std::string>& lines) {
        for (const std::string& line : lines) row(std::exchange(label, ""), tidied(line, stepOf(result.outcome)));
    };
    rows("repairs", describeRepairs(result.outcome.decisions));
    rows("features", describeFeatures(result.outcome));
    rows("design", describeRegularities(result.outcome.decisions));
    if (written) row("tolerance", fmt::format("{:.3g} mm", result.outcome.tolerance));
    if (audit.faces.total() > 0) row("widest gap", fmt::format("{:.3g} mm", audit.widestTolerance));
    row("time", fmt::format("{:.2f} s", result.seconds));
    return text + listOf(findings.faults);
}

std::string listOf(const std::vector<Fault>& faults) {
    constexpr size_t mostOfAKind = 10;
    std::map<FaultKind, std::vector<const Fault*>> byKind;
    for (const Fault& fault : faults) byKind[fault.kind].push_back(&fault);

    std::string text;
    for (auto& [kind, all] : byKind) {
        std::ranges::stable_sort(all, std::greater(), &Fault::size);
        for (const Fault* fault : std::span(all).first(std::min(all.size(), mostOfAKind))) {
            text += fmt::format("{}: {}", nameOf(kind), printable(fault->description));
            const Vec3& p = fault->place.point;
            if (!fault->place.box.empty())
                text += fmt::format(" [{:.3g} mm, at {:.6g} {:.6g} {:.6g}]", fault->size, p.X(), p.Y(), p.Z());
            text += '\n';
        }
        if (all.size() > mostOfAKind)
            text += fmt::format("{}: {} more; --json and --report list all\n", nameOf(kind), all.size() - mostOfAKind);
    }
    return text;
}

std::string printable(std::string text) {
    std::ranges::replace_if(
        text, [](unsigned char c) { return c < ' ' || c == 0x7F; }, '?');
    return text;
}

}  // namespace brepair::cli
