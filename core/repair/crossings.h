#pragma once

#include <memory>

#include "core/mesh/triangle_tree.h"
#include "core/repair/linked_mesh.h"

namespace brepair::repairing {

/// The triangles of a mesh at one time, and which of them crossed.
struct CrossingSurvey {
    TriangleTree tree;
    std::vector<TrianglePair> pairs;
    int triangleCount = 0;

    /// The hash and the item in `tree` of each triangle, in open addressing; made when the survey is first used again.
    std::vector<std::pair<uint64_t, int>> table;

    explicit CrossingSurvey(const LinkedMesh& surface)
        : tree(surface.mesh, surface.twins), pairs(tree.crossingPairs()), triangleCount(surface.mesh.triangleCount()) {}
};

/// Finds the triangles that cross in a mesh that is being edited. Its answers never depend on the survey it starts
/// from.
class CrossingFinder {
public:
    /// Starts from `survey` if that is of nearly the same triangles, in any order; else replaces it by a new one.
    CrossingFinder(const LinkedMesh& surface, std::shared_ptr<CrossingSurvey>& survey);

    /// All pairs that cross, each ascending, in ascending order.
    std::vector<TrianglePair> pairs() const;

    /// The triangles that cross `triangle`, in any order.
    std::vector<int> crossing(const Corners& triangle) const;

    /// To be called when triangles have changed or gone.
    void update(const std::vector<int>& triangles);

private:
    void adopt(std::shared_ptr<CrossingSurvey> survey);
    bool matchTriangles();
    void measureEdited();
    size_t editLimit() const;

    const LinkedMesh& surface_;
    const Mesh& mesh_;
    std::shared_ptr<CrossingSurvey> survey_;
    std::vector<int> currentOf_;   ///< For each triangle of the survey, what it is now; -1 if it has changed.
    std::vector<int> surveyedAs_;  ///< The reverse.
    std::vector<int> edited_;      ///< The triangles that the survey lacks.
    std::vector<Box> editedBoxes_;
};

}  // namespace brepair::repairing
