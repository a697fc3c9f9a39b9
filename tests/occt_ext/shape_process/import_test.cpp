#include "brepair/import.h"

#include <BRepToIGES_BREntity.hxx>
#include <IGESBasic_SingularSubfigure.hxx>
#include <IGESBasic_SubfigureDef.hxx>
#include <IGESControl_Reader.hxx>
#include <IGESControl_Writer.hxx>
#include <Interface_Check.hxx>
#include <Interface_CheckIterator.hxx>
#include <Interface_InterfaceModel.hxx>
#include <Interface_Static.hxx>
#include <Message.hxx>
#include <STEPControl_Reader.hxx>
#include <STEPControl_Writer.hxx>
#include <ShapeProcess_Context.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>

#include <gtest/gtest.h>

#include <cstdlib>

#include "occt_ext/exchange/exchange.h"
#include "tests/core/heal/damage.h"
#include "tests/support/messages.h"
#include "tests/support/parts.h"
#include "tests/support/scratch.h"

namespace brepair::test {
namespace {

constexpr double plateVolume = 6000 - 160 * pi;

TopoDS_Shape plate() { return cut(box({0, 0, 0}, {30, 20, 10}), cylinder({15, 10, -1}, {15, 10, 11}, 4)); }
Shapes loosePlate() { return jostled(looseFacesOf(plate()), 0.01, 1); }

TopoDS_Shape shifted(const TopoDS_Shape& shape, const Vec3& offset) {
    gp_Trsf motion;
    motion.SetTranslation(offset);
    return shape.Moved(motion);
}

TopoDS_Shape readWith(XSControl_Reader& reader, const std::filesystem::path& path) {
    if (reader.ReadFile(path.c_str()) != IFSelect_RetDone) throw std::runtime_error("cannot read " + path.string());
    reader.TransferRoots();
    return reader.OneShape();
}

std::string warningsOf(const XSControl_Reader& reader) {
    std::string text;
    const Interface_CheckIterator checks = reader.WS()->TransferReader()->TransientProcess()->CheckList(false);
    for (checks.Start(); checks.More(); checks.Next())
        for (int i = 1; i <= checks.Value()->NbWarnings(); ++i) text.append(checks.Value()->CWarning(i)).append("\n");
    return text;
}

/// What the reader says that each entity of a type has become.
Shapes resultsOf(const XSControl_Reader& reader, const std::string& type) {
    Shapes shapes;
    for (int i = 1; i <= reader.Model()->NbEntities(); ++i)
        if (const auto entity = reader.Model()->Value(i); entity->DynamicType()->Name() == type)
            shapes.push_back(TransferBRep::ShapeResult(reader.WS()->TransferReader()->TransientProcess(), entity));
    return shapes;
}

/// Each entity leads to the face of the result that lies where its own did, and that face back to an entity.
void expectHistory(const XSControl_Reader& reader, const std::string& type, const Shapes& written) {
    TopTools_IndexedMapOfShape faces;
    // An entity does not know where its product is placed.
    for (TopExp_Explorer face(reader.OneShape(), TopAbs_FACE); face.More(); face.Next())
        faces.Add(face.Current().Located({}));
    const Shapes results = resultsOf(reader, type);
    ASSERT_EQ(results.size(), written.size());
    for (size_t i = 0; i < results.size(); ++i) {
        ASSERT_TRUE(faces.Contains(results[i])) << i;
        EXPECT_LT(distance(centreOf(results[i]), centreOf(written[i])), 0.1) << i;
        EXPECT_FALSE(reader.WS()->TransferReader()->EntityFromShapeResult(results[i], 1).IsNull()) << i;
    }
}

class Import : public testing::Test {
protected:
    static void SetUpTestSuite() { Message::DefaultMessenger()->ChangePrinters().Clear(); }
    void TearDown() override {
        stopHealingOnImport();
        unsetenv("CSF_BRepairUserDefaults");
    }

    std::filesystem::path writeStep(const TopoDS_Shape& shape) const {
        STEPControl_Writer writer;
        writer.Transfer(shape, STEPControl_AsIs);
        writer.Write((scratch / "in.step").c_str());
        return scratch / "in.step";
    }

    /// Each shape is a root of its own.
    std::filesystem::path writeIges(const Shapes& shapes) const {
        IGESControl_Writer writer("MM", 0);
        for (const TopoDS_Shape& shape : shapes) writer.AddShape(shape);
        writer.Write((scratch / "in.igs").c_str());
        return scratch / "in.igs";
    }

    void defineSequences(const std::string& lines) const {
        scratch.write("BRepair", lines);
        setenv("CSF_BRepairUserDefaults", scratch.path().c_str(), 1);
        // OCCT keeps the last resource file until another is named, or its time changes by a second.
        const ShapeProcess_Context other("none");
    }

    Scratch scratch;
};

TEST_F(Import, StepReaderJoinsLooseFacesAndKeepsTheirEntities) {
    const Shapes faces = loosePlate();
    const auto path = writeStep(compound(faces));
    healOnImport();
    STEPControl_Reader reader;
    const TopoDS_Shape shape = readWith(reader, path);
    EXPECT_TRUE(isClosedSolid(shape));
    EXPECT_NEAR(volumeOf(shape), plateVolume, 15);
    EXPECT_LT(widestGapOf(shape), 1e-4);
    expectHistory(reader, "StepShape_AdvancedFace", faces);
    EXPECT_TRUE(mentions(warningsOf(reader), "BRepairHeal: seam merge: borders up to"));

    stopHealingOnImport();
    STEPControl_Reader plain;
    EXPECT_EQ(countOf(readWith(plain, path), TopAbs_SOLID), 0);
}

TEST_F(Import, IgesReaderJoinsFacesThatAreRootsEach) {
    const Shapes faces = loosePlate();
    const auto path = writeIges(faces);
    healOnImport();
    IGESControl_Reader reader;
    const TopoDS_Shape shape = readWith(reader, path);
    EXPECT_TRUE(isClosedSolid(shape));
    EXPECT_NEAR(volumeOf(shape), plateVolume, 15);
    expectHistory(reader, "IGESGeom_TrimmedSurface", faces);
    EXPECT_TRUE(mentions(warningsOf(reader), "BRepairHeal: seam merge"));

    stopHealingOnImport();
    IGESControl_Reader plain;
    EXPECT_EQ(countOf(readWith(plain, path), TopAbs_SOLID), 0);
    EXPECT_EQ(plain.NbShapes(), 7);
}

TEST_F(Import, HistoryLeadsThroughCanonicalSurfacesAndBeautify) {
    const Shapes faces = jostled(looseFacesOf(asSplines(plate())), 0.002, 1);
    const auto step = writeStep(compound(faces));
    const auto iges = writeIges({compound(faces)});
    healOnImport("Convert");
    STEPControl_Reader stepReader;
    IGESControl_Reader igesReader;
    for (const TopoDS_Shape& shape : {readWith(stepReader, step), readWith(igesReader, iges)}) {
        EXPECT_TRUE(isClosedSolid(shape));
        EXPECT_EQ(countOf(shape, GeomAbs_Plane), 6);
        EXPECT_EQ(countOf(shape, GeomAbs_Cylinder), 1);
    }
    expectHistory(stepReader, "StepShape_AdvancedFace", faces);
    expectHistory(igesReader, "IGESGeom_TrimmedSurface", faces);
    EXPECT_TRUE(mentions(warningsOf(stepReader), "BRepairCanonical: region cylinder"));
    EXPECT_TRUE(mentions(warningsOf(stepReader), "BRepairBeautify: regularity impose"));
}

TEST_F(Import, SoundSolidAndLoneSheetStayAsTheyAre) {
    const auto path = writeStep(compound({plate(), polygon({{0, 0, 50}, {9, 0, 50}, {9, 9, 50}, {0, 9, 50}})}));
    healOnImport();
    STEPControl_Reader reader;
    const TopoDS_Shape shape = readWith(reader, path);
    EXPECT_EQ(countOf(shape, TopAbs_SOLID), 1);
    EXPECT_EQ(countOf(shape, TopAbs_FACE), 8);
    EXPECT_TRUE(mentions(warningsOf(reader), "BRepairHeal: fault"));
}

TEST_F(Import, CurvesBesideTheFacesAreKept) {
    Shapes shapes = loosePlate();
    shapes.push_back(TopExp_Explorer(polygon({{0, 0, 50}, {9, 0, 50}, {9, 9, 50}}), TopAbs_EDGE).Current());
    const auto step = writeStep(compound(shapes));
    const auto iges = writeIges({compound(shapes)});
    healOnImport("Convert");
    STEPControl_Reader stepReader;
    IGESControl_Reader igesReader;
    for (const TopoDS_Shape& shape : {readWith(stepReader, step), readWith(igesReader, iges)}) {
        EXPECT_EQ(countOf(shape, TopAbs_SOLID), 1);
        EXPECT_TRUE(TopExp_Explorer(shape, TopAbs_EDGE, TopAbs_FACE).More());
    }
}

TEST_F(Import, XcafReaderKeepsInstancesAndColours) {
    constexpr std::array<double, 4> red{1, 0, 0, 1};
    const Shapes faces = jostled(looseFacesOf(box({0, 0, 0}, {30, 20, 10})), 0.01, 1);
    const TopoDS_Shape part = compound(faces);
    const Structure structure{{{{"pair"}, {{1, {"left"}}, {1, {"right"}}}}, {{"plate"}, {}, {{faces[5], {{}, red}}}}}};
    writeModel(compound({part, shifted(part, {30, 0, 0})}), scratch / "in.step", {.structure = structure});
    healOnImport();
    const Model model = readModel(scratch / "in.step");
    EXPECT_TRUE(isClosedSolid(model.shape));
    EXPECT_EQ(countOf(model.shape, TopAbs_SOLID), 2);
    ASSERT_EQ(model.structure.products.size(), 2);
    EXPECT_EQ(model.structure.products[0].instances.size(), 2);
    const Structure::Product& product = model.structure.products[1];
    EXPECT_EQ(product.label.name, "plate");
    ASSERT_EQ(product.details.size(), 1);
    EXPECT_EQ(product.details[0].label.colour, red);
    EXPECT_LT(distance(centreOf(product.details[0].shape), {15, 10, 10}), 0.05);
}

TEST_F(Import, LooseFacesBesideAPartBecomeOneMore) {
    Shapes shapes = loosePlate();
    shapes.push_back(box({0, 0, 10}, {30, 20, 20}));
    const auto path = writeStep(compound(shapes));
    healOnImport();
    STEPControl_Reader reader;
    for (const TopoDS_Shape& shape : {readWith(reader, path), readModel(path).shape}) {
        EXPECT_TRUE(isClosedSolid(shape));
        EXPECT_EQ(countOf(shape, TopAbs_SOLID), 2);
    }
    expectHistory(reader, "StepShape_AdvancedFace", looseFacesOf(compound(shapes)));
}

TEST_F(Import, IgesInstancesShareTheirHealedPart) {
    IGESControl_Writer writer("MM", 0);
    const Handle(IGESData_HArray1OfIGESEntity) members = new IGESData_HArray1OfIGESEntity(1, 7);
    BRepToIGES_BREntity translator;
    translator.SetModel(writer.Model());
    for (int i = 0; const TopoDS_Shape& face : loosePlate()) members->SetValue(++i, translator.TransferShape(face));
    const Handle(IGESBasic_SubfigureDef) part = new IGESBasic_SubfigureDef;
    part->Init(0, new TCollection_HAsciiString("plate"), members);
    for (const double x : {0, 30}) {
        const Handle(IGESBasic_SingularSubfigure) instance = new IGESBasic_SingularSubfigure;
        instance->Init(part, {x, 0, 50}, false, 1);
        writer.AddEntity(instance);
    }
    writer.Write((scratch / "in.igs").c_str());
    healOnImport("Convert");
    IGESControl_Reader reader;
    EXPECT_TRUE(isClosedSolid(readWith(reader, scratch / "in.igs")));
    ASSERT_EQ(reader.NbShapes(), 2);
    EXPECT_TRUE(reader.Shape(1).IsPartner(reader.Shape(2)));
    EXPECT_LT(distance(centreOf(reader.Shape(2)), {45, 10, 55}), 0.1);
}

TEST_F(Import, StepWriterStillWritesAssemblies) {
    const TopoDS_Shape part = plate();
    auto productsWritten = [&] {
        STEPControl_Reader reader;
        const int earlier = Interface_Static::IVal("write.step.assembly");
        Interface_Static::SetIVal("write.step.assembly", 1);
        const auto path = writeStep(compound({part, shifted(part, {40, 0, 0})}));
        Interface_Static::SetIVal("write.step.assembly", earlier);
        readWith(reader, path);
        return resultsOf(reader, "StepBasic_ProductDefinition").size();
    };
    const size_t before = productsWritten();
    healOnImport();
    EXPECT_EQ(productsWritten(), before);
}

TEST_F(Import, UsersResourceFileSetsParameters) {
    Shapes faces = looseFacesOf(box({0, 0, 0}, {30, 20, 10}));
    faces.pop_back();
    const auto path = writeStep(compound(faces));
    defineSequences(
        "Open.exec.op : BRepairHeal\nOpen.BRepairHeal.FillHoles : 0\n"
        "Bad.exec.op : BRepairHeal\nBad.BRepairHeal.Tolerance : wide\n");
    for (const auto& [sequence, faceCount, edgeCount, warning] :
         {std::tuple("Heal", 6, 12, "hole fill"), std::tuple("Open", 5, 12, "fault hole"),
          std::tuple("Bad", 5, 20, "left as it was: the parameter Tolerance must be a number")}) {
        healOnImport(sequence);
        STEPControl_Reader reader;
        const TopoDS_Shape shape = readWith(reader, path);
        EXPECT_EQ(countOf(shape, TopAbs_FACE), faceCount) << sequence;
        EXPECT_EQ(countOf(shape, TopAbs_EDGE), edgeCount) << sequence;
        EXPECT_TRUE(mentions(warningsOf(reader), warning));
    }
    EXPECT_TRUE(mentions(failureOf<std::runtime_error>([] { healOnImport("Mend"); }), "defines no sequence 'Mend'"));
}

TEST_F(Import, MaxDeviationKeepsFacesFromMovingFurther) {
    const auto path = writeIges(loosePlate());
    defineSequences("Near.exec.op : BRepairHeal\nNear.BRepairHeal.MaxDeviation : 1e-5\n");
    for (const auto& [sequence, closes] : {std::pair("Heal", true), std::pair("Near", false)}) {
        healOnImport(sequence);
        IGESControl_Reader reader;
        EXPECT_EQ(isClosedSolid(readWith(reader, path)), closes) << sequence;
    }
}

TEST_F(Import, OperatorsServeAReadersOwnSequence) {
    const TopoDS_Shape solid = asSplines(plate());
    const auto path = writeStep(solid);
    scratch.write("Own", "Read.exec.op : FixShape, BRepairCanonical, BRepairBeautify\n");
    setenv("CSF_OwnDefaults", scratch.path().c_str(), 1);
    registerOperators();
    STEPControl_Reader reader;
    Interface_Static::SetCVal("read.step.resource.name", "Own");
    Interface_Static::SetCVal("read.step.sequence", "Read");
    const TopoDS_Shape shape = readWith(reader, path);
    Interface_Static::SetCVal("read.step.resource.name", "STEP");
    Interface_Static::SetCVal("read.step.sequence", "FromSTEP");
    EXPECT_TRUE(isClosedSolid(shape));
    EXPECT_EQ(countOf(shape, GeomAbs_Cylinder), 1);
    expectHistory(reader, "StepShape_AdvancedFace", looseFacesOf(solid));
    EXPECT_TRUE(mentions(warningsOf(reader), "BRepairCanonical: region cylinder"));
}

}  // namespace
}  // namespace brepair::test
