#include <TopExp_Explorer.hxx>

#include <gtest/gtest.h>

#include <QComboBox>
#include <QLineEdit>
#include <QMenu>
#include <QProcess>
#include <QPushButton>
#include <QSettings>
#include <QTabWidget>
#include <QTest>
#include <QTreeView>
#include <set>

#include "core/mesh/mesh_shape.h"
#include "occt_ext/exchange/exchange.h"
#include "tests/support/comma_locale.h"
#include "tests/support/messages.h"
#include "tests/support/model_text.h"
#include "tests/support/parts.h"
#include "tests/support/stl_text.h"
#include "tests/viewer/driver.h"
#include "tests/viewer/fixture.h"
#include "viewer/app/conversions.h"
#include "viewer/app/tolerance_panel.h"
#include "viewer/app/zoom_window.h"

namespace brepair::test {
namespace {

using Kind = DecisionKind;

void addPolygon(Mesh& mesh, const std::vector<Vec3>& corners) {
    const int base = mesh.pointCount();
    mesh.points.insert(mesh.points.end(), corners.begin(), corners.end());
    for (int i = 2; i < int(corners.size()); ++i) mesh.triangles.push_back({base, base + i - 1, base + i});
}

constexpr double crateVolume = 200 * 120 * 80;
constexpr double capVolume = 20 * 20 * 2 / 3.0;
Vec3 onSeam() { return {200, 60, 80}; }
Vec3 inHole() { return {100, 0, 40}; }
Vec3 onCap() { return {100, 60, 102}; }
Vec3 onWall() { return {200, 80, 20}; }

/// A box 200 mm long whose lid is lifted by `gap` and whose front has a hole, with a shallow cap adrift above it.
Mesh crate(double gap = 0.001) {
    Mesh mesh;
    const double lid = 80 + gap;
    addPolygon(mesh, {{0, 0, lid}, {200, 0, lid}, {200, 120, lid}, {0, 120, lid}});
    addPolygon(mesh, {{0, 0, 0}, {0, 120, 0}, {200, 120, 0}, {200, 0, 0}});
    addPolygon(mesh, {{200, 0, 0}, {200, 120, 0}, {200, 120, 80}, {200, 0, 80}});
    addPolygon(mesh, {{200, 120, 0}, {0, 120, 0}, {0, 120, 80}, {200, 120, 80}});
    addPolygon(mesh, {{0, 120, 0}, {0, 0, 0}, {0, 0, 80}, {0, 120, 80}});
    const std::array<Vec3, 4> front{{{0, 0, 0}, {200, 0, 0}, {200, 0, 80}, {0, 0, 80}}};
    const std::array<Vec3, 4> hole{{{70, 0, 20}, {130, 0, 20}, {130, 0, 60}, {70, 0, 60}}};
    const std::array<Vec3, 4> cap{{{90, 50, 100}, {110, 50, 100}, {110, 70, 100}, {90, 70, 100}}};
    for (int i = 0; i < 4; ++i) {
        addPolygon(mesh, {front[i], front[(i + 1) % 4], hole[(i + 1) % 4], hole[i]});
        addPolygon(mesh, {cap[i], cap[(i + 1) % 4], onCap()});
    }
    return mesh;
}

TEST_F(Viewer, ShowsTheFaultsInOneWindowAndTheirRepairsInTheOther) {
    open(crate());
    EXPECT_TRUE(isSound());
    EXPECT_TRUE(shows(input(), onSeam(), Layer::FaultLines));
    EXPECT_TRUE(shows(input(), inHole(), Layer::BackFaces));
    EXPECT_TRUE(shows(input(), onCap() - Vec3(0, 3, 0.6), Layer::Dangling));
    EXPECT_TRUE(shows(result(), onSeam(), Layer::MergedEdges));
    EXPECT_TRUE(shows(result(), inHole() + Vec3(15, 0, 0), Layer::Holes));
    for (const Layer layer : {Layer::FaultLines, Layer::BackFaces, Layer::Dangling})
        EXPECT_EQ(pixelsOf(result(), layer), 0) << lookOf(layer).name;

    const QColor solid = pixelAt(result(), onWall());
    choose("Focus", "Filled holes");
    const QColor ghost = pixelAt(result(), onWall());
    EXPECT_TRUE(shows(result(), inHole() + Vec3(15, 0, 0), Layer::Holes));
    EXPECT_EQ(pixelsOf(result(), Layer::MergedEdges), 0);
    EXPECT_LT(ghost.value(), solid.value() - 20);
    user.window.workspace().setBlinking(true);
    EXPECT_LT(pixelAt(result(), onWall()).value(), ghost.value());
    user.window.workspace().setBlinking(false);

    choose("Focus", "Everything");
    choose("Section", "Across Z");
    EXPECT_TRUE(shows(result(), {60, 100, 0}, Layer::BackFaces));
    user.click(result(), onSeam());
    EXPECT_EQ(overrides(), 0) << "the seam is cut away";
}

TEST_F(Viewer, LooseFacesGetTheSameFaultLinesZoomAndClicks) {
    std::vector<TopoDS_Shape> faces;
    for (int i = 0; i < 6; ++i) {
        TopExp_Explorer face(box({0, 0, 0}, {200, 120, i == 5 ? 80.01 : 80}), TopAbs_FACE);
        for (int skipped = 0; skipped < i; ++skipped) face.Next();
        faces.push_back(face.Current());
    }
    writeModel(compound(faces), scratch / "faces.brep");
    FileFlow::setConvertsByDefault(false);
    user.open(scratch / "faces.brep");
    ASSERT_TRUE(user.window.document().scene()) << user.messages().join('\n').toStdString();
    EXPECT_TRUE(isSound());
    EXPECT_TRUE(shows(input(), onSeam(), Layer::FaultLines));
    EXPECT_TRUE(shows(result(), onSeam(), Layer::MergedEdges));
    user.click(input(), onSeam());
    EXPECT_EQ(overrides(), 1);
    EXPECT_FALSE(isSound());
    user.click(input(), onSeam());
    EXPECT_TRUE(isSound());
    user.press({"S"});
    user.click(input(), onSeam());
    user.press({"Z"});
    user.standBack();
    auto* zoom = user.window.findChild<ZoomWindow*>();
    ASSERT_NE(zoom, nullptr);
    EXPECT_GT(pixelsOf(user.view(Side::Input, zoom), Layer::FaultLines), 100);
    EXPECT_GT(pixelsOf(user.view(Side::Result, zoom), Layer::MergedEdges), 100);
}

TEST_F(Viewer, AClickNearASeamSeparatesItAndAnotherRejoinsIt) {
    open(crate());
    user.hover(input(), onSeam());
    EXPECT_TRUE(input().hint().contains("Click: Separate the seam")) << input().hint().toStdString();
    EXPECT_EQ(pixelAt(result(), onSeam()), QColor(highlightColour)) << "marked in the other window too";

    user.click(input(), onSeam(), {3, 3});
    EXPECT_EQ(user.decisions(Kind::Seam, Action::Separate).size(), 1);
    EXPECT_TRUE(user.status().contains("Not a closed valid solid"));
    user.click(result(), onSeam());
    EXPECT_EQ(overrides(), 0);
    EXPECT_TRUE(isSound());

    user.click(input(), {60, 120, 0});
    user.click(input(), {0, 70, 80}, {0, 12});
    EXPECT_EQ(overrides(), 0) << "a plain body, and a miss of twelve pixels";
}

TEST_F(Viewer, AUnionIsDrawnAndAClickUndoesIt) {
    open(tessellate(compound({box({0, 0, 0}, {200, 120, 80}), box({80, 40, 60}, {120, 80, 100})})));
    const Vec3 onFoot(120, 60, 80);
    EXPECT_TRUE(isSound());
    EXPECT_NEAR(volumeOf(resultMesh()), crateVolume + 40 * 40 * 20, 1e-3);
    EXPECT_EQ(user.scene().bodies().size(), 1);
    EXPECT_GT(pixelsOf(input(), Layer::Unions), 50);
    EXPECT_GT(pixelsOf(result(), Layer::Unions), 50);

    user.click(result(), onFoot);
    EXPECT_EQ(user.decisions(Kind::Union, Action::Separate).size(), 1);
    EXPECT_NEAR(volumeOf(resultMesh()), crateVolume + 40 * 40 * 40, 1e-3);
    EXPECT_FALSE(isSound());
    user.click(input(), onFoot);
    EXPECT_EQ(overrides(), 0);
    EXPECT_TRUE(isSound());

    QTest::keyClick(&user.control<QComboBox>("Unite"), Qt::Key_End);
    user.settle();
    EXPECT_EQ(user.decisions(Kind::Union, Action::Separate).size(), 1);
}

TEST_F(Viewer, TheMaxDeviationIsTypedAndKeepsTheFacetsOfACoarseRod) {
    open(tessellate(cylinder({0, 0, 0}, {0, 0, 20}, 10), 0.1), true);
    EXPECT_EQ(user.decisions(Kind::Region, Action::Cylinder).size(), 1);
    QTest::keyClicks(&user.control<QLineEdit>("Max deviation"), "0.005\r");
    user.settle();
    EXPECT_TRUE(user.decisions(Kind::Region, Action::Cylinder).empty());
    EXPECT_TRUE(isSound());
}

TEST_F(Viewer, ADragTurnsBothWindowsAndOverridesNothing) {
    open(crate());
    const QPointF start = input().positionOf(onSeam());
    user.drag(input(), {start, start + QPointF(40, 0), start});
    const QPointF before = result().positionOf(inHole());
    user.drag(input(), {start, start + QPointF(40, 10)});
    EXPECT_GT((result().positionOf(inHole()) - before).manhattanLength(), 10);
    EXPECT_TRUE(shows(result(), onSeam(), Layer::MergedEdges));
    EXPECT_EQ(overrides(), 0);

    user.drag(result(), {{result().width() - 72.0, 50}});
    EXPECT_NEAR(user.window.workspace().camera().get().direction.Z(), -1, 1e-9) << "the top of the view cube";
    user.press({"1"});
    EXPECT_NEAR(user.window.workspace().camera().get().direction.Y(), 1, 1e-9);
}

TEST_F(Viewer, AnUnfilledHoleIsUndoneRedoneAndExportedOnlyAfterAWarning) {
    open(crate());
    const int closed = resultMesh().triangleCount();
    user.click(result(), inHole());
    EXPECT_EQ(resultMesh().triangleCount(), closed - 2);
    EXPECT_TRUE(shows(result(), inHole(), Layer::BackFaces));
    user.press({"Ctrl+Z"});
    EXPECT_TRUE(isSound());
    user.press({"Ctrl+Shift+Z"});
    EXPECT_FALSE(isSound());

    user.answer("Cancel");
    user.press({"Ctrl+E"});
    ASSERT_EQ(user.messages().size(), 1);
    EXPECT_TRUE(user.messages()[0].contains("left open"));
    std::filesystem::remove(scratch / "crate.stl");  // What is open does not need its file.
    user.answer("Export Anyway");
    EXPECT_EQ(meshOf(exported("open.obj")).triangleCount(), closed - 2);
    user.click(input(), inHole());
    EXPECT_TRUE(isSound());
}

TEST_F(Viewer, APieceCyclesAndTheSessionGivesTheSameSolidsEverywhere) {
    open(crate());
    const Vec3 cap = onCap();
    user.click(input(), cap);
    user.standBack();
    EXPECT_TRUE(shows(result(), cap - Vec3(0, 5, 1), Layer::Open));
    EXPECT_FALSE(isSound());
    user.click(input(), cap);
    EXPECT_TRUE(user.status().contains("2 bodies"));
    user.click(input(), cap);
    EXPECT_TRUE(user.status().contains("1 body"));
    user.press({"Ctrl+Z"});

    const auto session = scratch / "crate.json";
    user.answer(nameOfPath(session));
    user.press({"Ctrl+S"});
    EXPECT_FALSE(user.window.isWindowModified());
    open(tessellate(box({0, 0, 0}, {1, 1, 1})), true, "other.stl");
    user.answer(nameOfPath(session));
    user.press({"Ctrl+O"});
    ASSERT_EQ(overrides(), 1);

    const QString replayed = nameOfPath(scratch / "replayed.step");
    ASSERT_EQ(run(BREPAIR_BIN "/brepair",
                  {"convert", nameOfPath(scratch / "crate.stl"), "--session", nameOfPath(session), "-o", replayed})
                  .status,
              0);
    const TopoDS_Shape reference = readModel(pathOf(replayed)).shape;
    EXPECT_NEAR(volumeOf(reference), crateVolume + capVolume, 200 * 120 * 0.001);
    for (const char* name : {"crate.step", "crate.iges", "crate.brep"}) {
        const TopoDS_Shape solids = exported(name);
        EXPECT_TRUE(isClosedSolid(solids)) << name;
        EXPECT_EQ(countOf(solids, TopAbs_SOLID), 2) << name;
        EXPECT_EQ(countOf(solids, TopAbs_FACE), 6 + 5) << name;
        EXPECT_NEAR(volumeOf(solids), volumeOf(reference), 0.01) << name;
    }
    EXPECT_TRUE(user.messages().isEmpty());
}

TEST_F(Viewer, AZoomWindowShowsAMicronOfCrackBeforeAndNoneAfter) {
    open(crate());
    user.press({"S"});
    user.click(input(), onSeam());
    user.press({"Z"});
    user.standBack();
    auto* zoom = user.window.findChild<ZoomWindow*>();
    ASSERT_NE(zoom, nullptr);
    Viewport& before = user.view(Side::Input, zoom);
    Viewport& after = user.view(Side::Result, zoom);
    EXPECT_GT(pixelsOf(before, Layer::BackFaces), 6 * std::min(before.width(), before.height()));
    EXPECT_EQ(pixelsOf(after, Layer::BackFaces), 0);
    EXPECT_GT(pixelsOf(after, Layer::MergedEdges), 100);

    const QPointF middle = input().positionOf(inHole());
    for (int i = 0; i < 2; ++i) user.drag(input(), {middle - QPointF(9, 9), middle + QPointF(9, 9)}, Qt::ShiftModifier);
    const auto zooms = user.window.findChildren<ZoomWindow*>();
    ASSERT_EQ(zooms.size(), 3);
    EXPECT_TRUE(shows(user.view(Side::Result, zooms[2]), inHole() + Vec3(3, 0, 0), Layer::Holes));
    zoom->setFloating(true);
    user.settle();
    EXPECT_GT(pixelsOf(after, Layer::MergedEdges), 100);
    zoom->close();
    user.settle();
    EXPECT_EQ(user.window.workspace().zooms().size(), 2);
    EXPECT_EQ(overrides(), 0);
}

TEST_F(Viewer, TheToolsMergeBordersFlipShellsAndDiscardComponents) {
    open(crate(12));
    ASSERT_TRUE(user.decisions(Kind::Seam, Action::Merge).empty());
    user.press({"M"});
    user.click(input(), onSeam());
    user.click(input(), onSeam() + Vec3(0, 0, 12));
    EXPECT_EQ(user.decisions(Kind::Seam, Action::Merge).size(), 1);
    EXPECT_TRUE(isSound()) << user.status().toStdString();

    user.press({"L"});
    user.click(result(), onWall());
    EXPECT_LT(volumeOf(resultMesh()), -crateVolume * 0.99);
    EXPECT_FALSE(isSound());
    user.press({"D"});
    user.click(input(), onWall());
    EXPECT_EQ(resultMesh().triangleCount(), 0);
    user.click(input(), onWall());
    EXPECT_GT(resultMesh().triangleCount(), 0);
}

TEST_F(Viewer, TheToleranceIsTypedOrDraggedAndUndone) {
    open(crate(0.01));
    auto& value = user.control<QLineEdit>("Tolerance");
    value.selectAll();
    QTest::keyClicks(&value, "0,001\r");
    user.settle();
    EXPECT_TRUE(user.decisions(Kind::Seam, Action::Merge).empty());
    auto& gaps = user.control<GapHistogram>("Gaps");
    user.drag(gaps, {{gaps.xOf(0.001), 20}, {gaps.xOf(0.009), 20}});
    EXPECT_NEAR(user.scene().outcome().tolerance, 0.009, 0.001);
    EXPECT_EQ(user.decisions(Kind::Seam, Action::Merge).size(), 1);
    user.window.document().history().undo();
    user.settle();
    EXPECT_EQ(value.text(), "0.001");
}

TEST_F(Viewer, NextFliesToEachRepairAndOffersItsAlternatives) {
    open(crate());
    std::set<Kind> visited;
    for (int i = 0; i < 4; ++i) {
        user.press({"N"});
        const Decision& decision = *user.window.workspace().selected();
        EXPECT_LT(distance(user.window.workspace().camera().get().centre, decision.place.box.centre()), 1e-9);
        visited.insert(decision.id.kind);
    }
    EXPECT_EQ(visited, (std::set{Kind::Seam, Kind::Hole, Kind::Piece}));
    EXPECT_EQ(user.rows("Repairs"),
              (QStringList{"1 crack closed, up to 0.001 mm", "1 opening closed", "1 piece discarded"}));

    user.pickRow({"Repairs", "1 opening closed"});
    user.push("Leave the hole open");
    EXPECT_EQ(user.decisions(Kind::Hole, Action::Leave).size(), 1);
    EXPECT_EQ(user.window.document().verdict().value_or(Findings()).faults.size(), 1);
}

TEST_F(Viewer, AFaceTellsItsDimensionsAndCanKeepItsFacets) {
    open(tessellate(cylinder({0, 0, 0}, {0, 0, 30}, 10)), true);
    const Vec3 side = Vec3(0, 0, 15) + unit({1, -1, 0}) * 10;
    EXPECT_TRUE(looksLike(pixelAt(result(), side), 0x77aadd));
    user.hover(input(), side);
    EXPECT_TRUE(input().hint().contains("Cylinder Ø20")) << input().hint().toStdString();
    choose("Colour", "Deviation");
    EXPECT_GT(user.window.workspace().picture(Side::Result)->legend.scaleTop.value_or(0), 0.001);
    user.standBack();
    EXPECT_TRUE(looksLike(pixelAt(result(), {0, 0, 30}), scaleColour(0)));

    user.choose(result(), side, "Keep the facets");
    EXPECT_EQ(countOf(exported("facets.brep"), GeomAbs_Cylinder), 0);
    user.press({"Ctrl+Z"});
    EXPECT_EQ(countOf(exported("round.brep"), GeomAbs_Cylinder), 1);
}

TEST_F(Viewer, ARegularityIsHighlightedGivenAValueRejectedAndHeldOffByALock) {
    open(tessellate(cylinder({0, 0, 0}, {0, 0, 30}, 10)), true);
    const Vec3 side = Vec3(0, 0, 15) + unit({1, -1, 0}) * 10;
    const QColor plain = pixelAt(result(), side);
    const QStringList diameterRow{"Regularities", "Radii and diameters", "1 cylinder Ø20"};
    auto radius = [&] { return std::sqrt(volumeOf(user.scene().outcome().shape) / 30 / pi); };
    user.pickRow(diameterRow);
    ASSERT_NE(user.window.workspace().selected(), nullptr);
    EXPECT_LT(pixelAt(result(), side).saturation(), plain.saturation() - 20);

    auto& value = user.control<QLineEdit>("Value");
    value.selectAll();
    QTest::keyClicks(&value, "20.2\r");
    user.settle();
    EXPECT_NEAR(radius(), 10.1, 1e-7);
    user.pickRow(diameterRow, true);
    EXPECT_EQ(user.window.workspace().selected()->chosen.action, Action::Reject);
    EXPECT_NEAR(radius(), 10, 1e-5);

    user.window.document().history().undo();
    user.settle();
    user.choose(result(), side, "Lock the face");
    ASSERT_EQ(overrides(), 2);
    EXPECT_EQ(user.decisions(Kind::Regularity, Action::Keep).size(), 1);
    EXPECT_NEAR(radius(), 10, 1e-5);
    EXPECT_TRUE(user.status().contains("1 override had no effect")) << user.status().toStdString();
}

TEST_F(Viewer, TwoNeighbouringFacesMergeIntoOne) {
    open(tessellate(prism({{0, 0, 0}, {40, 0, 0}, {40, 0, 10}, {20, 0, 10.3}, {0, 0, 10}}, {0, 30, 0})), true);
    ASSERT_EQ(countOf(user.scene().outcome().shape, TopAbs_FACE), 7);
    user.press({"M"});
    user.click(result(), {10, 15, 10.15});
    user.click(result(), {30, 15, 10.15});
    EXPECT_EQ(countOf(user.scene().outcome().shape, TopAbs_FACE), 6);
    EXPECT_TRUE(isSound());
}

TEST_F(Viewer, TheLastOfManyQuickEditsWinsAndCancelledWorkClaimsNothing) {
    open(crate(), true);
    Document& document = user.window.document();
    const DecisionId hole = user.decisions(Kind::Hole, Action::Fill).at(0).id;
    int scenes = 0;
    const auto counting = QObject::connect(&document, &Document::sceneChanged, [&] { ++scenes; });
    for (int i = 0; i < 9; ++i) document.overrule({hole, Choice{i % 2 == 0 ? Action::Leave : Action::Fill}, "Edit"});
    user.settle();
    QObject::disconnect(counting);
    EXPECT_LE(scenes, 2) << "the repair and the conversion of the last edit";
    EXPECT_EQ(user.decisions(Kind::Hole, Action::Leave).size(), 1);

    document.history().undo();
    document.cancel();
    user.settle();
    EXPECT_TRUE(user.status().contains("Cancelled"));
    user.press({"F5"});
    EXPECT_TRUE(isSound());
}

TEST_F(Viewer, ABadFileGivesAMessageAndLeavesTheSession) {
    open(crate(), false, "<b>a&b [*].stl");
    user.click(result(), inHole());
    for (const char* name : {"<i>cut.stl", "<i>cut.json"}) {
        user.answer("Discard");
        user.answer("OK");
        user.open(scratch.write(name, binaryStl(crate()).substr(0, 300)));
        EXPECT_TRUE(user.messages().last().contains(name)) << user.messages().last().toStdString();
    }
    EXPECT_EQ(user.window.windowHandle()->title(), "<b>a&b [*].stl* — brepair");
    EXPECT_EQ(overrides(), 1);
    user.press({"Ctrl+Z"});
    EXPECT_TRUE(isSound());
}

TEST_F(Viewer, OpensEveryFormatFromItsDialogAndExportsThe3mfAndTheFields) {
    const Mesh brick = tessellate(box({0, 0, 0}, {10, 20, 30}));
    for (const auto& [name, bytes] :
         {std::pair("Деталь 1.DXF", dxfText(dxfFaces(brick))), std::pair("a.obj", objText(brick)),
          std::pair("a.ply", plyText(brick)), std::pair("a.off", offText(brick)),
          std::pair("a.3mf", threeMfBytes(threeMfModel(threeMfObject("id='1'", brick), "<item objectid='1'/>")))}) {
        user.answer(nameOfPath(scratch.write(name, bytes)));
        user.press({"Ctrl+O"});
        ASSERT_TRUE(isSound()) << name << user.messages().join('\n').toStdString();
        EXPECT_EQ(user.scene().input().path.filename(), name);
        EXPECT_TRUE(user.status().contains("6,000 mm³")) << name;
    }
    EXPECT_NEAR(volumeOf(meshOf(exported("out.3mf"))), 6000, 1e-6);
    EXPECT_NEAR(volumeOf(meshOf(exported("out.vtp"))), 6000, 1e-6);
}

TEST_F(Viewer, AFileIsReadAgainInAnotherUnitOrWarpedAndTheSessionKeepsThat) {
    auto readAs = [&](const QString& entry) {
        for (QMenu* menu : user.window.findChildren<QMenu*>()) {
            if (menu->title() != "Rea&d As") continue;
            Q_EMIT menu->aboutToShow();
            for (QAction* action : menu->actions())
                if (action->text() == entry) action->trigger();
        }
        user.settle();
        return user.window.document().verdict().value_or(Findings()).audit.volume;
    };
    user.open(scratch.write("brick.vtk", vtkBrick()));
    EXPECT_TRUE(mentions(user.window.document().warnings().at(0), "76.2 mm in inches"));
    EXPECT_NEAR(readAs("Centimetres"), 6000, 1e-6);
    EXPECT_TRUE(user.window.document().warnings().empty());
    EXPECT_NEAR(readAs("Warped by stretch"), 12000, 1e-6);
    user.window.document().save(scratch / "brick.json");
    EXPECT_NEAR(readAs("Warped by stretch"), 6000, 1e-6);
    user.open(scratch / "brick.json");
    EXPECT_TRUE(user.status().contains("12,000 mm³"));
}

TEST_F(Viewer, ADecimalCommaLocaleChangesNeitherThePictureNorTheExport) {
    const CommaLocale locale;
    const TopoDS_Shape rod = cylinder({0, 0, 0}, {0, 0, 20.25}, 5.5);
    writeModel(rod, scratch / "rod.step");
    auto pictureIn = [&](const std::vector<std::string>& environment) {
        QStringList words;
        for (const std::string& variable : environment) words << textOf(variable);
        words << BREPAIR_BIN "/brepair-viewer" << nameOfPath(scratch / "rod.step") << "--screenshot"
              << nameOfPath(scratch / "window.png");
        EXPECT_EQ(run("env", words).status, 0);
        return QImage(nameOfPath(scratch / "window.png"));
    };
    const QImage usual = pictureIn({"LC_ALL=C.UTF-8"});
    EXPECT_TRUE(pictureIn(locale.environment()) == usual);

    locale.adopt();
    FileFlow::setConvertsByDefault(true);
    user.open(scratch.write("rod.stl", asciiStl(tessellate(rod))));
    EXPECT_NEAR(volumeOf(exported("out.step")), volumeOf(rod), 1e-3);
}

TEST_F(Viewer, TheEmptyWindowOffersASampleThatComesOutSound) {
    auto& sample = user.control<QPushButton>("cracked-bracket.stl");
    user.drag(sample, {sample.rect().center()});
    EXPECT_TRUE(isSound()) << user.status().toStdString();
    EXPECT_EQ(countOf(user.scene().outcome().shape, TopAbs_FACE), 20);
}

TEST(ViewerProgram, UnsavedOverridesAreAskedAboutAndOutliveACrash) {
    const Scratch scratch;
    FileFlow::setConvertsByDefault(false);
    {
        Driver lost;
        lost.open(scratch.write("crate.stl", binaryStl(crate())));
        lost.click(lost.view(Side::Result), inHole());
        EXPECT_FALSE(Recovery().orphan()) << "its viewer is still running";
    }
    auto restarted = std::make_unique<Driver>();
    Driver& next = *restarted;
    next.answer("Restore");
    ASSERT_TRUE(next.window.files().offerRecovery());
    next.settle();
    EXPECT_EQ(next.decisions(Kind::Hole, Action::Leave).size(), 1);
    EXPECT_FALSE(next.window.close());
    next.answer("Discard");
    EXPECT_TRUE(next.window.close());
    restarted.reset();
    EXPECT_FALSE(Recovery().orphan());
}

TEST(ViewerProgram, TakesAScreenshotOrSaysWhyNot) {
    const Scratch scratch;
    const QString program = BREPAIR_BIN "/brepair-viewer";
    const QString model = nameOfPath(scratch.write("crate.stl", binaryStl(crate())));
    const QString picture = nameOfPath(scratch / "window.png");

    const Exit blind = run("xvfb-run", {"--auto-servernum", "--auth-file=" + nameOfPath(scratch / "Xauthority"),
                                        "--server-args=-screen 0 640x480x24 -noreset -extension GLX", program, model,
                                        "--screenshot", picture});
    EXPECT_EQ(blind.status, 2);
    EXPECT_TRUE(blind.output.contains("no OpenGL")) << blind.output.toStdString();
    const Exit headless = run("env", {"-u", "DISPLAY", program, model});
    EXPECT_EQ(headless.status, 2);
    EXPECT_TRUE(headless.output.contains("no X display"));
    const Exit limited = run(program, {model, "--max-triangles", "5", "--screenshot", picture});
    EXPECT_EQ(limited.status, 2);
    EXPECT_TRUE(limited.output.contains("the limit is 5"));
    EXPECT_TRUE(run(program, {model, "--units", "furlong"}).output.contains("--units takes one of"));
    EXPECT_FALSE(QFile::exists(picture));

    ASSERT_EQ(run("env", {"QT_SCALE_FACTOR=1.5", program, model, "--screenshot", picture}).status, 0);
    const QImage image(picture);
    int filled = 0;
    for (int y = 0; y < image.height(); ++y)
        for (int x = image.width() / 2; x < image.width(); ++x)
            filled += int(looksLike(image.pixelColor(x, y), lookOf(Layer::Holes).colour));
    EXPECT_GT(filled, 100);
}

}  // namespace
}  // namespace brepair::test

int main(int argc, char** argv) {
    // For the programs that the tests start; this one has read its options. Mesa is unloaded before a viewer's leaks
    // are looked for, so its record of the display seems lost, and no suppression can name it.
    qputenv("LSAN_OPTIONS", "detect_leaks=0");
    testing::InitGoogleTest(&argc, argv);
    const brepair::test::SandboxedApplication application(argc, argv);
    return RUN_ALL_TESTS();
}
