#pragma once

#include <span>
#include <vector>

namespace brepair::regular {

/// The degrees-of-freedom analysis of a system of equations. Each equation is distributed to one of its variables, and
/// earlier ones are distributed anew where that makes room. It sees only which variables an equation has, so its
/// verdict is that for equations in general position.
class Distribution {
public:
    /// Whether one more equation would leave `spare` freedoms among all the variables that it depends on. Equations
    /// that cannot tell where a body stands must leave it those of a rigid motion.
    bool isSolvableWith(std::span<const int> variables, int spare = 0);

    /// \returns false, and changes nothing, if no variable can be freed for it.
    bool distribute(std::span<const int> variables);

private:
    /// Searches breadth first, against the direction of the distribution, until `wanted` free variables are found.
    /// \returns the last of them, or -1.
    int findFree(std::span<const int> variables, int wanted);

    struct Slot {
        int equation = -1;  ///< The one distributed to this variable.
        int cameFrom = -1;
        unsigned search = 0;
    };
    std::vector<Slot> slots_;
    std::vector<std::vector<int>> equations_;
    unsigned search_ = 0;
};

}  // namespace brepair::regular
