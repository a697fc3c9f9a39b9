#include "core/decisions/fault.h"

namespace brepair {

std::string_view nameOf(FaultKind kind) {
    constexpr std::array<std::string_view, 15> names = {
        "crack",          "t-joint",   "hole",         "open-sheet",        "dangling",
        "zero-volume",    "duplicate", "degenerate",   "non-manifold-edge", "non-manifold-vertex",
        "non-orientable", "flipped",   "intersection", "invalid-shape",     "deviation"};
    static_assert(names.size() == size_t(FaultKind::Deviation) + 1);
    return names[size_t(kind)];
}

}  // namespace brepair
