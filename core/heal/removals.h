#pragma once

#include <set>

#include "core/heal/record.h"

namespace brepair::healing {

/// Finds the faces that do not belong to the model, and puts each on record once.
class Removals {
public:
    explicit Removals(Record& record) : record_(record) {}

    /// Each of these drops from `loose`, the quilt before matching, and returns whether it dropped any.
    /// A face that lies on another, unless each is part of a body of its own.
    bool dropRepeats(const Matching& matching, Quilt& loose);
    /// A face that is narrower than the gaps, unless it fits its neighbours all round.
    bool dropSlivers(const Matching& matching, Quilt& loose);

private:
    bool drop(int sheet, FaultKind kind, const std::string& what, Quilt& loose);

    Record& record_;
    std::set<int> decided_;
};

}  // namespace brepair::healing
