#include "core/regularity/regularity.h"

namespace brepair::regular {

Clause proportional(const Quantity& a, const Quantity& b, double ratio, double size) {
    std::vector<int> operands = a.operands;
    operands.insert(operands.end(), b.operands.begin(), b.operands.end());
    return {std::move(operands), 1,
            [first = a.of, second = b.of, split = a.operands.size(), ratio, scale = a.angular ? size : 1](Operands s) {
                return Clause::Residuals{scale * (first(s.first(split)) - ratio * second(s.subspan(split)))};
            }};
}

Clause fixedAt(const Quantity& quantity, double value, double size) {
    return {quantity.operands, 1, [of = quantity.of, value, scale = quantity.angular ? size : 1](Operands s) {
                return Clause::Residuals{scale * (of(s) - value)};
            }};
}

}  // namespace brepair::regular
