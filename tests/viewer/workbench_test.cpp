#include <BRepBndLib.hxx>
#include <Bnd_Box.hxx>

#include <QLabel>
#include <QLineEdit>
#include <QSlider>
#include <QTest>

#include "tests/support/spoil.h"
#include "tests/viewer/fixture.h"

namespace brepair::test {
namespace {

constexpr double plateVolume = 60 * 40 * 10;

TopoDS_Shape plate() { return box({0, 0, 0}, {60, 40, 10}); }
TopoDS_Shape drilled(const TopoDS_Shape& shape, double x, double y, double diameter) {
    return cut(shape, cylinder({x, y, -1}, {x, y, 11}, diameter / 2));
}
Vec3 onTop() { return {50, 8, 10}; }
Vec3 onFront() { return {30, 0, 4}; }
Vec3 onEnd() { return {60, 20, 4}; }
/// Where the first view sees the wall of a hole.
Vec3 inBore(double x, double y, double diameter) { return Vec3(x, y, 8) + unit({-1, 1, 0}) * (diameter / 2); }

Box boundsOf(const TopoDS_Shape& shape) {
    Bnd_Box bounds;
    BRepBndLib::AddOptimal(shape, bounds, false);
    return {bounds.CornerMin().XYZ(), bounds.CornerMax().XYZ()};
}

class Workbench : public Viewer {
protected:
    void open(const TopoDS_Shape& shape) {
        if (user.window.document().modified()) user.answer("Discard");
        Viewer::open(tessellate(shape), true);
    }
    using Viewer::open;

    QString title() { return user.control<QLabel>("Title").text(); }
    double reading(const QString& name) { return user.control<QLineEdit>(name).text().toDouble(); }
    int faceCount() { return countOf(user.scene().outcome().shape, TopAbs_FACE); }
    void selectFaces(const std::vector<Vec3>& points) {
        user.press({"Esc"});
        for (const Vec3& point : points) user.addToSelection(result(), point);
    }

    /// What the viewer exports, which the command must make of the session too.
    TopoDS_Shape delivered() {
        EXPECT_TRUE(isSound()) << user.status().toStdString();
        for (const UnappliedOverride& lost : user.scene().outcome().unapplied) ADD_FAILURE() << lost.reason;
        const std::string name = "out" + std::to_string(++deliveries_);
        const TopoDS_Shape shape = exported(name + ".step");
        EXPECT_TRUE(isClosedSolid(shape));
        user.window.document().save(scratch / (name + ".json"));
        const Exit exit = run(BREPAIR_BIN "/brepair", {"convert", nameOfPath(user.scene().input().path), "--session",
                                                       nameOfPath(scratch / (name + ".json")), "-o",
                                                       nameOfPath(scratch / (name + "-replayed.step"))});
        EXPECT_EQ(exit.status, 0) << exit.output.toStdString();
        const TopoDS_Shape replayed = readModel(scratch / (name + "-replayed.step")).shape;
        EXPECT_EQ(countOf(replayed, TopAbs_FACE), countOf(shape, TopAbs_FACE));
        EXPECT_EQ(countOf(shape, TopAbs_FACE), faceCount());
        EXPECT_NEAR(volumeOf(replayed), volumeOf(shape), 1e-6);
        EXPECT_LT(distance(boundsOf(replayed).low, boundsOf(shape).low), 1e-6);
        return shape;
    }

private:
    int deliveries_ = 0;
};

TEST_F(Workbench, TheTreeNamesFeaturesAndHasNothingToReviewOnACleanExport) {
    TopoDS_Shape part = fillet(plate(), 3, [](const Vec3& middle) { return std::abs(middle.Z() - 5) < 1e-6; });
    for (const double x : {10, 20, 30, 40}) part = drilled(part, x, 30, 3.3);
    open(cut(part, cone({10, 30, 8.65}, {10, 30, 10}, 1.65, 3)));
    EXPECT_EQ(user.rows(), (QStringList{"To review: nothing", "Features", "Other faces", "Regularities"}));
    EXPECT_EQ(user.rows("Features"), (QStringList{"4 holes Ø3.3, through", "1 countersink Ø6 × 90°", "4 fillets R3"}));

    user.pickRow({"Features", "4 holes"});
    user.type("Diameter", "4");
    EXPECT_EQ(title(), "4 holes Ø4, through");
    EXPECT_EQ(user.rows("Your changes").size(), 1);
    delivered();
}

TEST_F(Workbench, OneOfTwoEqualHolesTakesANewDiameter) {
    open(drilled(drilled(plate(), 30, 20, 10), 10, 20, 10));
    user.click(result(), inBore(30, 20, 10));
    EXPECT_EQ(title(), "Hole Ø10, through");
    user.type("Diameter", "11");
    user.type("Diameter", "12");
    EXPECT_EQ(overrides(), 1);
    EXPECT_NEAR(volumeOf(delivered()), plateVolume - pi * (36 + 25) * 10, 1e-4);
}

TEST_F(Workbench, TwoPlanesAreMadeSquareAndGivenAnAngleAndADistance) {
    open(prism({{0, 0, 0}, {60, 0, 0}, {60, 0, 9.3}, {30, 0, 10}, {30, 0, 20}, {0, 0, 20}}, {0, 40, 0}));
    const Vec3 onStep(50, 20, 9.53);
    selectFaces({onStep, onEnd()});
    user.push("Square");
    selectFaces({onStep, {15, 20, 20}});
    EXPECT_EQ(reading("Angle"), 0);
    user.type("Distance", "8");
    EXPECT_EQ(reading("Distance"), 8);
    const TopoDS_Shape shape = delivered();
    EXPECT_NEAR(volumeOf(shape), 40 * 30 * (20 + 12), 1e-3) << "only the face that was picked first has moved";

    for (int undone = 0; undone < 2; ++undone) user.press({"Ctrl+Z"});
    selectFaces({onStep, {15, 20, 20}});
    user.type("Angle", "5");
    EXPECT_EQ(reading("Angle"), 5);
    selectFaces({onEnd(), {15, 20, 20}});
    EXPECT_EQ(reading("Angle"), 90);
    delivered();
}

TEST_F(Workbench, TwoHolesAreMadeEqualAndAStudCoaxial) {
    open(drilled(drilled(plate(), 15, 20, 10), 45, 20, 10.7));
    selectFaces({inBore(15, 20, 10), inBore(45, 20, 10.7)});
    user.push("Equal");
    EXPECT_EQ(user.rows("Features"), QStringList{"2 holes Ø10.7, through"});
    EXPECT_NEAR(volumeOf(delivered()), plateVolume - 2 * pi * 5.35 * 5.35 * 10, 1e-3);

    open(fuse(cylinder({0, 0, 0}, {0, 0, 10}, 20), cylinder({1, 0, 10}, {1, 0, 20}, 8)));
    const Vec3 facing = unit({1, -1, 0});
    selectFaces({Vec3(1, 0, 15) + facing * 8, Vec3(0, 0, 5) + facing * 20});
    EXPECT_EQ(reading("Distance"), 1);
    user.push("Coaxial");
    EXPECT_EQ(reading("Distance"), 0);
    EXPECT_NEAR(boundsOf(delivered()).centre().X(), 0, 1e-6);
}

TEST_F(Workbench, AnEdgeIsRoundedAndMadeSharpAndAHoleAndAnEngravingAreRemoved) {
    open(cut(drilled(plate(), 15, 20, 10), box({35, 15, 9}, {45, 30, 11})));
    user.click(result(), inBore(15, 20, 10));
    user.push("Remove");
    user.click(result(), {41, 22, 9});
    user.push("Remove all 5 faces");
    EXPECT_NEAR(volumeOf(delivered()), plateVolume, 1e-4);

    selectFaces({onTop(), onFront()});
    user.type("Fillet", "4");
    EXPECT_EQ(user.rows("Features"), QStringList{"1 fillet R4"});
    EXPECT_NEAR(volumeOf(delivered()), plateVolume - 60 * 16 * (1 - pi / 4), 1e-4);

    open(fillet(plate(), 3, [](const Vec3& middle) { return std::abs(middle.Z() - 5) < 1e-6; }));
    user.pickRow({"Features", "4 fillets R3"});
    user.push("Make sharp");
    EXPECT_NEAR(volumeOf(delivered()), plateVolume, 1e-4);
    user.press({"Ctrl+Z"});
    EXPECT_EQ(faceCount(), 10);
}

TEST_F(Workbench, TheBrushMakesOneFaceOfTwoAndAStrokeSplitsItAgain) {
    open(prism({{0, 0, 0}, {60, 0, 0}, {60, 0, 10}, {30, 0, 10.3}, {0, 0, 10}}, {0, 40, 0}));
    ASSERT_EQ(faceCount(), 7);
    user.press({"R"});
    user.stroke(input(), {{5, 5, 10}, {55, 5, 10}, {55, 35, 10}, {5, 35, 10}});
    EXPECT_TRUE(user.control<QLabel>("Best surface").text().startsWith("Cylinder Ø3000")) << "through all six corners";
    EXPECT_GT(pixelAt(input(), {20, 20, 10.2}).red(), pixelAt(input(), {20, 20, 10.2}).blue() + 50);
    user.push("Plane");
    EXPECT_EQ(countOf(delivered(), TopAbs_FACE), 6);

    user.press({"T"});
    user.stroke(input(), {{30, 2, 10.3}, {30, 38, 10.3}});
    EXPECT_NEAR(volumeOf(delivered()), 40 * (600 + 9), 1e-3);
}

TEST_F(Workbench, ADentInAScanIsIgnoredAndAFaceIsGrown) {
    const SignedDistance block = distanceToBox({-15, -10, -6}, {15, 10, 6});
    const Vec3 dent(4, 0, 6);
    open(scanOf([&](const Vec3& p) { return std::max(block(p), 6 - distance(p, dent + Vec3(0, 0, 5))); }, 22, 0.5, 1),
         true);
    ASSERT_GT(faceCount(), 6);
    user.press({"R"});
    auto& size = user.control<QSlider>("Brush size");
    QTest::keyClick(&size, Qt::Key_End);
    user.stroke(input(), {dent + Vec3(-1.5, -1.5, -0.5), dent + Vec3(1.5, -1.5, -0.5), dent + Vec3(1.5, 1.5, -0.5),
                          dent + Vec3(-1.5, 1.5, -0.5)});
    user.push("Ignore");
    EXPECT_EQ(faceCount(), 6);

    user.press({"G"});
    user.click(input(), {0, -10, 0});
    EXPECT_TRUE(user.control<QLabel>("Best surface").text().startsWith("Plane"));
    user.push("Make one face");
    EXPECT_EQ(user.rows("Your changes").size(), 2);
    EXPECT_NEAR(volumeOf(delivered()), 30 * 20 * 12, 40);
}

TEST_F(Workbench, LessDetailDropsAShallowDentAndShowsTheDeviation) {
    const SignedDistance block = distanceToBox({-15, -10, -6}, {15, 10, 6});
    const Vec3 dent(4, 0, 6);
    open(scanOf([&](const Vec3& p) { return std::max(block(p), 30 - distance(p, dent + Vec3(0, 0, 29.8))); }, 22, 0.5,
                1),
         true);
    auto& detail = user.control<QSlider>("Detail");
    QTest::keyClick(&detail, Qt::Key_End);
    user.settle();
    EXPECT_GT(faceCount(), 6);
    EXPECT_TRUE(user.window.workspace().picture(Side::Result)->legend.scaleTop);
    QTest::keyClick(&detail, Qt::Key_Home);
    user.settle();
    EXPECT_EQ(overrides(), 1);
    EXPECT_EQ(countOf(delivered(), TopAbs_FACE), 6);
}

TEST_F(Workbench, ALeaningScanIsSquaredUp) {
    const SignedDistance block = distanceToBox({-15, -10, -6}, {15, 10, 6});
    open(scanOf([&](const Vec3& p) { return std::max(block(p), p.X() - 13 + 0.08 * p.Z()); }, 22, 0.5, 1), true);
    auto angle = [&] {
        selectFaces({{13, 0, 0}, {0, 0, 6}});
        return reading("Angle");
    };
    EXPECT_NEAR(angle(), 85.4, 0.5);
    user.press({"Esc"});
    user.push("Square it up");
    EXPECT_EQ(angle(), 90);
    EXPECT_NEAR(volumeOf(delivered()), 28 * 20 * 12, 40);
}

TEST_F(Workbench, AScanWithALugIsTurned) {
    const SignedDistance lug = distanceToBox({-17, -2, -6}, {-10, 2, -2});
    open(scanOf(
             [&](const Vec3& p) {
                 const double radius = std::hypot(p.X(), p.Y());
                 const double flange = std::max(radius - 14, std::abs(p.Z() + 4) - 4);
                 const double hub = std::max(radius - 9, std::abs(p.Z()) - 8);
                 return std::max(std::min({flange, hub, lug(p)}), 4 - radius);
             },
             22, 0.5, 1),
         true);
    user.press({"G"});
    user.click(input(), {8, -8, 0});
    user.push("Turn the whole part");
    EXPECT_EQ(user.rows("Features"), (QStringList{"1 hole Ø8, through", "1 boss Ø18 × 8 high"}));
    const TopoDS_Shape shape = delivered();
    EXPECT_EQ(countOf(shape, TopAbs_FACE), 6);
    EXPECT_NEAR(volumeOf(shape), pi * 8 * (14 * 14 + 9 * 9 - 2 * 4 * 4), 30);
}

TEST_F(Workbench, MeasuresOnBothSidesAndScalesFromAKnownLength) {
    open(drilled(plate(), 30, 20, 10));
    user.press({"E"});
    for (Viewport* view : {&input(), &result()}) {
        user.click(*view, inBore(30, 20, 10));
        EXPECT_EQ(reading("Diameter"), 10);
        user.click(*view, onFront());
        EXPECT_EQ(reading("Distance"), 20);
        user.click(*view, onTop());
        EXPECT_EQ(reading("Wall thickness"), 10);
        user.click(*view, onEnd());
        EXPECT_EQ(reading("Angle"), 90);
    }
    user.press({"S"});
    user.click(result(), inBore(30, 20, 10));
    user.push("Remove");
    user.press({"E"});
    user.click(result(), onTop());
    user.type("Wall thickness", "25");
    EXPECT_NEAR(volumeOf(delivered()), plateVolume * std::pow(2.5, 3), 1e-2);
    user.press({"Ctrl+Z"});
    EXPECT_NEAR(volumeOf(user.scene().outcome().shape), plateVolume, 1e-4);
}

TEST_F(Workbench, PickedFacesSetTheAxesOfTheExportAndOfTheViews) {
    open(plate());
    selectFaces({onEnd(), onFront(), onTop()});
    user.push("Set the axes");
    const Box bounds = boundsOf(delivered());
    EXPECT_LT(distance(bounds.low, {0, 0, 0}), 1e-5);
    EXPECT_LT(distance(bounds.high, {40, 10, 60}), 1e-5);
    user.press({"2"});
    EXPECT_NEAR(user.window.workspace().camera().get().direction.X(), 1, 1e-9) << "from the top of the export";
    user.standBack();
    EXPECT_TRUE(looksLike(pixelAt(result(), {0, 20, 5}), plainColour));
    EXPECT_GT(pixelsOf(result(), axisColours[1]), 100);
}

TEST_F(Workbench, ABodyIsHiddenIsolatedAndExportedAlone) {
    const TopoDS_Shape rod = cylinder({30, 20, 20}, {30, 20, 40}, 8);
    open(compound({plate(), rod}));
    ASSERT_EQ(user.rows("Bodies"), (QStringList{"Body 1", "Body 2"}));
    const QString name = user.scene().bodies()[0].elements.size() == 3 ? "Body 1" : "Body 2";
    const Vec3 onRod(30, 20, 40);
    const QColor shown = pixelAt(input(), onRod);
    user.pickRow({"Bodies", name}, true);
    EXPECT_LT(pixelAt(input(), onRod).value(), shown.value() - 30);
    EXPECT_EQ(pixelAt(result(), onRod), pixelAt(input(), onRod)) << "the background";
    user.hover(result(), onRod);
    EXPECT_TRUE(result().hint().isEmpty());

    user.pickRow({"Bodies", name});
    user.push("Isolate");
    EXPECT_EQ(pixelAt(input(), onRod), shown);
    user.hover(result(), onFront());
    EXPECT_TRUE(result().hint().isEmpty());
    user.answer(nameOfPath(scratch / "rod.step"));
    user.push("Export alone…");
    user.settle();
    EXPECT_NEAR(volumeOf(readModel(scratch / "rod.step").shape), volumeOf(rod), 1e-4);
    EXPECT_TRUE(user.messages().isEmpty()) << user.messages().join('\n').toStdString();
}

TEST_F(Workbench, FlyingTurnsToAHoleUnderneathAndCutsToAVoid) {
    open(cut(cut(plate(), cylinder({15, 20, -1}, {15, 20, 4}, 4)), sphere({45, 20, 5}, 3)));
    user.pickRow({"Features", "1 hole Ø8, 4 deep"});
    EXPECT_GT(user.window.workspace().camera().get().direction.Z(), 0.3);
    EXPECT_FALSE(user.window.workspace().revealing());

    user.pickRow({"Other faces", "1 sphere"});
    user.hover(result(), Vec3(45, 20, 5));
    EXPECT_EQ(result().hint(), "Sphere Ø6");
    user.press({"Esc"});
    EXPECT_FALSE(user.window.workspace().revealing());
}

}  // namespace
}  // namespace brepair::test
