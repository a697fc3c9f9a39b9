#pragma once

#include <set>

#include "core/heal/record.h"

namespace brepair::healing {

/// Finds the faces that do not belong to the model, and puts each on record once.
class Removals {
public:
    explicit Removals(Record& record) : record_(record) {}

    /// Each of these drops from `loose`, the face set before matching, and returns whether it dropped any.
    /// A face that lies on another, unless each is part of a body of its own.
    bool dropRepeats(const Matching& matching, FaceSet& loose);
    /// A face that is narrower than the gaps, unless it fits its neighbours all round.
    bool dropSlivers(const Matching& matching, FaceSet& loose);

private:
    bool drop(int face, FaultKind kind, const std::string& what, FaceSet& loose);

    Record& record_;
    std::set<int> decided_;
};

}  // namespace brepair::healing
