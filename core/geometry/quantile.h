#pragma once

#include <algorithm>
#include <vector>

namespace brepair {

/// The value that `share` of all lie below; 0 if there is none.
inline double quantile(std::vector<double> values, double share) {
    if (values.empty()) return 0;
    const auto place = values.begin() + std::ptrdiff_t(share * double(values.size() - 1));
    std::ranges::nth_element(values, place);
    return *place;
}

}  // namespace brepair
