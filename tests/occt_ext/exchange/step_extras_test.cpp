#include "tests/occt_ext/exchange/reading.h"
#include "tests/support/scene_text.h"

namespace brepair::test {
namespace {

std::string exactStep() {
    const Scratch folder;
    writeModel(box({0, 0, 0}, {1, 2, 3}), folder / "a.step");
    return contentOf(folder / "a.step");
}

TEST(TessellatedStep, IsAMeshPlacedByItsAssembly) {
    const std::string text =
        stepText(emptyProduct(10, "top") + tessellatedProduct(20, R"(it''s \X2\00D8\X0\6)", brick()) +
                 stepInstance(30, 10, 20, {10, 0, 0}));
    for (const std::string& bytes : {text, "\xEF\xBB\xBF" + replaced(text, "\n", "\r\n"), utf16Of(text)}) {
        const Model model = modelIn("a.step", bytes);
        EXPECT_TRUE(fills(meshOf(model.shape), 12, {8, 0, 0}, {10, 1.5, 4}));
        EXPECT_EQ(model.name, "top");
    }
    EXPECT_EQ(modelIn("a.step", stepText(tessellatedProduct(20, R"(it''s \X2\00D8\X0\6)", brick()))).name, "it's Ø6");
    EXPECT_TRUE(fills(meshIn("a.step", replaced(text, ".MILLI.", ".CENTI.")), 12e3, {80, 0, 0}, {100, 15, 40}));
    EXPECT_TRUE(isRefused("a.step", text, "--max-triangles", {.limits{.triangles = 11}}));
    EXPECT_TRUE(isRefused("a.step", replaced(text, "$,(),(", "$,(1),("), "names point"));
}

TEST(TessellatedStep, HasStripsAndFansOnItsOwnNumbers) {
    const Mesh corner{{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 6}}, {{0, 1, 2}}};
    const std::string text = replaced(
        replaced(stepText(tessellatedProduct(10, "a", corner)), "=TRIANGULATED_FACE", "=COMPLEX_TRIANGULATED_FACE"),
        "$,(),((1,2,3))", "$,(4,3,2,1),((4,2,3,1)),((4,3,1,2))");
    EXPECT_TRUE(fills(meshIn("a.step", text), 1, {0, 0, 0}, {1, 1, 6}));
}

TEST(TessellatedStep, BesideAnExactPartIsAProductOfTriangles) {
    const Model model = modelIn(
        "a.step",
        replaced(exactStep(), "DATA;", "DATA;\n" + stepContexts() + tessellatedProduct(800000, "brick", brick())));
    EXPECT_EQ(countOf(model.shape, TopAbs_FACE), 6 + 12);
    EXPECT_TRUE(isClosedSolid(model.shape));
    EXPECT_TRUE(model.warnings.empty());
    EXPECT_EQ(model.structure.products.back().label.name, "brick");
}

TEST(TessellatedStep, ThatIsDamagedCostsNoExactPart) {
    const std::string damaged = replaced(tessellatedProduct(800000, "brick", brick()), "$,(),(", "$,(1),(");
    const Model model = modelIn("a.step", replaced(exactStep(), "DATA;", "DATA;\n" + stepContexts() + damaged));
    EXPECT_EQ(countOf(model.shape, TopAbs_FACE), 6);
    EXPECT_TRUE(warns(model, "its tessellated geometry was left out"));
}

TEST(CompressedStep, IsReadWithinTheLimit) {
    const std::string text = exactStep();
    for (const std::string& bytes : {gzipBytes(text), gzipBytes(text.substr(0, 99)) + gzipBytes(text.substr(99)),
                                     zipBytes({{"part.STP", text, true}})}) {
        const Model model = modelIn("a.stpZ", bytes);
        EXPECT_EQ(model.format, "STEP");
        EXPECT_NEAR(volumeOf(model.shape), 6, 1e-9);
        EXPECT_TRUE(isRefused("a.stpZ", bytes, "unpacks to", {.limits{.megabytes = 1e-6 * double(bytes.size() + 1)}}));
    }
    EXPECT_TRUE(isRefused("a.stpZ", gzipBytes(text).substr(0, 200), "cut off"));
}

class StepAssembly : public testing::Test {
protected:
    StepAssembly() { std::filesystem::create_directory(folder / "job"); }

    Model withParts(const std::string& first, const std::string& second) const {
        return readModel(folder.write(
            "job/top.stp", stepText(emptyProduct(10, "top") + emptyProduct(20, "a") + emptyProduct(30, "b") +
                                    stepInstance(40, 10, 20, {10, 0, 0}) + stepInstance(50, 10, 30, {20, 0, 0}) +
                                    stepReference(60, 20, first) + stepReference(70, 30, second))));
    }

    Scratch folder;
};

TEST_F(StepAssembly, FindsItsPartsThoughTheyWereNamedOnWindows) {
    folder.write("job/a.stp", exactStep());
    folder.write("job/b.stpz", gzipBytes(exactStep()));
    const Model model = withParts(R"(C:\\work\\A.STP)", "b.stpz");
    EXPECT_EQ(countOf(model.shape, TopAbs_SOLID), 2);
    EXPECT_TRUE(model.warnings.empty());
}

TEST_F(StepAssembly, NamesAPartThatIsMissingOrOutside) {
    folder.write("job/a.stp", exactStep());
    const auto outside = folder.write("other.stp", exactStep());
    std::filesystem::create_symlink(outside, folder / "job/link.stp");
    EXPECT_TRUE(warns(withParts("a.stp", "b.stp"), "its part b.stp is missing"));
    for (const std::string& name : Texts{"../other.stp", outside, "link.stp"}) {
        const Model model = withParts("a.stp", name);
        EXPECT_EQ(countOf(model.shape, TopAbs_SOLID), 1) << name;
        EXPECT_TRUE(warns(model, "lies outside the input's folder"));
    }
    EXPECT_TRUE(mentions(failureOf<InputError>([&] { withParts("c.stp", "b.stp"); }), "c.stp is missing"));
}

TEST(StepWarnings, AreOnlyAboutGeometry) {
    EXPECT_TRUE(modelIn("a.step", replaced(exactStep(), "DATA;", "DATA;\n#800000=PRODUCT_CATEGORY('a','b','c');"))
                    .warnings.empty());
    const Model model = modelIn("a.step", replaced(exactStep(), "DATA;", "DATA;\n#800000=CARTESIAN_POINT('a');"));
    EXPECT_TRUE(warns(model, "the faces that use them may be wrong"));
}

}  // namespace
}  // namespace brepair::test
