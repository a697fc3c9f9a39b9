#include "tests/support/screws.h"

#include <algorithm>

namespace brepair::test {
namespace {

Vec3 polar(double radius, double angle, double height) {
    return {radius * std::cos(angle), radius * std::sin(angle), height};
}

/// Between two rings of as many points; anticlockwise rings face outwards if the second is the higher.
void addBand(Mesh& mesh, int low, int high, int count) {
    for (int i = 0; i < count; ++i) {
        const int next = (i + 1) % count;
        mesh.triangles.push_back({low + i, low + next, high + next});
        mesh.triangles.push_back({low + i, high + next, high + i});
    }
}

struct Polar {
    double radius, angle;
};

/// A closed profile that is screwed upwards, and a plain wall of another radius: within it a bore, beyond it a rim.
Mesh screwed(const std::vector<Polar>& profile, double height, double twist, int layers, double wall) {
    const int count = int(profile.size());
    Mesh mesh;
    for (int layer = 0; layer <= layers; ++layer) {
        for (const auto& [radius, angle] : profile)
            mesh.points.push_back(polar(radius, angle + twist * layer / layers, height * layer / layers));
        if (layer > 0) addBand(mesh, (layer - 1) * count, layer * count, count);
    }
    // The diagonals of a flat helix run the short way.
    for (size_t t = 0; twist > 0 && t < mesh.triangles.size(); t += 2) {
        const auto [a, b, c] = mesh.triangles[t];
        const int d = mesh.triangles[t + 1][2];
        mesh.triangles[t] = {a, b, d};
        mesh.triangles[t + 1] = {b, c, d};
    }
    // After whole turns the wall can be one band.
    const int bands = std::abs(std::remainder(twist, 2 * pi)) < 1e-9 ? 1 : layers;
    const int bottom = mesh.pointCount();
    for (int band = 0; band <= bands; ++band) {
        for (const auto& [radius, angle] : profile)
            mesh.points.push_back(polar(wall, angle + twist * band / bands, height * band / bands));
        if (band > 0) addBand(mesh, bottom + band * count, bottom + (band - 1) * count, count);
    }
    addBand(mesh, bottom, 0, count);
    addBand(mesh, layers * count, bottom + bands * count, count);
    if (wall > profile[0].radius)
        for (auto& triangle : mesh.triangles) std::swap(triangle[1], triangle[2]);
    return mesh;
}

Mesh threaded(const ThreadShape& shape, double wall) {
    constexpr int steps = 64;  // For each pitch: a crest of 8, a flank of 20, a root of 16 and a flank.
    std::vector<Polar> profile;
    for (int i = 0; i < steps * shape.starts; ++i) {
        const int step = i % steps;
        const double depth = std::clamp(std::min(step - 8, steps - step) / 20.0, 0.0, 1.0);
        profile.push_back(
            {std::lerp(shape.diameter, shape.minorDiameter(), depth) / 2, 2 * pi * i / (steps * shape.starts)});
    }
    const double twist = 2 * pi * shape.pitches / shape.starts * (shape.leftHand ? -1 : 1);
    return screwed(profile, shape.pitch * shape.pitches, twist, steps * shape.pitches, wall);
}

}  // namespace

Mesh screwOf(const ThreadShape& shape) { return threaded(shape, shape.diameter / 8); }

Mesh nutOf(const ThreadShape& shape) { return threaded(shape, shape.diameter); }

Mesh gearOf(int teeth, double module, double width, double twist) {
    constexpr int flankSteps = 10;
    constexpr int landSteps = 4;
    constexpr int layers = 16;
    const double base = module * teeth / 2 * std::cos(20 * degree);
    const double root = std::max(module * (teeth / 2.0 - 1.25), 1.001 * base);
    const double tip = module * (teeth / 2.0 + 1);
    auto involute = [](double angle) { return std::tan(angle) - angle; };
    auto halfWidthAt = [&](double radius) {
        return pi / 2 / teeth + involute(20 * degree) - involute(std::acos(base / radius));
    };
    std::vector<Polar> profile;
    for (int tooth = 0; tooth < teeth; ++tooth) {
        const double middle = 2 * pi * tooth / teeth;
        auto addFlank = [&](double from, double to, double side) {
            for (int i = 0; i < flankSteps; ++i) {
                const double radius = std::lerp(from, to, double(i) / flankSteps);
                profile.push_back({radius, middle + side * halfWidthAt(radius)});
            }
        };
        auto addLand = [&](double radius, double from, double to) {
            for (int i = 0; i < landSteps; ++i)
                profile.push_back({radius, middle + std::lerp(from, to, double(i) / landSteps)});
        };
        addFlank(root, tip, -1);
        addLand(tip, -halfWidthAt(tip), halfWidthAt(tip));
        addFlank(tip, root, 1);
        addLand(root, halfWidthAt(root), 2 * pi / teeth - halfWidthAt(root));
    }
    return screwed(profile, width, twist, twist == 0 ? 1 : layers, root / 3);
}

}  // namespace brepair::test
