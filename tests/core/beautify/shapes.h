#pragma once

#include <gtest/gtest.h>

#include "core/beautify/beautify.h"
#include "tests/support/parts.h"

namespace brepair::test {

/// `shape` without what lies on the side of a plane that `normal` points to.
TopoDS_Shape sliced(const TopoDS_Shape& shape, const Vec3& point, const Vec3& normal);

/// `shape` with holes along z, right through.
TopoDS_Shape drilled(const TopoDS_Shape& shape, const std::vector<Vec3>& centres, double radius);

/// Whether two solids are the same up to a rigid motion, by their faces' areas and the distances between their
/// centroids.
testing::AssertionResult areCongruent(const TopoDS_Shape& a, const TopoDS_Shape& b);

/// The first decision whose reason holds `words`; null if there is none.
const Decision* decisionSaying(const Outcome& outcome, std::string_view words);

/// The reasons of all the decisions, a line each.
std::string reasonsOf(const Outcome& outcome);

}  // namespace brepair::test
