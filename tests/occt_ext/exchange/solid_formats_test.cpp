#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepBuilderAPI_NurbsConvert.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRepPrimAPI_MakeRevol.hxx>
#include <BRep_Builder.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <gp_Elips.hxx>

#include <gtest/gtest.h>

#include <csignal>

#include "core/geometry/errors.h"
#include "core/mesh/mesh_shape.h"
#include "occt_ext/exchange/crash_guard.h"
#include "occt_ext/exchange/exchange.h"
#include "tests/support/messages.h"
#include "tests/support/model_text.h"
#include "tests/support/parts.h"
#include "tests/support/scratch.h"

namespace brepair::test {
namespace {

TopoDS_Shape drilledBlock() { return cut(box({0, 0, 0}, {10, 20, 30}), cylinder({5, 5, -1}, {5, 5, 31}, 2)); }

class SolidFormat : public testing::TestWithParam<std::string> {
protected:
    Scratch folder;
    std::filesystem::path path = folder / ("Träger 1." + GetParam());
};

TEST_P(SolidFormat, KeepsBodiesVoidsAndSurfaceTypes) {
    const TopoDS_Shape shape = compound({cut(drilledBlock(), box({2, 12, 5}, {8, 18, 9})), sphere({30, 0, 0}, 4),
                                         torus({50, 0, 0}, {0, 1, 1}, 8, 2), cone({80, 0, 0}, {80, 0, 9}, 4, 1)});
    writeModel(shape, path);
    const Model model = readModel(path);
    EXPECT_EQ(model.warnings, std::vector<std::string>{});
    EXPECT_TRUE(isClosedSolid(model.shape));
    EXPECT_EQ(countOf(model.shape, TopAbs_SOLID), 4);
    EXPECT_EQ(countOf(model.shape, TopAbs_SHELL), 5);
    EXPECT_NEAR(volumeOf(model.shape), volumeOf(shape), 1e-5 * volumeOf(shape));
    for (const auto type : {GeomAbs_Plane, GeomAbs_Cylinder, GeomAbs_Cone, GeomAbs_Sphere, GeomAbs_Torus})
        EXPECT_EQ(countOf(model.shape, type), countOf(shape, type)) << type;
}

TEST_P(SolidFormat, IsKnownByItsContent) {
    writeModel(drilledBlock(), path);
    EXPECT_EQ(readModel(folder.write("misnamed.stl", contentOf(path))).format, outputFormat(path).name);
}

TEST_P(SolidFormat, ACutOffFileIsRefused) {
    writeModel(drilledBlock(), path);
    const std::string whole = contentOf(path);
    for (size_t size = 100; size < whole.size() - 10; size += whole.size() / 23) {
        const auto part = folder.write("cut." + GetParam(), whole.substr(0, size));
        EXPECT_TRUE(mentions(failureOf<InputError>([&] { readModel(part); }), "ends before")) << size;
    }
}

TEST_P(SolidFormat, PrintsNothingAndLeavesOcctItsPrinters) {
    const int printers = Message::DefaultMessenger()->Printers().Size();
    testing::internal::CaptureStdout();
    writeModel(drilledBlock(), path);
    readModel(path);
    EXPECT_EQ(testing::internal::GetCapturedStdout(), "");
    EXPECT_EQ(Message::DefaultMessenger()->Printers().Size(), printers);
}

TEST_P(SolidFormat, AFailedWriteLeavesTheEarlierFile) {
    folder.write(path.filename(), "earlier");
    EXPECT_THROW(writeModel(shapeOf(tessellate(drilledBlock())), path), OutputError);
    EXPECT_EQ(contentOf(path), "earlier");
    EXPECT_EQ(folder.names().size(), 1U);
}

INSTANTIATE_TEST_SUITE_P(Exchange, SolidFormat, testing::Values("step", "IGS", "brep"),
                         [](const auto& test) { return test.param; });

TEST(Exchange, StepAndIgesMayHaveAByteOrderMarkOrBeUtf16) {
    const Scratch folder;
    for (const char* file : {"part.step", "part.igs"}) {
        writeModel(drilledBlock(), folder / file);
        const std::string text = contentOf(folder / file);
        for (const std::string& bytes : {"\xEF\xBB\xBF" + text, utf16Of(text)})
            EXPECT_TRUE(isClosedSolid(readModel(folder.write("copy", bytes)).shape)) << file;
    }
}

TEST(Exchange, AFaultInsideALibrarysReaderIsAnErrorAndLeavesTheSignalsAlone) {
    auto handlerOf = [](int number) {
        struct sigaction action {};
        sigaction(number, nullptr, &action);
        return action.sa_handler;
    };
    const auto onFault = handlerOf(SIGSEGV);
    const auto onInterrupt = handlerOf(SIGINT);
    for (int time = 0; time < 2; ++time)
        EXPECT_TRUE(mentions(failureOf<InputError>([] { readGuarded([] { std::raise(SIGSEGV); }); }), "is damaged"));
    readGuarded([&] { EXPECT_EQ(handlerOf(SIGINT), onInterrupt); });
    EXPECT_EQ(handlerOf(SIGSEGV), onFault);
}

TEST(Step, IsWrittenInTheSchemaAskedFor) {
    const Scratch folder;
    for (const auto& [schema, name] :
         {std::pair(StepSchema::AP203, "CONFIG_CONTROL_DESIGN"), std::pair(StepSchema::AP242, "AP242_MANAGED_MODEL"),
          std::pair(WriteOptions{}.stepSchema, "AUTOMOTIVE_DESIGN")}) {
        writeModel(drilledBlock(), folder / "part.stp", {.stepSchema = schema});
        const std::string text = contentOf(folder / "part.stp");
        EXPECT_TRUE(mentions(text.substr(0, text.find("DATA;")), name));
        const Model model = readModel(folder / "part.stp");
        EXPECT_TRUE(isClosedSolid(model.shape));
        EXPECT_EQ(model.warnings, std::vector<std::string>{});
    }
}

TEST(Step, NamesTheSchemaOfAp242InOneLine) {
    const Scratch folder;
    writeModel(drilledBlock(), folder / "part.stp", {.stepSchema = StepSchema::AP242});
    EXPECT_TRUE(
        mentions(contentOf(folder / "part.stp"),
                 "\nFILE_SCHEMA(('AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 1 1 4 }'));"));
}

std::vector<TopoDS_Shape> oneOfEverySurface() {
    const TopoDS_Shape spindle = fillet(cylinder({0, 0, 0}, {0, 0, 10}, 4), 3, [](const Vec3& p) { return p.Z() > 9; });
    const gp_Elips ellipse({{0, 20, 0}, gp::DX()}, 6, 3);
    const TopoDS_Shape oval = BRepBuilderAPI_MakeFace(BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(ellipse)));
    return {drilledBlock(),
            cone({0, 0, 0}, {0, 0, 9}, 4, 1),
            sphere({0, 0, 0}, 4),
            torus({0, 0, 0}, {0, 1, 1}, 8, 2),
            spindle,
            BRepPrimAPI_MakePrism(oval, gp_Vec(7, 0, 0)),
            BRepPrimAPI_MakeRevol(oval, gp::OZ(), 1.0),
            BRepBuilderAPI_NurbsConvert(box({0, 0, 0}, {3, 4, 5}))};
}

TEST(Step, KeepsEverySurfaceTypeInEveryUnit) {
    const Scratch folder;
    for (const TopoDS_Shape& original : oneOfEverySurface()) {
        const TopoDS_Shape shape = posed(original, 1);
        for (const double unit : {1e-3, 0.0254, 1.0, 10.0, 25.4, 304.8, 1000.0}) {
            writeModel(shape, folder / "part.step", {.structure{.products{{.shape = shape}}, .unit = unit}});
            const Model model = readModel(folder / "part.step");
            EXPECT_NEAR(model.structure.unit / unit, 1, 1e-9);
            EXPECT_TRUE(isClosedSolid(model.shape)) << unit;
            EXPECT_NEAR(volumeOf(model.shape) / volumeOf(shape), 1, 1e-5) << unit;
            for (int type = GeomAbs_Plane; type <= GeomAbs_SurfaceOfExtrusion; ++type)
                EXPECT_EQ(countOf(model.shape, GeomAbs_SurfaceType(type)) > 0,
                          countOf(shape, GeomAbs_SurfaceType(type)) > 0)
                    << type << " in " << unit;
        }
    }
}

TEST(Exchange, StepAndIgesDeclareTheWidestGap) {
    const Scratch folder;
    const TopoDS_Shape shape = drilledBlock();
    BRep_Builder().UpdateVertex(TopoDS::Vertex(TopExp_Explorer(shape, TopAbs_VERTEX).Current()), 0.0437);
    for (const bool hasProducts : {false, true}) {
        WriteOptions options;
        if (hasProducts) options.structure.products = {{.shape = shape}};
        writeModel(shape, folder / "part.step", options);
        const std::string step = contentOf(folder / "part.step");
        EXPECT_TRUE(mentions(step.substr(step.find("(LENGTH_MEASURE(")), "(4.37E-02)"));
        writeModel(shape, folder / "part.igs", options);
        EXPECT_TRUE(mentions(contentOf(folder / "part.igs"), ",0.0437,"));
        options.tolerance = 0.002;
        writeModel(shape, folder / "part.step", options);
        EXPECT_TRUE(mentions(contentOf(folder / "part.step"), "(LENGTH_MEASURE(2.E-03)"));
    }
}

TEST(Step, OnlyEdgesOfCurvedFacesCarryParameterCurves) {
    const Scratch folder;
    writeModel(drilledBlock(), folder / "drilled.step");
    EXPECT_TRUE(mentions(contentOf(folder / "drilled.step"), "PCURVE"));
    writeModel(box({0, 0, 0}, {1, 2, 3}), folder / "plain.step");
    EXPECT_FALSE(mentions(contentOf(folder / "plain.step"), "PCURVE"));
    EXPECT_TRUE(isClosedSolid(readModel(folder / "plain.step").shape));
}

TEST(Step, CarriesThePartsName) {
    const Scratch folder;
    writeModel(drilledBlock(), folder / "part.step", {.name = "Jo's Träger"});
    EXPECT_TRUE(mentions(contentOf(folder / "part.step"), R"(PRODUCT('Jo''s Tr\X2\00E4\X0\ger')"));
}

TEST(Exchange, ALongOrOddNameLeavesTheFileReadable) {
    const Scratch folder;
    for (const char* file : {"part.step", "part.igs"}) {
        for (const std::string& name : {std::string(200, 'x'), std::string(90, '\''), std::string("a\\b\n;,")}) {
            writeModel(drilledBlock(), folder / file, {.name = name});
            const Model model = readModel(folder / file);
            EXPECT_TRUE(isClosedSolid(model.shape));
            EXPECT_EQ(model.warnings, std::vector<std::string>{}) << file << name;
        }
    }
}

TEST(Exchange, AnUnknownExtensionListsTheKnownOnes) {
    EXPECT_TRUE(mentions(failureOf<OutputError>([] { outputFormat("part.sldprt"); }), ".step"));
}

}  // namespace
}  // namespace brepair::test
