#pragma once

#include <gtest/gtest.h>

#include <functional>

#include "core/mesh/mesh.h"
#include "core/repair/repair.h"

/// Polygon soups whose right repair is known, and judges of a repair that share no code with it.
namespace brepair::test {

/// Triangles over the unit square of `surface`, in `columns` by `rows` cells. Those with no area are left out.
Mesh grid(const std::function<Vec3(double, double)>& surface, int columns, int rows);

/// The parallelogram from `origin` along `u` and `v`, facing along their cross product.
Mesh sheet(const Vec3& origin, const Vec3& u, const Vec3& v, int cells = 1);

/// The faces of a box, facing outwards, in the order -x, +x, -y, +y, -z, +z.
std::vector<Mesh> boxFaces(const Vec3& low, const Vec3& high, int cells = 1);
Mesh boxMesh(const Vec3& low, const Vec3& high, int cells = 1);

/// The surface that a profile of (radius, z) sweeps about the z axis. It faces outwards if the profile runs upwards.
Mesh revolved(const std::vector<std::array<double, 2>>& profile, int sides);

/// The profile of a ball of radius 10 between two latitudes, in degrees.
std::vector<std::array<double, 2>> arc(double from, double to, int steps, double lift = 0);

Mesh mobiusStrip();

/// All in one, with nothing welded.
Mesh together(const std::vector<Mesh>& meshes);
Mesh shifted(Mesh mesh, const Vec3& by);
Mesh reversed(Mesh mesh);
/// Each point moved by up to `reach` along each axis.
Mesh jittered(Mesh mesh, double reach, unsigned seed);

Outcome repaired(const Mesh& soup, const RepairOptions& options = {}, const Overrides& overrides = {});

/// The decisions of a kind; with `action`, only those that chose it.
std::vector<Decision> decisionsOf(const Outcome& outcome, DecisionKind kind, std::optional<Action> action = {});
/// The decision of a kind whose box is centred nearest to `point`.
Decision decisionAt(const Outcome& outcome, DecisionKind kind, const Vec3& point);
Overrides overriding(const DecisionId& id, const Choice& choice);
std::vector<FaultKind> kindsOf(const std::vector<Fault>& faults);

struct Health {
    bool manifold = false;  ///< No edge runs twice the same way, and the triangles round each vertex are one fan.
    int openEdges = 0;
    int shells = 0;
    int euler = 0;
    double volume = 0;
    double area = 0;
};
Health healthOf(const Mesh& mesh);
Health healthOf(const Outcome& outcome);

/// Whether the result has no fault and is `shells` closed manifolds, with `handles` in all, of about this volume.
testing::AssertionResult isSolid(const Outcome& outcome, double volume, double slack = 1e-9, int shells = 1,
                                 int handles = 0);

/// By trying every pair.
int countCrossings(const Mesh& mesh);

/// The triangles by position, in an order that does not depend on how the mesh is indexed.
std::vector<std::array<double, 9>> geometryOf(const Mesh& mesh);
std::vector<std::array<double, 9>> geometryOf(const Outcome& outcome);

/// The id, the answer and the reason of each decision, sorted.
std::vector<std::string> recordOf(const Outcome& outcome);

}  // namespace brepair::test
