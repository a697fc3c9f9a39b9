#include "core/stitch/stitcher.h"

#include <algorithm>
#include <utility>

#include "core/stitch/gaps.h"
#include "core/stitch/round.h"

namespace brepair::stitching {

struct FirstRound {
    std::vector<double> gaps;
    Round round;
    std::vector<Candidate> candidates;
};

namespace {

/// Each round widens the tolerance at least by half; files hold two or three clusters of gaps.
constexpr int maxRounds = 8;

class Stitcher {
public:
    Stitcher(Borders& borders, const StitchOptions& options, const Overrides& overrides,
             const Message_ProgressRange& progress)
        : borders_(borders), options_(options), user_{overrides}, scope_(progress, "Stitching", maxRounds) {}

    StitchLog run(std::shared_ptr<const FirstRound>* memory) {
        mergeForcedBorders();
        std::shared_ptr<const FirstRound> own;
        auto& first = memory != nullptr && user_.forced.empty() ? *memory : own;
        if (!first) first = std::make_shared<FirstRound>(searchFirstRound());
        mergeInRisingRounds(*first);
        return std::move(log_);
    }

private:
    Round roundAt(double tolerance, std::vector<int> stretches) const {
        return {{tolerance, options_.trustOrientation}, std::move(stretches)};
    }

    double limit() const { return options_.tolerance.value_or(options_.mostTolerance); }

    /// The round that a survey calls for, within the noise below and the user's tolerance above.
    Round roundFor(GapSurvey survey) const {
        const double tolerance = std::max(survey.tolerance, options_.leastTolerance);
        return roundAt(std::min(tolerance, limit()), std::move(survey.stretches));
    }

    Obstacle merge(const Round& round, std::span<const Candidate> candidates) {
        const size_t before = log_.meetings.size();
        const Obstacle obstacle = runRound(borders_, round, user_, candidates, log_.meetings, scope_);
        if (mergedSince(before)) log_.tolerance = std::max(log_.tolerance, round.rules.tolerance);
        if (!round.only && !round.stretches.empty()) log_.tried = std::max(log_.tried, round.rules.tolerance);
        return obstacle;
    }
    Obstacle merge(const Round& round) { return merge(round, findCandidates(borders_, round, user_)); }

    FirstRound searchFirstRound() {
        GapSurvey survey = surveyGaps(borders_, options_.size, -1);
        FirstRound first{std::exchange(survey.widths, {})};
        first.round = roundFor(std::move(survey));
        first.candidates = findCandidates(borders_, first.round, user_);
        return first;
    }

    void mergeInRisingRounds(const FirstRound& first) {
        log_.gaps = first.gaps;
        Round round = first.round;
        merge(round, first.candidates);
        for (int done = 1; done < maxRounds && !round.stretches.empty() && round.rules.tolerance != limit(); ++done) {
            scope_.Next();
            round = roundFor(surveyGaps(borders_, options_.size, round.rules.tolerance));
            merge(round);
        }
        // What no survey took for a crack still closes within the noise, or within what the user allows.
        const double last = options_.tolerance.value_or(options_.leastTolerance);
        merge(roundAt(last, borders_.lastStarts(last)));
    }

    bool mergedSince(size_t first) const {
        return std::any_of(log_.meetings.begin() + long(first), log_.meetings.end(),
                           [](const Meeting& meeting) { return meeting.fate == Meeting::Fate::Merged; });
    }

    std::vector<int> openStretchesOf(int border) const {
        std::vector<int> open = borders_.openStretches();
        std::erase_if(open, [&](int stretch) { return borders_.originOf(stretch).border != border; });
        return open;
    }

    /// The tolerance that closes the narrowest cluster of gaps between two borders.
    double toleranceBetween(const std::vector<int>& first, const std::vector<int>& second) const {
        constexpr double clusterSpread = 4;
        const std::vector<Gap> gaps = measureGaps(borders_, first, second, {options_.size, true});
        const double narrowest = std::ranges::min(gaps, {}, &Gap::width).width;
        double tolerance = options_.leastTolerance;
        for (const Gap& gap : gaps)
            if (gap.across >= 0 && gap.width / clusterSpread <= narrowest) tolerance = std::max(tolerance, gap.width);
        return tolerance;
    }

    /// \returns why nothing could be merged; empty if something was.
    std::string force(const BorderPair& pair) {
        const std::vector<int> first = openStretchesOf(pair.first);
        const std::vector<int> second = openStretchesOf(pair.second);
        if (first.empty() || second.empty())
            return "another forced merge has taken this border, and an edge cannot join three sheets";
        const size_t before = log_.meetings.size();
        const double tolerance =
            options_.tolerance ? *options_.tolerance : std::min(toleranceBetween(first, second), limit());
        Round round = roundAt(tolerance, first);
        round.only = pair;
        const Obstacle obstacle = merge(round);
        if (mergedSince(before)) return {};
        if (obstacle == Obstacle::OneSided) return "the merge would make the surface one-sided";
        if (log_.meetings.size() > before) return "another override keeps these borders apart";
        if (obstacle == Obstacle::Collapse) return "the merge would shrink the surface between the borders to nothing";
        return options_.tolerance ? "the borders are too far apart to meet within the tolerance; raise it"
                                  : "the borders do not run along each other";
    }

    void mergeForcedBorders() {
        const auto ids = borders_.borderIds();
        auto indexOf = [&](const DecisionId& id) { return int(std::ranges::find(ids, id) - ids.begin()); };
        for (const auto& [id, choice] : user_.overrides) {
            if (id.kind != DecisionKind::Border || choice.action != Action::MergeWith || !choice.other) continue;
            const BorderPair pair = std::minmax({indexOf(id), indexOf(*choice.other)});
            if (pair.second == int(ids.size()) || !user_.forced.insert(pair).second) continue;
            if (std::string refusal = force(pair); !refusal.empty()) {
                user_.forced.erase(pair);
                log_.unapplied.push_back({id, choice, std::move(refusal)});
            }
        }
    }

    Borders& borders_;
    const StitchOptions& options_;
    UserTerm user_;
    Message_ProgressScope scope_;
    StitchLog log_;
};

}  // namespace

StitchLog mergeBorders(Borders& borders, const StitchOptions& options, const Overrides& overrides,
                       const Message_ProgressRange& progress, std::shared_ptr<const FirstRound>* memory) {
    return Stitcher(borders, options, overrides, progress).run(memory);
}

void mergeWithin(Borders& borders, double tolerance, const Overrides& overrides, std::vector<Meeting>& meetings) {
    const Round round{{tolerance}, borders.openStretches()};
    const UserTerm user{overrides};
    runRound(borders, round, user, findCandidates(borders, round, user), meetings, Message_ProgressScope());
}

DecisionId idBetween(DecisionKind kind, const DecisionId& first, const DecisionId& second) {
    return {kind, scramble(first.hash) + scramble(second.hash)};
}

}  // namespace brepair::stitching
