#include "occt_ext/job/names.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "core/mesh/mesh_shape.h"

namespace brepair {
namespace {

constexpr double finestStep = 1e-3;
/// No size is given as less, in mm.
constexpr double leastSize = 1e-4;

struct Wording {
    DecisionKind kind;
    std::vector<Action> actions;  ///< Any, if empty.
    std::string_view one, many;
    bool changed = true;
    bool sized = false;
};

const std::vector<Wording>& wordings() {
    using enum Action;
    using Kind = DecisionKind;
    static const std::vector<Wording> all{
        {Kind::Seam, {Merge}, "crack closed", "cracks closed", true, true},
        {Kind::TJoint, {Split}, "edge split at T-joints", "edges split at T-joints"},
        {Kind::Hole, {Fill, Bridge, Merge, MergeWith}, "opening closed", "openings closed"},
        {Kind::Piece, {Discard}, "piece discarded", "pieces discarded"},
        {Kind::Removal, {Discard}, "removal of litter", "removals of litter"},
        {Kind::Contact, {Separate}, "contact parted", "contacts parted"},
        {Kind::Crossing, {Untangle}, "crossing untangled", "crossings untangled"},
        {Kind::Union, {Unite}, "union", "unions"},
        {Kind::Union, {Subtract}, "negative volume subtracted", "negative volumes subtracted"},
        {Kind::Orientation, {}, "shell reoriented", "shells reoriented"},
        {Kind::Seam, {}, "crack left open", "cracks left open", false, true},
        {Kind::Hole, {}, "opening left", "openings left", false},
        {Kind::Piece, {}, "open piece kept", "open pieces kept", false},
        {Kind::Union, {}, "overlap or contact left", "overlaps or contacts left", false},
        {Kind::TJoint, {}, "T-joint left", "T-joints left", false},
        {Kind::Removal, {}, "piece of litter kept", "pieces of litter kept", false},
        {Kind::Crossing, {}, "crossing left", "crossings left", false},
        {Kind::Contact, {}, "contact left", "contacts left", false}};
    return all;
}

bool isIdle(const Decision& decision) {
    if (decision.id.kind == DecisionKind::Orientation)
        return decision.place.inputElements.empty() && !decision.overridden;
    return decision.id.kind == DecisionKind::Piece && decision.chosen.action != Action::Discard &&
           (decision.place.lines.empty() || decision.chosen.action == Action::Close);
}

std::string roughFigureOf(double size) {
    size = std::max(size, leastSize);
    const double step = std::clamp(std::pow(10, std::floor(std::log10(size)) - 1), leastSize, 1.0);
    return figureOf(std::round(size / step) * step, step);
}

}  // namespace

double stepOf(const Outcome& outcome) {
    constexpr double coarsestStep = 1;
    const double gap = std::max(outcome.widestGap.value_or(0), finestStep);
    return std::min(std::pow(10, std::floor(std::log10(gap) + 1e-9)), coarsestStep);
}

std::vector<FormFeatures> featuresOf(const Outcome& outcome) {
    return outcome.shape.IsNull() || isMesh(outcome.shape) ? std::vector<FormFeatures>()
                                                           : formFeaturesOf(outcome.shape, stepOf(outcome));
}

std::vector<Repairs> repairsOf(const std::vector<Decision>& decisions) {
    std::vector<Repairs> groups(wordings().size());
    for (int d = 0; d < int(decisions.size()); ++d) {
        const Decision& decision = decisions[d];
        const auto wording = std::ranges::find_if(wordings(), [&](const Wording& own) {
            return own.kind == decision.id.kind &&
                   (own.actions.empty() || std::ranges::count(own.actions, decision.chosen.action) > 0);
        });
        if (wording != wordings().end() && !isIdle(decision))
            groups[wording - wordings().begin()].decisions.push_back(d);
    }
    for (size_t g = 0; g < groups.size(); ++g) {
        const Wording& wording = wordings()[g];
        Repairs& group = groups[g];
        const size_t count = group.decisions.size();
        double widest = 0;
        for (const int d : group.decisions) widest = std::max(widest, decisions[d].size);
        group.name = fmt::format("{} {}", count, count == 1 ? wording.one : wording.many);
        if (wording.sized && widest > 0) group.name += ", up to " + roughLengthOf(widest);
        group.changed = wording.changed;
    }
    std::erase_if(groups, [](const Repairs& group) { return group.decisions.empty(); });
    return groups;
}

std::string roughLengthOf(double millimetres) { return roughFigureOf(millimetres) + " mm"; }

std::string tidied(std::string_view text, double step) {
    std::string result;
    while (!text.empty()) {
        double value = 0;
        const bool digit = text.front() >= '0' && text.front() <= '9';
        const auto [end, error] = digit ? std::from_chars(text.begin(), text.end(), value)
                                        : std::from_chars_result{text.begin() + 1, std::errc::invalid_argument};
        const std::string_view word(text.begin(), end);
        // Errors and moves are given to two or three digits, and dimensions to six.
        constexpr size_t longestRough = 3;
        const size_t first = std::min(word.find_first_not_of("0."), word.size());
        const size_t digits = word.size() - first - std::ranges::count(word.substr(first), '.');
        if (error == std::errc() && word.find('e') != std::string_view::npos)
            result += roughFigureOf(value);
        else if (error == std::errc() && digits > longestRough + 2 && word.find('.') != std::string_view::npos)
            result += figureOf(std::round(value / step) * step, step);
        else
            result += word;
        text.remove_prefix(word.size());
    }
    return result;
}

}  // namespace brepair
