#pragma once

namespace brepair {

/// The nearest number that single precision holds.
inline double toSingle(double value) {
    // Through memory, because GCC 12 drops the rounding when it vectorises a plain pair of casts.
    const volatile auto single = float(value);
    return single;
}

}  // namespace brepair
