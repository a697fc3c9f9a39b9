#pragma once

#include <map>
#include <set>

#include "core/assemble/assemble.h"

namespace brepair {

/// Changes to a layout that cure failed faces and keep every surface. They are remembered by place, so they still
/// apply after other patches have been changed and all are numbered anew.
class Remedies {
public:
    /// Call it on each layout before that is assembled.
    void apply(Layout& layout);

    /// Notes the least change that may cure a failure of the layout last given to `apply`: a junction from which two
    /// edges cross moves past the crossing, or one of them is led clear of the other, or the junction is widened;
    /// else the edges at fault are held nearer to their guides. \returns false if nothing is left to try.
    bool answer(const Assembly::Failure& failure, const Layout& layout);

    /// For a valid face that cannot be tessellated: the edges that graze in it are held nearer to their guides, or else
    /// those that cost no gap. \returns false if there are none.
    bool answerTessellation(int patch, const Layout& layout);

    /// Has one of two borders led clear of the other. \returns false if that has been tried as often as may help.
    bool part(Layout::Graze graze, const Layout& layout);

    /// The last resort for a facet: its borders stay exactly as they are. \returns false if they do already.
    bool pin(int patch, const Layout& layout);

private:
    bool moveJunction(const Layout& layout, int first, int second, const Vec3& crossing);

    bool tightenCheapest(const Layout& layout, const std::vector<int>& borders);
    bool tighten(const Layout& layout, int border);

    struct Graze {
        uint64_t moving = 0;
        uint64_t staying = 0;
        bool onLeft = false;  ///< Of the moving border.
        Vec3 point;
        bool tried = false;
    };

    std::vector<Graze> grazes_;
    std::map<uint64_t, Layout::Hold> holds_;
    std::map<uint64_t, Vec3> moves_;
    bool widensVertices_ = false;
    std::set<int> justMoved_;  ///< Junctions of the last layout; the faces on both sides report one crossing.
    std::vector<uint64_t> borderKeys_;
    std::vector<uint64_t> junctionKeys_;
};

}  // namespace brepair
