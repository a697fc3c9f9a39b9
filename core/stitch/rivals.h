#pragma once

#include <algorithm>
#include <array>

#include "core/geometry/box.h"

namespace brepair::stitching {

/// The least squared errors of a border edge against two different borders.
class Rivals {
public:
    void add(double error, int border) {
        if (border != bestBorder_) errors_[1] = std::min(errors_[1], std::max(error, errors_[0]));
        if (error >= errors_[0]) return;
        errors_[0] = error;
        bestBorder_ = border;
    }

    /// From 0, where another border fits as well as `border` does with this error, to 1, where there is no other.
    double leadOf(double error, int border) const {
        const double rival = errors_[border == bestBorder_ ? 1 : 0];
        return error < rival ? 1 - std::sqrt(error / rival) : 0;
    }

private:
    std::array<double, 2> errors_{Box::huge, Box::huge};
    int bestBorder_ = -1;
};

}  // namespace brepair::stitching
