#include "core/constraints/distribution.h"

namespace brepair::regular {

int Distribution::findFree(std::span<const int> variables, int wanted) {
    ++search_;
    std::vector<int> queue;
    auto reach = [&](int variable, int from) {
        if (variable >= int(slots_.size())) slots_.resize(variable + 1);
        Slot& slot = slots_[variable];
        if (slot.search == search_) return false;
        slot.search = search_;
        slot.cameFrom = from;
        if (slot.equation >= 0) queue.push_back(variable);
        return slot.equation < 0 && --wanted == 0;
    };
    for (const int variable : variables)
        if (reach(variable, -1)) return variable;
    for (size_t head = 0; head < queue.size(); ++head) {
        const int from = queue[head];
        for (const int variable : equations_[slots_[from].equation])
            if (reach(variable, from)) return variable;
    }
    return -1;
}

bool Distribution::isSolvableWith(std::span<const int> variables, int spare) {
    return findFree(variables, spare + 1) >= 0;
}

bool Distribution::distribute(std::span<const int> variables) {
    int variable = findFree(variables, 1);
    if (variable < 0) return false;
    for (; slots_[variable].cameFrom >= 0; variable = slots_[variable].cameFrom)
        slots_[variable].equation = slots_[slots_[variable].cameFrom].equation;
    slots_[variable].equation = int(equations_.size());
    equations_.emplace_back(variables.begin(), variables.end());
    return true;
}

}  // namespace brepair::regular
