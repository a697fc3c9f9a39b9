#include <algorithm>

#include "tests/core/beautify/shapes.h"

namespace brepair::test {
namespace {

/// A part that has a regularity when `error` is 0, and misses it by about that many mm otherwise.
struct Example {
    const char* name;
    const char* words;  ///< Of the decision that imposes it.
    TopoDS_Shape (*part)(double error);
};

void PrintTo(const Example& example, std::ostream* out) { *out << example.name; }

TopoDS_Shape plate() { return box({0, 0, 0}, {40, 30, 6}); }

TopoDS_Shape extruded(const std::vector<Vec3>& outline) { return prism(outline, {0, 0, 6}); }

Vec3 polar(double radius, double angle) { return {radius * std::cos(angle), radius * std::sin(angle), 0}; }

/// A disc cut by planes at `radius` from its axis at the foot, evenly spread but for the first.
TopoDS_Shape faceted(int sides, double radius, double lean, double turnOfFirst, double leanOfFirst = 0,
                     double shiftOfFirst = 0) {
    TopoDS_Shape shape = cylinder({0, 0, 0}, {0, 0, 6}, 40);
    for (int k = 0; k < sides; ++k) {
        const double angle = 2 * pi * k / sides;
        const double tilt = lean + (k == 0 ? leanOfFirst : 0);
        shape = sliced(shape, polar(radius + (k == 0 ? shiftOfFirst : 0), angle),
                       polar(std::cos(tilt), angle + (k == 0 ? turnOfFirst : 0)) + Vec3(0, 0, std::sin(tilt)));
    }
    return shape;
}

TopoDS_Shape boltCircle(double error) {
    std::vector<Vec3> centres(6);
    for (int k = 0; k < 6; ++k) centres[k] = polar(20 + (k == 2 ? error : 0), k * pi / 3);
    return drilled(cylinder({0, 0, 0}, {0, 0, 6}, 30), centres, 2.5);
}

TopoDS_Shape ribbed(double error) {
    TopoDS_Shape shape = plate();
    for (const double x : {3.0, 12.0, 21.0 + error, 30.0}) shape = cut(shape, box({x, -1, 3}, {x + 4, 31, 7}));
    return shape;
}

TopoDS_Shape twoWindows(double error) {
    auto window = [](const Vec3& at, double scale, double off) {
        return prism({at, at + Vec3(8, 0, 0) * scale, at + Vec3(5, 6, 0) * scale + Vec3(off, 0, 0)}, {0, 0, 8});
    };
    return cut(cut(plate(), window({3, 3, -1}, 1, 0)), window({17, 12, -1}, 2, error));
}

/// A block whose top is a pyramid about an axis that no face has, with its first side leaning further.
TopoDS_Shape askewPyramid(double leanOfFirst) {
    const Vec3 axis = unit(Vec3(0.13, 0.21, 1));
    TopoDS_Shape shape = box({-20, -20, 0}, {20, 20, 60});
    for (int k = 0; k < 5; ++k) {
        const Vec3 spoke = perpendicular(axis) * std::cos(2 * pi * k / 5) +
                           cross(axis, perpendicular(axis)) * std::sin(2 * pi * k / 5);
        const double lean = 35 * degree + (k == 0 ? leanOfFirst : 0);
        shape = sliced(shape, Vec3(0, 0, 40) + spoke * (0.3 * k * k), axis * std::cos(lean) + spoke * std::sin(lean));
    }
    return shape;
}

/// Two rods that rise from a plate and meet in a mitre, whose plane is turned by `turn` from that of the plate's ends.
TopoDS_Shape handle(double turn) {
    const Vec3 top(20, 15, 22);
    const Vec3 first = unit(Vec3(-13, 3.3, -19));
    const Vec3 normal = polar(1, turn);
    const Vec3 second = first - normal * (2 * dot(first, normal));
    auto rod = [&](const Vec3& way) { return cylinder(top - way * 8, top + way * 23, 2); };
    return fuse(plate(), fuse(sliced(rod(first), top, normal), sliced(rod(second), top, normal * -1)));
}

/// A disc with holes in pairs that mirror each other in a plane through its axis, but for `error`.
TopoDS_Shape mirroredHoles(double error) {
    auto hole = [](const Vec3& at, double radius) { return cylinder(at + Vec3(0, 0, 2), at + Vec3(0, 0, 7), radius); };
    return cut(cylinder({0, 0, 0}, {0, 0, 6}, 30),
               compound({hole(polar(20, 0.9), 2), hole(polar(20, -0.3), 2), hole(polar(13, 2.3), 3),
                         hole(polar(13 + error, -1.7), 3)}));
}

/// A cube with a hole in each of the three faces at one corner, which a third of a turn about its diagonal exchanges.
TopoDS_Shape threefoldCube(double error) {
    constexpr double a = 6.3137;
    constexpr double b = 13.7713;
    const TopoDS_Shape holes = compound({cylinder({a + error, b, -1}, {a + error, b, 3}, 2),
                                         cylinder({-1, a, b}, {3, a, b}, 2), cylinder({b, -1, a}, {b, 3, a}, 2)});
    return cut(box({0, 0, 0}, {30, 30, 30}), holes);
}

const std::array examples{
    Example{"Parallel", "3 planes parallel",
            [](double e) {
                return cut(plate(), prism({{10, 10, -1}, {30, 10 + e, -1}, {18, 20, -1}}, {0, 0, 8}));
            }},
    Example{"OrthogonalSystem", "6 planes in three directions square",
            [](double e) {
                return extruded({{0, 0, 0}, {40, 0, 0}, {40 + e, 30, 0}, {e, 30, 0}});
            }},
    Example{"DirectionPlane", "5 planes square to one direction", [](double e) { return faceted(5, 10, 0, 0, e / 6); }},
    Example{"DirectionCone", "5 planes pointing 70° away from one axis",
            [](double e) { return faceted(5, 10, 20 * degree, 0, e / 6); }},
    Example{"PlanarSymmetry", "5 planes at multiples of 36°", [](double e) { return faceted(5, 10, 0, e / 10); }},
    Example{"ConicalSymmetry", "5 planes at multiples of 72°",
            [](double e) { return faceted(5, 10, 20 * degree, e / 10); }},
    Example{"SpecialAngle", "0° away from a main",
            [](double e) {
                return sliced(plate(), {40, 10, 0}, polar(1, 30 * degree + e / 20));
            }},
    Example{"Coaxial", "on one axis",
            [](double e) {
                return drilled(cylinder({0, 0, 0}, {0, 0, 6}, 15), {{e, 0, 0}}, 4);
            }},
    Example{"AxisIntersection", "with axes that cross",
            [](double e) {
                return cut(drilled(box({0, 0, 0}, {40, 30, 20}), {{12, 11, 0}}, 3),
                           cylinder({25, 11 + e, 8}, {41, 11 + e, 8}, 2));
            }},
    Example{"AxesOnLine", "4 holes Ø3 in a row, 8 apart",
            [](double e) {
                return drilled(plate(), {{5, 9, 0}, {13, 9, 0}, {21 + e, 9, 0}, {29, 9, 0}}, 1.5);
            }},
    Example{
        "AxesOnGrid", "6 holes Ø3 on a grid",
        [](double e) {
            return drilled(plate(), {{5, 5, 0}, {15, 5, 0}, {25, 5, 0}, {5, 17, 0}, {15 + e, 17, 0}, {25, 17, 0}}, 1.5);
        }},
    Example{"AxesOnCircle", "6 holes Ø5 on a Ø40 circle", boltCircle},
    Example{"Coplanar", "2 planes in one plane",
            [](double e) {
                return cut(cut(plate(), box({-1, -1, 4}, {10, 31, 7})), box({28, -1, 4 + e}, {41, 31, 7}));
            }},
    Example{"EqualPosition", "with one centre",
            [](double e) {
                return cut(sphere({0, 0, 0}, 15), sphere({e, 0, 0}, 9));
            }},
    Example{"Level", "level along a main direction",
            [](double e) {
                return drilled(cut(plate(), box({28, -1, -1}, {41, 11, 7})), {{9, 11 + e, 0}}, 2);
            }},
    Example{"Spacing", "evenly spaced, 9 apart", ribbed},
    Example{"EqualRadii", "2 holes Ø5,",
            [](double e) {
                return drilled(drilled(plate(), {{9, 8, 0}}, 2.5), {{27, 19, 0}}, 2.5 + e);
            }},
    Example{"RadiusInInches", "Ø7.9375 (0.3125 in)",
            [](double e) {
                return drilled(box({0, 0, 0}, {38.1, 25.4, 6.35}), {{12.7, 12.7, 0}}, 3.96875 + e);
            }},
    Example{"ConeAngle", "1 cone at 45°",
            [](double e) {
                return cone({0, 0, 0}, {0, 0, 10}, 15, 5 + e);
            }},
    Example{"EqualLengths", "4 planes 30 apart",
            [](double e) {
                return box({0, 0, 0}, {30 + e, 30, 6});
            }},
    Example{"Tangent", "tangent to its neighbour",
            [](double e) {
                return fuse(common(sphere({0, 0, -e * 10}, std::hypot(10, e * 10)), box({-20, -20, 0}, {20, 20, 20})),
                            cylinder({0, 0, -8}, {0, 0, 0}, 10));
            }},
    Example{"Blend", "1 fillet R5 blending",
            [](double e) {
                return fuse(cut(plate(), box({35, 25, -1}, {41, 31, 7})),
                            common(cylinder({35 - 3 * e, 25 - 3 * e, 0}, {35 - 3 * e, 25 - 3 * e, 6},
                                            std::hypot(5 + 3 * e, 3 * e)),
                                   box({35, 25, 0}, {40, 30, 6})));
            }},
    Example{"SimplerSurface", "in place of a cone",
            [](double e) {
                return e == 0 ? cylinder({0, 0, 0}, {0, 0, 20}, 8) : cone({0, 0, 0}, {0, 0, 20}, 8, 8 + e);
            }},
    Example{"RegularPolygon", "5 planes forming a regular polygon",
            [](double e) { return faceted(5, 10, 0, 0, 0, e); }},
    Example{"LoopCentredOnAxis", "6 planes centred on an axis",
            [](double e) {
                return drilled(faceted(6, 10, 0, 0), {{e, e / 2, 0}}, 4);
            }},
    Example{"SimilarLoops", "6 planes forming similar outlines", twoWindows},
    Example{"Mirror", "the whole part mirror",
            [](double e) {
                return sliced(drilled(drilled(plate(), {{9, 8, 0}}, 2), {{31 + e, 8, 0}}, 2), {0, 30, 3}, {0, 1, 1});
            }},
    Example{"Rotation", "6-fold rotational symmetry", boltCircle},
    Example{"MirrorInNoMainPlane", "the whole part mirror", mirroredHoles},
    Example{"RotationAboutNoMainAxis", "3-fold rotational symmetry", threefoldCube},
    Example{"ConeAboutNoFace", "5 planes pointing 35° away from one axis",
            [](double e) { return askewPyramid(e / 10); }},
    Example{"Mitre", "meeting in an ellipse", [](double e) { return handle(e / 3); }},
    Example{"Arc", "with an arc of 270°",
            [](double e) {
                return sliced(cylinder({0, 0, 0}, {0, 0, 6}, 12), {12 * std::sqrt(0.5) + e, 0, 0}, {1, 0, 0});
            }},
    Example{"StraightEdge", "with an edge 23 long",
            [](double e) {
                return extruded({{0, 0, 0}, {23 + e, 0, 0}, {23 + e + 19 * std::sqrt(3.0), 19, 0}, {0, 19, 0}});
            }},
    Example{"LevelVertices", "4 planes with corners level",
            [](double e) {
                return extruded({{0, 0, 0},
                                 {60, 0, 0},
                                 {60, 9.313, 0},
                                 {47.71, 21.377 + e, 0},
                                 {30.93, 5.871, 0},
                                 {13.27, 21.377, 0},
                                 {0, 13.113, 0}});
            }},
    Example{"RatioOfLengths", "with lengths in the ratio 3:2",
            [](double e) {
                return box({0, 0, 0}, {3 * 11.2877 + e, 2 * 11.2877, 7});
            }},
    Example{"RatioOfAngles", "with angles in the ratio 2:1",
            [](double e) {
                constexpr double angle = 19.37 * degree;
                const double first = 300 * std::tan(angle);
                const double second = 300 * std::tan(2 * angle + e / 70);
                return prism({{0, 0, 0}, {400, 0, 0}, {400 - first, 300, 0}, {second, 300, 0}}, {0, 0, 200});
            }},
    Example{"Ratio", "in the ratio 2:1",
            [](double e) {
                return drilled(cylinder({0, 0, 0}, {0, 0, 6}, 2 * 7.1637 + e), {{0, 0, 0}}, 7.1637);
            }},
};

class Detector : public testing::TestWithParam<Example> {
protected:
    static constexpr double tolerance = 0.02;

    /// The decision that imposes the example's regularity in full.
    static bool imposes(const Outcome& outcome) {
        return std::ranges::any_of(outcome.decisions, [](const Decision& d) {
            return d.chosen.action == Action::Impose && d.reason.find(GetParam().words) != std::string::npos &&
                   d.reason.find("not imposed") == std::string::npos;
        });
    }
};

TEST_P(Detector, MakesItExactWithinTheNoise) {
    const TopoDS_Shape input = GetParam().part(tolerance / 5);
    const Outcome outcome = beautify(input, {tolerance});
    EXPECT_TRUE(isClosedSolid(outcome.shape));
    EXPECT_TRUE(imposes(outcome)) << reasonsOf(outcome);
    EXPECT_FALSE(areCongruent(outcome.shape, input));
    // Where not every dimension is round, a run with no room to move shows what is exact.
    EXPECT_TRUE(areCongruent(outcome.shape, GetParam().part(0)) || imposes(beautify(outcome.shape, {1e-6})))
        << reasonsOf(outcome);
}

TEST_P(Detector, LeavesANearMissAlone) {
    const Outcome outcome = beautify(GetParam().part(6.3 * tolerance), {tolerance});
    EXPECT_TRUE(outcome.faults.empty());
    EXPECT_FALSE(imposes(outcome)) << reasonsOf(outcome);
    EXPECT_FALSE(areCongruent(outcome.shape, GetParam().part(0)));
}

INSTANTIATE_TEST_SUITE_P(Each, Detector, testing::ValuesIn(examples),
                         [](const auto& named) { return named.param.name; });

}  // namespace
}  // namespace brepair::test
