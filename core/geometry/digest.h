#pragma once

#include <Geom_Curve.hxx>
#include <Geom_Surface.hxx>
#include <gp_XY.hxx>

#include <bit>
#include <iterator>
#include <optional>

#include "core/geometry/scramble.h"
#include "core/geometry/surface.h"

namespace brepair {

class Digest;

/// Overload this to make a type known to `Digest`.
void addTo(Digest& digest, const Vec3& point);
void addTo(Digest& digest, const gp_XY& uv);
void addTo(Digest& digest, const Surface& surface);
void addTo(Digest& digest, const Surface* surface);
void addTo(Digest& digest, const Handle(Geom_Curve) & curve);
void addTo(Digest& digest, const Handle(Geom_Surface) & surface);

/// A hash of the content of some values, in their order. Values that differ in any bit have different digests, but for
/// a chance of one in 2^64.
class Digest {
public:
    uint64_t value() const { return state_; }

    template <class Part>
    void add(const Part& part) {
        if constexpr (std::is_floating_point_v<Part>) {
            add(std::bit_cast<uint64_t>(part));
        } else if constexpr (std::is_integral_v<Part> || std::is_enum_v<Part>) {
            state_ = scramble(state_ + uint64_t(part));
        } else if constexpr (requires { addTo(*this, part); }) {
            addTo(*this, part);
        } else if constexpr (requires { part.has_value(); }) {
            add(part.has_value());
            if (part) add(*part);
        } else {
            add(std::size(part));
            for (const auto& element : part) add(element);
        }
    }

    template <class... Parts>
    void operator()(const Parts&... parts) {
        (add(parts), ...);
    }

private:
    uint64_t state_ = 0;
};

template <class... Parts>
uint64_t digestOf(const Parts&... parts) {
    Digest digest;
    digest(parts...);
    return digest.value();
}

}  // namespace brepair
