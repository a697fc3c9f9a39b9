#include "occt_ext/exchange/read_limits.h"

#include <fmt/format.h>

#include <cmath>

#include "core/geometry/errors.h"

namespace brepair {

void ReadLimits::checkTriangles(double count) const {
    if (count > triangles)
        throw InputError(fmt::format(
            "has {:.15g} triangles or more, and the limit is {:.0f}; --max-triangles raises it", count, triangles));
}

void ReadLimits::checkVertices(double count) const {
    if (count > 3 * triangles)
        throw InputError(fmt::format("has {:.15g} vertices or more, and the limit is {:.0f}; --max-triangles raises it",
                                     count, 3 * triangles));
}

void ReadLimits::checkBytes(double count, std::string_view verb) const {
    constexpr double megabyte = 1e6;
    if (count > megabytes * megabyte)
        throw InputError(fmt::format("{} {:.15g} MB, and the limit is {:.15g} MB; --max-size raises it", verb,
                                     std::ceil(count / 1000) / 1000, megabytes));
}

void ReadLimits::checkDepth(int levels) const {
    if (levels > depth)
        throw InputError(fmt::format("is nested deeper than the limit of {} levels; --max-depth raises it", depth));
}

}  // namespace brepair
