#include "tests/benchmarks/specimens.h"

#include <map>

#include "tests/core/repair/soups.h"
#include "tests/support/parts.h"

namespace brepair::test {
namespace {

using Profile = std::vector<std::array<double, 2>>;

constexpr double pitch = 10;
constexpr double thickness = 5;

/// Builds a plate from square cells, each with something round in its middle.
class Plate {
public:
    Plate(int cells, int sides) : columns_(int(std::sqrt(cells))), sides_(sides) {
        while (cells % columns_ != 0) --columns_;
        rows_ = cells / columns_;
    }

    /// \param faces the profiles, from the top of the plate to its bottom, of what stands in the cell.
    void addCell(int cell, const std::vector<Profile>& faces) {
        const int column = cell % columns_;
        const int row = cell / columns_;
        const Vec3 centre = Vec3(column + 0.5, row + 0.5, 0) * pitch;
        for (const Profile& profile : faces) faces_.push_back(shifted(revolved(profile, sides_), centre));
        addFlat(centre, faces.front().front(), true);
        addFlat(centre, faces.back().back(), false);
        const std::array outermost = {column == columns_ - 1, row == rows_ - 1, column == 0, row == 0};
        for (int side = 0; side < 4; ++side) {
            const Vec3 from = cornerOf(centre, side + 3);
            if (outermost[side]) walls_[side].push_back(sheet(from, cornerOf(centre, side) - from, {0, 0, thickness}));
        }
    }

    Mesh mesh() && {
        for (const auto& pieces : walls_) faces_.push_back(joined(together(pieces)));
        for (const auto& pieces : flats_) faces_.push_back(joined(together(pieces)));
        return together(faces_);
    }

private:
    static Vec3 cornerOf(const Vec3& centre, int quarter) {
        return centre + Vec3(quarter % 4 == 0 || quarter % 4 == 3 ? 1 : -1, quarter % 4 < 2 ? 1 : -1, 0) * (pitch / 2);
    }

    /// Gives the points that are in one place one index.
    static Mesh joined(Mesh mesh) {
        std::map<std::array<double, 3>, int> first;
        for (auto& triangle : mesh.triangles) {
            for (int& v : triangle) {
                const Vec3& p = mesh.points[v];
                v = first.try_emplace({p.X(), p.Y(), p.Z()}, v).first->second;
            }
        }
        return mesh;
    }

    /// From the corners of a cell to the circle of a (radius, z).
    void addFlat(const Vec3& centre, const std::array<double, 2>& circle, bool top) {
        const auto [radius, z] = circle;
        Mesh flat;
        for (int k = 0; k < sides_; ++k) {
            const double angle = 2 * pi * (double(k) / sides_);
            flat.points.push_back(Vec3(radius * std::cos(angle), radius * std::sin(angle), z) + centre);
            flat.triangles.push_back({(k + 1) % sides_, k, sides_ + 4 * k / sides_});
        }
        for (int quarter = 0; quarter < 4; ++quarter) {
            flat.points.push_back(cornerOf(centre, quarter) + Vec3(0, 0, z));
            flat.triangles.push_back({quarter * sides_ / 4, sides_ + (quarter + 3) % 4, sides_ + quarter});
        }
        flats_[top ? 1 : 0].push_back(top ? flat : reversed(flat));
    }

    int columns_;
    int rows_ = 0;
    int sides_;
    std::vector<Mesh> faces_;
    std::array<std::vector<Mesh>, 4> walls_;
    std::array<std::vector<Mesh>, 2> flats_;
};

}  // namespace

Mesh plateWithHoles(int holes) {
    Plate plate(holes, 32);
    for (int hole = 0; hole < holes; ++hole) {
        const double radius = 2 + 0.5 * (hole % 3);
        plate.addCell(hole, {{{radius, thickness}, {radius, 0}}});
    }
    return std::move(plate).mesh();
}

Mesh plateWithBosses(int triangles) {
    constexpr int bosses = 99;
    // A fillet has a quarter as many rings as sides, and the other faces of a cell have five rings between them.
    const int rings = int(std::lround(std::sqrt(triangles / (8.0 * bosses) + 6.25) - 2.5));
    Plate plate(bosses, 4 * rings);
    for (int boss = 0; boss < bosses; ++boss) {
        const double radius = 2.5 + 0.25 * (boss % 3);
        const double top = thickness + 4 + boss % 2;
        Profile fillet;
        for (int ring = 0; ring <= rings; ++ring) {
            const double angle = pi / 2 * ring / rings;
            fillet.push_back({radius + 1.5 * (1 - std::sin(angle)), thickness + 1.5 * (1 - std::cos(angle))});
        }
        plate.addCell(boss, {fillet,
                             {fillet.back(), {radius, top - 0.5}},
                             {{radius, top - 0.5}, {radius - 0.5, top}},
                             {{radius - 0.5, top}, {1.25, top}},
                             {{1.25, top}, {1.25, 0}}});
    }
    return std::move(plate).mesh();
}

Mesh cracked(Mesh faces) {
    constexpr double reach = 5e-4;
    return jittered(std::move(faces), reach, 1);
}

Mesh looseTriangles(int triangles) {
    const int sides = int(std::lround(std::sqrt(triangles / 8.0)));
    Profile circle;
    for (int k = 0; k <= sides; ++k) {
        const double angle = 2 * pi * (k % sides) / sides;
        circle.push_back({40 + 10 * std::cos(angle), 10 * std::sin(angle)});
    }
    const Mesh ring = revolved(circle, 4 * sides);
    Mesh soup;
    for (int t = 0; t < ring.triangleCount(); ++t) {
        soup.triangles.push_back({3 * t, 3 * t + 1, 3 * t + 2});
        for (int k = 0; k < 3; ++k) soup.points.push_back(ring.corner(t, k));
    }
    return cracked(std::move(soup));
}

Mesh cupWithRim(int edges) {
    auto point = [](double s, double t) {
        const double angle = s == 1 ? 0 : 2 * pi * s;
        const double radius = t == 0 ? 0 : 50 + 5 * std::sin(7 * angle);
        return Vec3(radius * std::cos(angle), radius * std::sin(angle), t == 1 ? 80 : 0);
    };
    return grid(point, edges, 2);
}

TopoDS_Shape housing(int holes) {
    const double length = 12.0 * holes + 8;
    auto isUpright = [](const Vec3& middle) { return std::abs(middle.Z() - 6) < 1e-6; };
    std::vector<TopoDS_Shape> tools = {fillet(box({4, 16, 3}, {length - 4, 36, 20}), 2)};
    for (int hole = 0; hole < holes; ++hole) {
        const Vec3 at(12.0 * hole + 10, 8, 0);
        tools.push_back(fuse(cylinder(at - Vec3(0, 0, 1), at + Vec3(0, 0, 10), 2),
                             cone(at + Vec3(0, 0, 10), at + Vec3(0, 0, 13), 2, 5)));
    }
    return cut(fillet(box({0, 0, 0}, {length, 40, 12}), 3, isUpright), compound(tools));
}

}  // namespace brepair::test
