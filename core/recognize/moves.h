#pragma once

#include <map>

#include "core/recognize/labelling.h"
#include "core/recognize/proposals.h"

namespace brepair {

/// The steps of the search. Each changes a labelling only if that lowers its cost.
class Moves {
public:
    Moves(const Cost& cost, Labelling& labelling);

    /// The faces beside some triangles, each with the cost of its border with them.
    std::map<int, double> neighboursOf(std::span<const int> triangles);
    /// Of the few faces with which they have most border.
    std::vector<Surface> surfacesNear(std::span<const int> triangles);
    /// What they cost, with their shares of the prices of their faces.
    double burdenOf(std::span<const int> triangles) const;

    /// Grows a surface from some triangles, fitting it again on the way, and makes it a face.
    /// \param anyKind whether it may become another kind where it stalls.
    /// \returns the triangles that it reached.
    std::vector<int> expand(Proposal proposal, std::span<const int> seeds, bool anyKind);
    /// Makes some triangles one face.
    bool replace(std::span<const int> triangles, const Proposal& proposal);
    /// Gives a face the cheapest surface of any kind, or the planes of its flats.
    void refit(int face);
    /// \param border the cost of that between them.
    bool merge(int a, int b, double border);
    /// Shares some triangles out among their neighbours.
    /// \param saved what else is saved if all of them are taken.
    void dissolve(const std::vector<int>& triangles, double saved);
    /// Gives each piece of a face but the largest a face of its own, whatever that costs.
    void separatePieces();

private:
    double priceOf(const Surface& surface, int shared, std::span<const int> triangles) const;
    std::vector<int> flood(const Surface& surface, std::span<const int> seeds, size_t most);
    bool flatten(const std::vector<int>& triangles);
    void shareOut(const std::vector<int>& triangles, double dearest);
    void mark(std::span<const int> triangles);

    const Cost& cost_;
    const Survey& survey_;
    Labelling& labelling_;
    Marks seen_;
};

}  // namespace brepair
