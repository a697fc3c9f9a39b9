#include "tests/occt_ext/exchange/reading.h"
#include "tests/support/stl_text.h"

namespace brepair::test {
namespace {

std::string nameOfSolid(const std::string& name, const std::string& file = "file.stl") {
    return modelIn(file, replaced(asciiStl(brick()), " part", " " + name)).name;
}

Texts awkwardNames() {
    std::string longName;
    for (int i = 0; i < 30; ++i) longName += "ы' \\x ";
    return {"Jo's \"Träger\" <1> & a\\b; #2", "支架 кронштейн 😀", "\\X2\\00E4\\X0\\", longName + "end"};
}

TEST(Names, ComeFromTheFileOrElseFromItsName) {
    EXPECT_EQ(nameOfSolid("Träger 支架\t"), "Träger 支架");
    EXPECT_EQ(nameOfSolid("\"left arm\""), "left arm");
    for (const char* placeholder : {"", "OpenSCAD_Model", "Exported from Blender-4.1", "ASCII"})
        EXPECT_EQ(nameOfSolid(placeholder, "Jo's 支架.v2.STL"), "Jo's 支架.v2");
    EXPECT_EQ(modelIn("file.obj", "g Lid\n" + objText(brick())).name, "Lid");
}

TEST(Names, InALegacyCodePageAreReadIfWesternAndNeverGarbled) {
    EXPECT_EQ(nameOfSolid("Tr\xE4ger 5\x80"), "Träger 5€");
    EXPECT_EQ(nameOfSolid("\xC4\xE5\xF2\xE0\xEB\xFC number one"), "file");
    EXPECT_EQ(nameOfSolid("", "Tr\xE4ger.stl"), "Träger");
}

TEST(Names, SurviveUtf16) {
    const std::string wide = utf16Of(replaced(asciiStl(brick()), " part", " @"));
    EXPECT_EQ(modelIn("a.stl", replaced(wide, std::string("@\0", 2), std::string("\x2F\x65\x3D\xD8\x00\xDE", 6))).name,
              "支😀");
}

TEST(Names, Reach3mfIntact) {
    const Scratch folder;
    for (const std::string& name : awkwardNames()) {
        writeModel(shapeOf(brick()), folder / "a.3mf", {.name = name});
        EXPECT_EQ(readModel(folder / "a.3mf").name, name);
    }
}

TEST(Names, ReachStepIntactInTheStandardsOwnEscapes) {
    const Scratch folder;
    const TopoDS_Shape part = box({0, 0, 0}, {1, 2, 3});
    for (const std::string& name : awkwardNames()) {
        for (const WriteOptions& options :
             {WriteOptions{.name = name}, WriteOptions{.structure{.products{{.label{name}, .shape = part}}}}}) {
            writeModel(part, folder / "a.step", options);
            EXPECT_EQ(readModel(folder / "a.step").name, name);
            EXPECT_TRUE(std::ranges::none_of(contentOf(folder / "a.step"), [](char c) { return (c & 0x80) != 0; }));
        }
    }
}

TEST(Names, ReachIgesInAscii) {
    const Scratch folder;
    const TopoDS_Shape part = box({0, 0, 0}, {1, 2, 3});
    const std::string name = "Jo's \"Träger\", 支架; 1";
    for (const WriteOptions& options :
         {WriteOptions{.name = name}, WriteOptions{.structure{.products{{.label{name}, .shape = part}}}}}) {
        writeModel(part, folder / "a.igs", options);
        EXPECT_EQ(readModel(folder / "a.igs").name, "Jo's \"Tr_ger\", __; 1");
    }
}

}  // namespace
}  // namespace brepair::test
