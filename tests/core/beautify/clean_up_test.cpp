#include <BRepAdaptor_Surface.hxx>
#include <BRep_Builder.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Shell.hxx>

#include "tests/core/beautify/shapes.h"

namespace brepair::test {
namespace {

/// A part with one defect of a given size in mm.
struct Defective {
    const char* name;
    const char* words;  ///< Of the decision that mends it.
    TopoDS_Shape (*part)(double size);
    int faces, edges, vertices;  ///< Once it is mended.
};

void PrintTo(const Defective& defective, std::ostream* out) { *out << defective.name; }

TopoDS_Shape block() { return box({0, 0, 0}, {20, 10, 8}); }

/// The shell of the block, with a round opening.
TopoDS_Shape punctured(const Vec3& at, double size) {
    const BRep_Builder builder;
    TopoDS_Shell shell;
    builder.MakeShell(shell);
    for (TopExp_Explorer face(cut(block(), sphere(at, size / 2)), TopAbs_FACE); face.More(); face.Next())
        if (BRepAdaptor_Surface(TopoDS::Face(face.Current())).GetType() == GeomAbs_Plane)
            builder.Add(shell, face.Current());
    return shell;
}

/// Two notches in the top, whose tips nearly meet.
TopoDS_Shape pinched(double size) {
    TopoDS_Shape shape = block();
    for (const double side : {1.0, -1.0}) {
        const Vec3 tip(10, 5 + side * size / 2, 8);
        shape = cut(shape, sliced(sliced(box({-5, -5, -5}, {25, 15, 15}), tip, {1, -side, -1}), tip, {-1, -side, -1}));
    }
    return shape;
}

/// A pyramid whose sides miss one apex.
TopoDS_Shape pyramid(const std::vector<double>& lifts, double size) {
    TopoDS_Shape shape = box({-30, -30, 0}, {30, 30, 20});
    for (size_t k = 0; k < lifts.size(); ++k) {
        const double angle = 2 * pi * double(k) / double(lifts.size());
        shape = sliced(shape, {0, 0, 10 + lifts[k] * size}, {std::cos(angle), std::sin(angle), 1});
    }
    return shape;
}

TopoDS_Shape bent(double size) {
    return prism({{0, 0, 0}, {9, -size, 0}, {20, 0, 0}, {20, 10, 0}, {0, 10, 0}}, {0, 0, 8});
}

const std::array defects{
    Defective{"GapInAFace", "gap in a face: closed",
              [](double s) {
                  return punctured({7, 4, 8}, s);
              },
              6, 12, 8},
    Defective{"GapAcrossAnEdge", "gap across an edge: closed",
              [](double s) {
                  return punctured({7, 0, 8}, s);
              },
              6, 12, 8},
    Defective{"GapAcrossFaces", "gap across several faces: closed",
              [](double s) {
                  return punctured({0, 0, 8}, s);
              },
              6, 12, 8},
    Defective{"PinchedFace", "pinched face: parted", pinched, 11, 24, 15},
    Defective{"ChainOfSmallFaces", "chain of small faces: removed",
              [](double s) {
                  return cut(block(), box({-1, -1, -1}, {s, s, s}));
              },
              6, 12, 8},
    Defective{"Sliver", "sliver face: replaced",
              [](double s) {
                  return sliced(block(), {s, 0, 0}, {-1, -1, 0});
              },
              6, 12, 8},
    Defective{"RingSliver", "sliver face: replaced",
              [](double s) {
                  return chamfer(cylinder({0, 0, 0}, {0, 0, 8}, 5), s);
              },
              3, 3, 2},
    Defective{"ChainOfShortEdges", "chain of short edges: replaced",
              [](double s) {
                  return pyramid({0, 0.5, 0.1, 0.3, 0.6}, s);
              },
              6, 10, 6},
    Defective{"FacesOnOneSurface", "faces on one surface: merged", bent, 6, 12, 8},
    Defective{"SmallFace", "small face: removed",
              [](double s) {
                  return sliced(block(), {s, 0, 0}, {-1, -1, -1});
              },
              6, 12, 8},
    Defective{"EdgesToMerge", "edges that continue each other: merged", bent, 6, 12, 8},
    Defective{"ShortEdge", "short edge: replaced",
              [](double s) {
                  return pyramid({0, 0.5, 0, 0.5}, s);
              },
              5, 8, 5},
};

class CleanUp : public testing::TestWithParam<Defective> {
protected:
    static constexpr double tolerance = 0.02;
};

TEST_P(CleanUp, MendsWhatIsSmallerThanTheTolerance) {
    const Outcome outcome = beautify(GetParam().part(tolerance / 4), {tolerance});
    EXPECT_TRUE(decisionSaying(outcome, GetParam().words)) << reasonsOf(outcome);
    EXPECT_TRUE(isClosedSolid(outcome.shape));
    EXPECT_EQ(countOf(outcome.shape, TopAbs_FACE), GetParam().faces);
    EXPECT_EQ(countOf(outcome.shape, TopAbs_EDGE), GetParam().edges);
    EXPECT_EQ(countOf(outcome.shape, TopAbs_VERTEX), GetParam().vertices);
}

TEST_P(CleanUp, LeavesANearMissAlone) {
    const TopoDS_Shape input = GetParam().part(6 * tolerance);
    const Outcome outcome = beautify(input, {tolerance});
    EXPECT_TRUE(outcome.faults.empty()) << reasonsOf(outcome);
    EXPECT_FALSE(decisionSaying(outcome, GetParam().words)) << reasonsOf(outcome);
    EXPECT_EQ(countOf(outcome.shape, TopAbs_FACE), countOf(input, TopAbs_FACE));
    EXPECT_EQ(isClosedSolid(outcome.shape), isClosedSolid(input));
}

INSTANTIATE_TEST_SUITE_P(Each, CleanUp, testing::ValuesIn(defects), [](const auto& named) { return named.param.name; });

TEST(Sliver, StaysWhereItsNeighboursWouldNotMeet) {
    // Two tops that a step parts, and that lean too little to cross anywhere near it.
    const TopoDS_Shape stepped =
        prism({{0, 0, 0}, {20, 0, 0}, {20, 0, 8.3}, {10, 0, 8.01}, {10, 0, 8}, {0, 0, 8}}, {0, 10, 0});
    const Outcome outcome = beautify(stepped, {0.02});
    EXPECT_TRUE(decisionSaying(outcome, "sliver face: left, since the surfaces")) << reasonsOf(outcome);
    EXPECT_TRUE(isClosedSolid(outcome.shape));
    EXPECT_EQ(countOf(outcome.shape, TopAbs_FACE), 8);
}

TEST(Sliver, StaysWhenTheUserRejectsItsRemoval) {
    const TopoDS_Shape input = sliced(block(), {0.01, 0, 0}, {-1, -1, 0});
    const Outcome first = beautify(input, {0.02});
    ASSERT_TRUE(decisionSaying(first, "sliver face: replaced"));
    Overrides overrides;
    overrides.set(decisionSaying(first, "sliver face")->id, {Action::Reject});
    EXPECT_EQ(countOf(beautify(input, {0.02}, overrides).shape, TopAbs_FACE), 7);
}

}  // namespace
}  // namespace brepair::test
