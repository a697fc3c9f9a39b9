#pragma once

#include <bitset>

#include "core/constraints/distribution.h"
#include "core/constraints/model.h"

namespace brepair::regular {

/// Which equations of a clause.
using RowSet = std::bitset<Clause::Residuals().size()>;

/// What imposing a clause would take.
struct Trial {
    std::vector<Row> rows;
    RowSet independent;      ///< The equations that do not follow from those imposed so far.
    bool consistent = true;  ///< Whether the others hold already.
    double chiSquare = 0;    ///< The squared distance that the part must move, in standard deviations.
};

/// The equations imposed so far, linearised and in echelon form: each variable is free, or a linear form of free ones.
/// It also keeps the covariance of the free variables, and holds the model's values at their likeliest.
class Elimination {
public:
    /// Starts with no equation, at the model's values. The model must outlive it.
    explicit Elimination(Model& model);

    /// \param spare the freedoms that the clause must leave; see `Distribution`.
    Trial attempt(const Clause& clause, int spare = 0);

    /// \param source names the clause in `sourcesOf`.
    void impose(const Trial& trial, int source);

    /// The value and the standard deviation of the first residual of a clause.
    std::pair<double, double> read(const Clause& clause);

    /// The sources of the latest equations that bind the variables of a trial.
    std::vector<int> sourcesOf(const Trial& trial) const;

    /// Whether the equations leave a variable no freedom.
    bool fixes(int variable) const { return !unknowns_[variable].isFree() && unknowns_[variable].form.empty(); }

    /// Brings all of the model's values up to date; between calls, only those of free variables are.
    void publish();
    /// Takes note that the model's values were corrected from outside.
    void adopt();

private:
    struct Unknown {
        int block = -1;  ///< While it is free: where its covariance is.
        int slot = 0;
        std::vector<int> users;  ///< While it is free: the variables whose forms may hold it.
        Form form;
        double constant = 0;
        std::vector<int> sources;

        bool isFree() const { return block >= 0; }
    };
    /// Free variables whose errors are related.
    struct Block {
        std::vector<int> variables;
        std::vector<std::vector<double>> covariance;
    };

    void admitNewVariables();
    std::vector<Row> rowsOf(const Clause& clause);
    double valueOf(int variable) const;
    Form reduce(const Form& gradient) const;
    double covarianceOf(const Form& a, const Form& b) const;
    int joinBlocksOf(const Form& form);
    void condition(const Form& form, double residual);
    void eliminate(const Form& form, const std::vector<int>& sources);

    Model* model_;
    double rankTolerance_;
    size_t priorsSeen_ = 0;
    std::vector<Unknown> unknowns_;
    std::vector<Block> blocks_;
    Distribution distribution_;
};

}  // namespace brepair::regular
