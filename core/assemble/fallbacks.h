#pragma once

#include <Message_ProgressRange.hxx>

#include <map>

#include "core/assemble/builder.h"
#include "core/geometry/time_limit.h"

namespace brepair {

/// What may be given up for a face that fails, from the least to the most.
enum class Fallback : uint8_t {
    Undo,        ///< A change of topology that the clean-up made there.
    Reroute,     ///< An edge or a junction goes round a crossing, within the tolerance.
    Widen,       ///< A vertex covers a crossing.
    Hold,        ///< Its edges stay near those of the input.
    Restore,     ///< Its surface gives up regularities, or stays as it was read and not canonical.
    InputEdges,  ///< Its edges are those of the input.
    Spot,        ///< The triangles around the fault stay as facets.
    Simplest,    ///< All its triangles do; a patch over a hole is left out.
};

/// A layout in the making, with what it is made from. It keeps the record of its fallbacks.
class Draft {
public:
    struct Step {
        Fallback fallback = Fallback::Undo;
        std::string reason;
    };

    virtual ~Draft() = default;

    /// With the fallbacks so far.
    virtual Layout layout() = 0;

    /// Builds the layout, and again after each round of fallbacks, until no face fails or has one left. A face climbs
    /// the table alone, and takes each step only a few times. After a few rounds, or when the time is up, it takes only
    /// those that are sure to help.
    /// \param furthest the last step that may be taken.
    /// \throws Cancelled
    Build settle(Memo& memo, const TimeLimit& limit = {}, const Message_ProgressRange& progress = {},
                 Fallback furthest = Fallback::Simplest);

    /// Takes the next fallback for each failure, also for one that was found outside the builder.
    /// \param hurried whether to take only those that are sure to help.
    /// \returns whether there was any.
    bool fallBack(const Layout& layout, std::span<const Failure> failures, bool hurried = false,
                  Fallback furthest = Fallback::Simplest);

    /// What a patch has given up, in order, and likewise as clauses for its decision.
    std::span<const Step> stepsOf(Layout::Id patch) const;
    std::string wordingOf(Layout::Id patch) const;

protected:
    Draft() = default;
    Draft(const Draft&) = default;
    Draft(Draft&&) = default;
    Draft& operator=(const Draft&) = default;
    Draft& operator=(Draft&&) = default;

    /// Changes the next layout. `Simplest` must run out for every patch.
    /// \returns the patch that gives way, which may be a neighbour of the failed one; none if the step does not apply.
    virtual int take(Fallback fallback, const Layout& layout, const Failure& failure) = 0;

    /// Takes the steps of one kind, or all, off the record of a patch that no longer has them.
    void retract(Layout::Id patch, std::optional<Fallback> fallback = {});

private:
    std::map<std::pair<Layout::Id, Fallback>, int> tries_;
    std::map<Layout::Id, std::vector<Step>> steps_;
};

}  // namespace brepair
