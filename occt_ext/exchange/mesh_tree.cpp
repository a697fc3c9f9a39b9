#include "occt_ext/exchange/mesh_tree.h"

#include <algorithm>

#include "core/geometry/errors.h"
#include "occt_ext/exchange/polygon_mesh.h"

namespace brepair {
namespace {

class Flattener {
public:
    Flattener(const std::vector<MeshNode>& nodes, const ReadLimits& limits)
        : nodes_(nodes), limits_(limits), totals_(nodes.size()) {}

    FlatMesh run(double unit) && {
        const Total& all = totalOf(0, 0);
        flat_.mesh.points.reserve(size_t(all.points));
        flat_.mesh.triangles.reserve(size_t(all.triangles));
        place(0, {gp_Mat(unit, 0, 0, 0, unit, 0, 0, 0, unit)}, {}, false, {});
        if (!flat_.colours.empty()) flat_.colours.resize(flat_.mesh.triangles.size(), Palette::none);
        return std::move(flat_);
    }

private:
    /// Of a node and all under it.
    struct Total {
        enum class State { Unseen, Open, Counted } state = State::Unseen;
        double triangles = 0;
        double points = 0;
        int height = 0;
        std::vector<const MeshNode::Use*> uses;  ///< Those that give a triangle.
    };

    const Total& totalOf(int index, int depth) {
        const MeshNode& node = nodes_[index];
        Total& total = totals_[index];
        if (total.state == Total::State::Open) throw InputError(node.label + " holds itself; export it again");
        limits_.checkDepth(depth + total.height);
        if (total.state == Total::State::Counted) return total;
        total.state = Total::State::Open;
        total.triangles = node.mesh.triangleCount();
        total.points = node.mesh.triangles.empty() ? 0 : node.mesh.pointCount();
        for (const MeshNode::Use& use : node.uses) {
            const Total& inner = totalOf(use.node, depth + 1);
            const double copies = double(use.columns) * use.rows;
            total.triangles += copies * inner.triangles;
            total.points += copies * inner.points;
            total.height = std::max(total.height, inner.height + 1);
            if (inner.triangles > 0) total.uses.push_back(&use);
        }
        limits_.checkTriangles(total.triangles);
        limits_.checkVertices(total.points);
        total.state = Total::State::Counted;
        return total;
    }

    /// \param wrapped whether the node that gave `name` holds nothing but this one. Exporters wrap a body that they
    /// number in a node that has the name which the designer gave.
    /// \param run what the node belongs to.
    void place(int index, const Affine& placement, std::string_view name, bool wrapped, const MeshPart& run) {
        const MeshNode& node = nodes_[index];
        if (!wrapped && !node.name.empty()) name = node.name;
        if (!node.mesh.triangles.empty()) add(node, placement, name, run);
        const auto& uses = totals_[index].uses;
        const bool wraps = node.mesh.triangles.empty() && uses.size() == 1 && (wrapped || !node.name.empty());
        for (const MeshNode::Use* use : uses) {
            for (int row = 0; row < use->rows; ++row) {
                for (int column = 0; column < use->columns; ++column) {
                    Affine copy = use->placement;
                    copy.shift += use->columnStep * column + use->rowStep * row;
                    const int id = ++placed_;
                    const bool isVolume = use->role != MeshNode::Role::Part;
                    const bool renames = !wraps && !use->name.empty();
                    place(use->node, placement * copy, renames ? use->name : name, wraps || renames,
                          {.part = isVolume ? run.part : id,
                           .volume = isVolume ? id : run.volume,
                           .negative = run.negative || use->role == MeshNode::Role::Negative,
                           .item = index == 0 ? id : run.item});
                }
            }
        }
    }

    void add(const MeshNode& node, const Affine& placement, std::string_view name, MeshPart run) {
        Mesh& mesh = flat_.mesh;
        // Names are copied for each instance, which could otherwise take far more room than its triangles.
        limits_.checkBytes(nameBytes_ += double(name.size()), "has names that come to");
        run.name = name;
        run.firstTriangle = mesh.triangleCount();
        flat_.parts.push_back(std::move(run));
        if (!node.colours.empty()) flat_.colours.resize(mesh.triangles.size(), Palette::none);
        std::ranges::copy(node.colours, std::back_inserter(flat_.colours));
        const int base = mesh.pointCount();
        for (const Vec3& point : node.mesh.points)
            if (!isUsable(mesh.points.emplace_back(placement(point))))
                throw InputError(node.label + " is placed where its coordinates are not usable; export it again");
        const bool mirrored = placement.linear.Determinant() < 0;
        for (const auto [a, b, c] : node.mesh.triangles)
            mesh.triangles.push_back({base + a, base + (mirrored ? c : b), base + (mirrored ? b : c)});
    }

    const std::vector<MeshNode>& nodes_;
    const ReadLimits& limits_;
    std::vector<Total> totals_;
    FlatMesh flat_;
    double nameBytes_ = 0;
    int placed_ = 0;
};

}  // namespace

FlatMesh flatten(const std::vector<MeshNode>& nodes, double unit, const ReadLimits& limits) {
    return Flattener(nodes, limits).run(unit);
}

}  // namespace brepair
