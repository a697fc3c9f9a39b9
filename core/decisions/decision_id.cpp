#include "core/decisions/decision_id.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>

namespace brepair {
namespace {

constexpr std::array<std::string_view, 13> kindNames = {"border",  "seam",       "tjoint",     "hole",        "piece",
                                                        "removal", "contact",    "crossing",   "orientation", "union",
                                                        "region",  "regularity", "instruction"};
static_assert(kindNames.size() == size_t(DecisionKind::Instruction) + 1);

}  // namespace

std::string_view nameOf(DecisionKind kind) { return kindNames[size_t(kind)]; }

std::string toString(const DecisionId& id) { return fmt::format("{}-{:016x}", nameOf(id.kind), id.hash); }

std::optional<DecisionId> parseDecisionId(std::string_view text) {
    constexpr size_t digits = 16;
    const size_t dash = text.find('-');
    const auto* name = std::ranges::find(kindNames, text.substr(0, dash));
    if (dash == std::string_view::npos || name == kindNames.end() || text.size() != dash + 1 + digits) return {};
    DecisionId id{DecisionKind(name - kindNames.begin())};
    const char* end = text.data() + text.size();
    if (std::from_chars(end - digits, end, id.hash, 16).ptr != end) return {};
    return id;
}

uint64_t hashOf(const Vec3& point) {
    uint64_t hash = 0;
    // Adding zero turns -0 into 0.
    for (int axis = 0; axis < 3; ++axis) hash = scramble(hash ^ std::bit_cast<uint64_t>(coordinate(point, axis) + 0.0));
    return hash;
}

}  // namespace brepair
