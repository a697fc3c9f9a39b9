#include "occt_ext/exchange/units.h"
#include "tests/occt_ext/exchange/reading.h"
#include "tests/support/comma_locale.h"
#include "tests/support/stl_text.h"

namespace brepair::test {
namespace {

struct TextForm {
    const char* format;
    std::string (*write)(const Mesh&);
};

void PrintTo(const TextForm& form, std::ostream* out) { *out << form.format; }

/// What holds for every format that is text.
class TextFormat : public testing::TestWithParam<TextForm> {
protected:
    void expectBrick(const std::string& bytes, const std::string& file = "no extension") const {
        const Model model = modelIn(file, bytes);
        EXPECT_EQ(model.format, GetParam().format);
        EXPECT_EQ(model.warnings, Texts{});
        EXPECT_TRUE(fills(meshOf(model.shape), 12, {0, 0, 0}, {1.5, 2, 4}));
    }

    std::string text = GetParam().write(brick());
    std::string name = std::string("Деталь 1.") + GetParam().format;
};

TEST_P(TextFormat, IsToldByItsContent) {
    for (const std::string& file : {name, std::string("a.step"), std::string("a.3mf"), std::string("a")})
        expectBrick(text, file);
}

TEST_P(TextFormat, TakesAnyLineEnding) {
    for (const char* ending : {"\r\n", "\r", " \t\n"}) expectBrick(replaced(text, "\n", ending));
    expectBrick(text.substr(0, text.size() - 1));
    expectBrick("\n" + text + "\n\n\x1A");
}

TEST_P(TextFormat, TakesAByteOrderMarkAndUtf16) {
    expectBrick("\xEF\xBB\xBF" + text);
    for (const bool bigEndian : {false, true}) {
        expectBrick(utf16Of(text, bigEndian));
        expectBrick(utf16Of(text, bigEndian).substr(2));
    }
}

TEST_P(TextFormat, TakesEitherLetterCaseAndDecimalCommas) {
    expectBrick(replaced(text, "1.5", "1,5"));
    for (const auto change : {toupper, tolower}) {
        for (char& c : text) c = char(change(c));
        expectBrick(text);
    }
}

TEST_P(TextFormat, IsScaledByTheUnitGiven) {
    EXPECT_TRUE(fills(meshIn(name, text, {.unit = 10}), 12000, {0, 0, 0}, {15, 20, 40}));
}

TEST_P(TextFormat, IsRefusedPastALimitAndReadAtIt) {
    EXPECT_TRUE(isRefused(name, text, "--max-triangles raises it", {.limits{.triangles = 11}}));
    EXPECT_TRUE(isRefused(name, text, "--max-size", {.limits{.megabytes = 1e-4}}));
    EXPECT_EQ(meshIn(name, text, {.limits{.triangles = 12}}).triangleCount(), 12);
}

TEST_P(TextFormat, SaysWhatADownloadIsInstead) {
    EXPECT_TRUE(isRefused(name, "<!-- 404 -->\n<HTML lang=en><body>", "is a web page"));
    EXPECT_TRUE(isRefused(name, "version https://git-lfs.github.com/spec/v1\nsize 12\n", "Git LFS pointer"));
    EXPECT_TRUE(isRefused(name, "7z\xBC\xAF packed", "unpack it first"));
    EXPECT_TRUE(isRefused(name, zipBytes({{"part.stl", text}}), "ZIP archive with no 3MF model in it"));
}

INSTANTIATE_TEST_SUITE_P(Exchange, TextFormat,
                         testing::Values(TextForm{"STL", [](const Mesh& mesh) { return asciiStl(mesh); }},
                                         TextForm{"OBJ", objText}, TextForm{"OFF", offText}, TextForm{"PLY", plyText},
                                         TextForm{"DXF", [](const Mesh& mesh) { return dxfText(dxfFaces(mesh)); }}),
                         [](const auto& test) { return test.param.format; });

TEST(PointCloud, IsNamedAsOne) {
    const Mesh cloud{tessellate(sphere({0, 0, 0}, 1)).points};
    for (const std::string& bytes :
         {objText(cloud), offText(cloud), plyText(cloud), replaced(objText(cloud), "v ", "")})
        EXPECT_TRUE(isRefused("scan.ply", bytes, "point cloud"));
}

TEST(Units, ThatAFileStatesAreUsed) {
    const Scratch folder;
    const TopoDS_Shape part = box({0, 0, 0}, {25.4, 50.8, 1000});
    for (const char* file : {"a.step", "a.igs"}) {
        for (const double unit : {25.4, 1000.0}) {
            writeModel(part, folder / file, {.structure{.products{{.shape = part}}, .unit = unit}});
            const Model model = readModel(folder / file, {.unit = 10});
            EXPECT_DOUBLE_EQ(model.structure.unit, unit) << file;
            EXPECT_NEAR(volumeOf(model.shape), volumeOf(part), 1e-3) << file;
            EXPECT_TRUE(warns(model, "states its own unit"));
        }
    }
}

TEST(Units, ASizeThatSuggestsAnotherGivesAHint) {
    auto hintFor = [](double length, const ReadOptions& options = {}) {
        const std::string text = objText(tessellate(box({7, 0, 0}, {7 + length, length / 2, length / 2})));
        return unitHint(modelIn("a.obj", text, options), options, "say which").value_or("none");
    };
    EXPECT_TRUE(mentions(hintFor(0.04), "0.04 mm long; it would be 40 mm in metres; say which"));
    EXPECT_TRUE(mentions(hintFor(2), "50.8 mm in inches"));
    EXPECT_TRUE(mentions(hintFor(40000), "40 mm in micrometres"));
    EXPECT_EQ(hintFor(40), "none");
    EXPECT_EQ(hintFor(0.04, {.unit = 1}), "none");
    EXPECT_FALSE(unitHint(modelIn("a.dxf", dxfText(dxfFaces(brick()), "", "9 $INSUNITS 70 4")), {}, ""));
}

TEST(DecimalCommaLocale, ChangesNothingThatIsWrittenOrRead) {
    const Scratch folder;
    const TopoDS_Shape solid = box({0, 0, 0}, {1234.5, 2.25, 4});
    const Mesh ball = tessellate(sphere({0, 0, 0}, 1234.5), 1);
    ASSERT_GT(ball.pointCount(), 1000) << "enough for a thousands separator";
    auto expectBack = [&](const std::string& file) {
        const TopoDS_Shape back = readModel(folder / file).shape;
        const double ratio = isMesh(back) ? volumeOf(meshOf(back)) / volumeOf(ball) : volumeOf(back) / volumeOf(solid);
        EXPECT_NEAR(ratio, 1, 1e-6) << file;
    };
    const Texts files{"a.step", "a.igs", "a.brep", "a.stl", "a.obj", "a.off", "a.ply", "a.3mf", "a.vtp"};
    {
        const CommaLocale locale;
        locale.adopt();
        for (const std::string& file : files) {
            writeModel(outputFormat(file).holds == Format::Holds::Mesh ? shapeOf(ball) : solid, folder / file);
            expectBack(file);
        }
        EXPECT_TRUE(fills(meshIn("a.vtk", replaced(vtkBrick(), " 3\n", " 3.5\n")), 7, {0, 0, 0}, {1, 2, 3.5}));
    }
    for (const std::string& file : files) expectBack(file);
}

}  // namespace
}  // namespace brepair::test
