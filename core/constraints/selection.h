#pragma once

#include <deque>
#include <optional>

#include "core/constraints/solver.h"
#include "core/regularity/scene.h"
#include "core/regularity/special_values.h"

namespace brepair::regular {

/// What the user, or an earlier attempt, asks of a regularity.
struct Wish {
    bool rejected = false;
    bool forced = false;          ///< It goes first, however far the part must move.
    std::optional<double> value;  ///< For its dimension, in mm or radians.
};

/// A regularity, and what came of it.
struct Verdict {
    enum class Fate : uint8_t {
        Imposed,
        Implied,   ///< It follows from those imposed before it.
        TooFar,    ///< The noise does not explain it.
        Conflict,  ///< It contradicts `conflicts`, or a locked face if that is empty.
        GivenUp,   ///< A face that it concerns did not come out sound with it.
        Rejected,  ///< By the user.
    };

    Regularity regularity;
    Wish wish;
    std::vector<Fate> fates;        ///< One for each clause.
    std::optional<Fate> valueFate;  ///< Empty if its dimension has no special value.
    bool inInches = false;
    double error = 0;            ///< The furthest that one of its clauses was from holding, in standard deviations.
    std::vector<int> conflicts;  ///< Other verdicts.
};

inline bool holds(Verdict::Fate fate) { return fate == Verdict::Fate::Imposed || fate == Verdict::Fate::Implied; }

/// Chooses, layer by layer, the regularities that hold together, and keeps the model at a solution of them.
class Selection {
public:
    /// How one layer is chosen.
    struct Rules {
        int spare = 0;        ///< The freedoms that its equations must leave; see `Distribution`.
        double leniency = 1;  ///< Widens the gate.
        std::function<Wish(const Regularity&)> wishFor = [](const Regularity&) { return Wish(); };
        std::function<bool(int operand)> isBarred = [](int) { return false; };
    };

    /// The model and the scene must outlive it.
    /// \param favour from 0, to stay close, to 1, to be regular.
    Selection(Model& model, const Scene& scene, double favour);

    /// Tries the candidates by falling priority, then the special values of their dimensions, and solves.
    void choose(Regularities candidates, const Rules& rules);

    /// Ends the layers that concern directions alone: those that are fixed become constants.
    void freezeDirections();

    /// Linearises all that is imposed anew, at the solution.
    void relinearise();

    /// Takes the dimensions to the values that the user wished for. What only followed from their old values is given
    /// up.
    /// \returns whether there was any.
    bool applyWishedValues();

    /// Gives a regularity that was chosen a wish with a value.
    /// \returns false if it does not hold, or its dimension follows from others: the wish must then come first.
    bool wishFor(int verdict, const Wish& wish);

    /// Runs `trial`, which may wish for values and apply them, and then puts the selection and the model back.
    void tryOut(const std::function<void()>& trial);

    Reading read(const Quantity& quantity);
    const std::deque<Verdict>& verdicts() const { return verdicts_; }

private:
    /// A clause that has been accepted.
    struct Held {
        const Clause* clause;
        RowSet independent;
        int verdict;
        int index;  ///< Among its clauses; -1 for its value.
    };

    Verdict::Fate attempt(const Clause& clause, int verdict, int index, const Rules& rules);
    void chooseValues(const std::vector<int>& order, const Rules& rules);
    std::optional<SpecialValue> specialValueOf(const Verdict& verdict, double inches);
    double shareOfInches(const std::vector<int>& order);
    void settle(size_t firstNew);
    bool solveWith(std::span<const size_t> whole);
    void drop(std::span<const size_t> indices);

    Model& model_;
    const Scene& scene_;
    double favour_;
    double tolerance_;         ///< An equation holds if its residual is below this, in mm.
    double inchEvidence_ = 0;  ///< The logarithm of how much better inches explain the dimensions seen so far.
    Elimination elimination_;
    std::deque<Verdict> verdicts_;
    std::deque<Clause> valueClauses_;
    std::vector<Held> held_;
};

}  // namespace brepair::regular
