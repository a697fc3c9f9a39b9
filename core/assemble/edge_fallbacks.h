#pragma once

#include <set>

#include "core/assemble/fallbacks.h"

namespace brepair {

/// The fallbacks that keep every surface, for borders that carry no curve. They are remembered by id, so they still
/// apply after other patches have been changed and all are numbered anew.
class EdgeFallbacks {
public:
    /// Call it on each layout before that is built.
    void apply(Layout& layout);

    /// Notes a step for a failure of the layout last given to `apply`. `Simplest` keeps the borders of a facet exactly
    /// as they are. \returns false if it does not apply.
    bool take(Fallback fallback, const Layout& layout, const Failure& failure);

    /// Forgets all that was done to a patch and its borders.
    void release(const Layout& layout, int patch);

    bool holds(const Layout::Border& border) const { return holds_.contains(border.id); }

private:
    bool reroute(const Layout& layout, const Failure& failure);
    bool moveJunction(const Layout& layout, const Failure::Crossing& crossing);
    bool part(const Layout& layout, int patch, const Failure::Crossing& crossing);

    /// Holds those of `borders` one step nearer that it costs least, and none beyond `firmest` between firm faces.
    bool tightenCheapest(const Layout& layout, const std::vector<int>& borders, Layout::Hold firmest);
    bool hold(const Layout::Border& border, Layout::Hold firmness);

    struct Graze {
        Layout::Id moving = 0;
        Layout::Id staying = 0;
        bool onLeft = false;  ///< Of the moving border.
        Vec3 point;
        bool tried = false;
    };

    std::vector<Graze> grazes_;
    std::map<Layout::Id, Layout::Hold> holds_;
    std::map<Layout::Id, Vec3> moves_;
    std::set<Layout::Id> widened_;
    std::set<int> justMoved_;  ///< Junctions of the last layout; the faces on both sides report one crossing.
};

}  // namespace brepair
