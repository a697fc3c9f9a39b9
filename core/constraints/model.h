#pragma once

#include "core/constraints/uncertainty.h"
#include "core/regularity/regularity.h"

namespace brepair::regular {

/// A variable's factor in a linear form.
struct Term {
    int variable = 0;
    double factor = 0;
};
using Form = std::vector<Term>;

/// One equation, linearised at the model's values.
struct Row {
    Form gradient;
    double residual = 0;
};

/// The unknowns of a part: two for each direction that parallel faces share, and the position and size of each face.
/// Each is a length in mm, and 0 where the input has it.
class Model {
public:
    /// Variables whose errors are related in the input.
    struct Prior {
        int first = 0;
        int count = 0;
        OwnMatrix covariance{};
    };

    /// \param size of the part, and `noise` of a typical face, in mm.
    Model(double size, double noise) : size_(size), noise_(noise) {}

    /// Each of these adds the next operand. A surface keeps its direction until it is given a shared one.
    int addSurface(const Surface& surface, const Observation& observed);
    int addConstant(const Surface& surface);
    int addPoint(const Vec3& point);

    /// How well the input fixes the direction of a surface.
    const Feature& directionOf(int operand) const { return operands_[operand].uncertainty.direction; }

    /// Gives some surfaces one direction, each in its own sense. It cannot change if `fixed`.
    void shareDirection(std::span<const int> operands, const Feature& direction, bool fixed);

    /// Moves each surface back onto its points after its direction has changed.
    void followDirections();

    Surface surface(int operand) const;
    double size() const { return size_; }
    double noise() const { return noise_; }
    const std::vector<Prior>& priors() const { return priors_; }
    bool isDirection(int variable) const { return isDirection_[variable]; }

    /// The variables that some operands depend on, without the frozen ones.
    std::vector<int> variablesOf(std::span<const int> operands) const;
    Clause::Residuals residualsOf(const Clause& clause) const;
    /// The values are as they were when it returns.
    std::vector<Row> linearise(const Clause& clause);

    std::vector<double> values;
    std::vector<bool> frozen;  ///< Those that are exact already, and count as constants.

private:
    struct Operand {
        Rest rest;
        Uncertainty uncertainty;
        int first = 0;
        int count = 0;
        int direction = -1;
    };
    struct Direction {
        Vec3 axis, u, v;
        int first = -1;  ///< Of its two variables; -1 if it is fixed.
    };

    int addVariables(int count, const OwnMatrix& covariance, bool direction);
    bool dependsOn(int operand, int variable) const;

    double size_, noise_;
    std::vector<Operand> operands_;
    std::vector<Direction> directions_;
    std::vector<Prior> priors_;
    std::vector<bool> isDirection_;
};

}  // namespace brepair::regular
