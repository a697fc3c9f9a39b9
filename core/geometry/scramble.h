#pragma once

#include <cstdint>

namespace brepair {

/// Scatters the bits of `value` (the finaliser of SplitMix64). Session files depend on its exact result.
constexpr uint64_t scramble(uint64_t value) {
    value += 0x9e3779b97f4a7c15;
    value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9;
    value = (value ^ (value >> 27)) * 0x94d049bb133111eb;
    return value ^ (value >> 31);
}

}  // namespace brepair
