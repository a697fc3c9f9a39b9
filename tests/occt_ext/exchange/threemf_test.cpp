#include <fmt/format.h>

#include "tests/occt_ext/exchange/reading.h"

namespace brepair::test {
namespace {

constexpr const char* firstItem = "<item objectid='1'/>";

std::string brickObject(const std::string& attributes = "id='1'") { return threeMfObject(attributes, brick()); }

std::string group(const std::string& attributes, const std::string& components) {
    return fmt::format("<object {}><components>{}</components></object>", attributes, components);
}

std::string package(const std::string& resources, const std::string& build = firstItem,
                    const std::string& attributes = "", std::vector<ZipPart> more = {}) {
    return threeMfBytes(threeMfModel(resources, build, attributes), std::move(more));
}

TEST(ThreeMf, IsToldByItsContentAndReadInItsUnit) {
    for (const auto& [name, unit] :
         {std::pair("micron", 1e-3), std::pair("millimeter", 1.0), std::pair("centimeter", 10.0),
          std::pair("inch", 25.4), std::pair("foot", 304.8), std::pair("meter", 1000.0)}) {
        const Model model =
            modelIn("a.stl", package(brickObject(), "<item objectid='1' transform='1 0 0 0 1 0 0 0 1 0 0 1'/>",
                                     fmt::format("unit='{}'", name)));
        EXPECT_EQ(model.format, "3MF");
        EXPECT_EQ(model.warnings, Texts{});
        EXPECT_TRUE(fills(meshOf(model.shape), 12 * std::pow(unit, 3), {0, 0, unit}, Vec3(1.5, 2, 5) * unit)) << name;
    }
}

TEST(ThreeMf, PlacesComponentsWithinTheirItemAndTurnsMirroredOnes) {
    const std::string objects =
        brickObject() + brickObject("id='7'") +
        group("id='2'", "<component objectid='1'/><component objectid='1' transform='-2 0 0 0 1 0 0 0 1 -1 0 0'/>");
    const Mesh mesh = meshIn("a.3mf", package(objects, "<item objectid='2' transform='0 1 0 -1 0 0 0 0 1 10 20 30'/>"));
    EXPECT_TRUE(fills(mesh, 36, {8, 16, 30}, {10, 21.5, 34}));
}

TEST(ThreeMf, ABambuProjectGivesItsNamedPartsWithoutTheModifiers) {
    const std::string root = group("id='1'",
                                   "<component p:path='/3D/Objects/a%20b.model' objectid='1'/>"
                                   "<component p:path='/3D/Objects/a%20b.model' objectid='2'/>"
                                   "<component p:path='/3D/Objects/C.model' objectid='3' "
                                   "transform='1 0 0 0 1 0 0 0 1 5 0 0'/>");
    const Model model = modelIn(
        "a.3mf", package(root, firstItem, "requiredextensions='p'",
                         {{"3D/Objects/a b.model", threeMfModel(brickObject() + brickObject("id='2'"), firstItem)},
                          {"3D/Objects/c.model", threeMfModel(brickObject("id='3'"), "")},
                          {"Metadata/model_settings.config",
                           "<config><object id='1'><metadata key='name' value='Hinge'/>"
                           "<part id='1' subtype='normal_part'><metadata key='name' value='Leaf'/></part>"
                           "<part id='2' subtype='modifier_part'/>"
                           "<part id='3' subtype='normal_part'><metadata key='name' value='Pin'/></part></object>"
                           "<plate><metadata key='name' value='Plate 1'/></plate></config>"}}));
    EXPECT_TRUE(fills(meshOf(model.shape), 24, {0, 0, 0}, {6.5, 2, 4}));
    EXPECT_EQ(model.name, "Hinge");
    EXPECT_EQ(partsOf(model), (Texts{"Leaf", "Pin"}));
    EXPECT_TRUE(warns(model, "1 supports or modifiers were left out"));
}

TEST(ThreeMf, BambuVolumesThatShareAMeshKeepTheirOwnTypes) {
    const std::string both =
        group("id='2'", "<component objectid='1'/><component objectid='1' transform='1 0 0 0 1 0 0 0 1 1 0 0'/>");
    const Model model = modelIn("a.3mf", package(brickObject() + both, "<item objectid='2'/>", "",
                                                 {{"Metadata/model_settings.config",
                                                   "<config><object id='2'><part id='1' subtype='normal_part'/>"
                                                   "<part id='1' subtype='negative_part'/></object></config>"}}));
    ASSERT_EQ(model.parts.size(), 2U);
    EXPECT_FALSE(model.parts[0].negative);
    EXPECT_TRUE(model.parts[1].negative);
}

TEST(ThreeMf, AnItemThatIsNotPrintableIsReadWithAWarning) {
    const Model model = modelIn("a.3mf", package(brickObject(), "<item objectid='1' printable='0'/>"));
    EXPECT_EQ(meshOf(model.shape).triangleCount(), 12);
    EXPECT_TRUE(warns(model, "not printable"));
}

TEST(ThreeMf, APrusaProjectLosesItsModifierVolumes) {
    Mesh both = brick();
    for (const Vec3& point : brick().points) both.points.push_back(point * 9);
    for (const auto [a, b, c] : brick().triangles) both.triangles.push_back({a + 8, b + 8, c + 8});
    const Model model = modelIn(
        "a.3mf", package(threeMfObject("id='1'", both), firstItem, "",
                         {{"Metadata/Slic3r_PE_model.config",
                           "<config><object id='1'><volume firstid='0' lastid='11'>"
                           "<metadata key='volume_type' value='ModelPart'/></volume><volume firstid='12' lastid='23'>"
                           "<metadata key='volume_type' value='SupportBlocker'/></volume></object></config>"}}));
    EXPECT_TRUE(fills(meshOf(model.shape), 12, {0, 0, 0}, {1.5, 2, 4}));
    EXPECT_TRUE(warns(model, "left out"));
}

TEST(ThreeMf, WhatIsNotReadIsSaid) {
    const std::string lattice = "xmlns:b='http://schemas.microsoft.com/3dmanufacturing/beamlattice/2017/02'";
    const std::string beams = replaced(brickObject(), "</mesh>", "<b:beamlattice/></mesh>");
    EXPECT_TRUE(warns(modelIn("a.3mf", package(beams, firstItem, lattice)), "beamlattice"));
    EXPECT_TRUE(isRefused("a.3mf", package(beams, firstItem, lattice + " requiredextensions='p b'"), "beamlattice"));
    const Model supported = modelIn("a.3mf", package(brickObject() + brickObject("id='2' type='support'"),
                                                     "<item objectid='1'/><item objectid='2'/>"));
    EXPECT_EQ(meshOf(supported.shape).triangleCount(), 12);
    EXPECT_TRUE(warns(supported, "supports"));
}

TEST(ThreeMf, AMissingPartOrObjectIsNamed) {
    const std::string outer = group("id='1'", "<component p:path='/3D/a.model' objectid='4'/>");
    EXPECT_TRUE(isRefused("a.3mf", package(outer), "lacks its part 3D/a.model"));
    EXPECT_TRUE(isRefused("a.3mf", package(outer, firstItem, "", {{"3D/a.model", threeMfModel(brickObject(), "")}}),
                          "object 4 of 3D/a.model is used but missing"));
    EXPECT_TRUE(isRefused("a.3mf", zipBytes({{"_rels/.rels", "<Relationships/>"}}), "lacks its part 3D/3dmodel.model"));
    EXPECT_TRUE(isRefused("a.3mf", package(brickObject(), ""), "builds no object"));
}

TEST(ThreeMf, DamageIsRefusedWithItsLine) {
    Mesh mesh = brick();
    mesh.triangles[1][2] = 8;
    EXPECT_TRUE(isRefused("a.3mf", package(threeMfObject("id='1'", mesh)),
                          "3D/top.model, line 14: triangle 2 of object 1 names vertex 8"));
    mesh.points[1].SetZ(std::nan(""));
    EXPECT_TRUE(isRefused("a.3mf", package(threeMfObject("id='1'", mesh)), "line 5: expected a number as z"));
    EXPECT_TRUE(isRefused("a.3mf", package(brickObject(), "<item objectid='1' transform='1 0 0'/>"), "twelve numbers"));
    EXPECT_TRUE(isRefused("a.3mf", package(brickObject(), firstItem, "unit='furlong'"), "no unit of 3MF"));
    EXPECT_TRUE(isRefused("a.3mf", package(brickObject() + brickObject()), "two objects have the id 1"));
    EXPECT_TRUE(isRefused("a.3mf", package(group("id='1'", "<component objectid='1'/>")), "holds itself"));
    EXPECT_TRUE(isRefused("a.3mf", threeMfBytes(threeMfModel(brickObject(), "").substr(0, 300)), "XML is cut off"));
    EXPECT_TRUE(isRefused("a.3mf", threeMfBytes("<!DOCTYPE model [<!ENTITY a 'b'>]><model/>"), "document type"));

    const std::string whole = zipBytes({{"3D/3dmodel.model", threeMfModel(brickObject(), firstItem)}});
    EXPECT_TRUE(isRefused("a.3mf", replaced(whole, "1.5", "1.6"), "cannot be unpacked (CRC error)"));
    for (size_t size = 4; size < whole.size(); size += 31)
        EXPECT_TRUE(isRefused("a.3mf", whole.substr(0, size), "ends before the directory")) << size;
}

TEST(ThreeMf, CountsEveryInstanceTowardsTheLimits) {
    std::string objects = brickObject();
    for (int id = 2; id <= 4; ++id)
        objects += group(fmt::format("id='{}'", id),
                         fmt::format("<component objectid='{0}'/><component objectid='{0}'/>", id - 1));
    const std::string bytes = package(objects, "<item objectid='4'/>");
    EXPECT_EQ(meshIn("a.3mf", bytes, {.limits{96, 1, 4}}).triangleCount(), 96);
    EXPECT_TRUE(isRefused("a.3mf", bytes, "has 96 triangles", {.limits{95, 1, 4}}));
    EXPECT_TRUE(isRefused("a.3mf", bytes, "limit of 3 levels", {.limits{96, 1, 3}}));
}

TEST(ThreeMf, UnpacksNoMoreThanTheLimitWhateverTheArchiveSays) {
    ZipPart padded{"3D/3dmodel.model", threeMfModel(brickObject() + std::string(2'000'000, ' '), firstItem), true};
    EXPECT_EQ(meshIn("a.3mf", zipBytes({padded})).triangleCount(), 12);
    EXPECT_TRUE(isRefused("a.3mf", zipBytes({padded}), "unpacks to 2.001 MB", {.limits{.megabytes = 1}}));
    padded.statedSize = 1000;
    EXPECT_TRUE(isRefused("a.3mf", zipBytes({padded}), "cannot be unpacked", {.limits{.megabytes = 1}}));
}

TEST(ThreeMf, IsWrittenWithAnObjectForEachPartAndAlwaysAlike) {
    const Scratch folder;
    const Mesh mesh = tessellate(compound({box({0, 0, 0}, {1, 1, 1}), box({2, 0, 0}, {3, 1, 1})}));
    WriteOptions options{.name = "Both", .partNames = {"<One> & \"1\"", "unused", "二"}};
    for (int t = 0; t < 24; ++t) options.partOf.push_back(mesh.centroid(t).X() < 1.5 ? 0 : 2);
    writeModel(shapeOf(mesh), folder / "a.3mf", options);
    const Model model = readModel(folder / "a.3mf");
    EXPECT_EQ(model.name, "Both");
    EXPECT_EQ(partsOf(model), (Texts{"<One> & \"1\"", "二"}));
    EXPECT_TRUE(fills(meshOf(model.shape), 2, {0, 0, 0}, {3, 1, 1}));
    EXPECT_TRUE(mentions(contentOf(folder / "a.3mf"), "[Content_Types].xml"));
    constexpr size_t dateAt = 12;
    EXPECT_EQ(contentOf(folder / "a.3mf").substr(dateAt, 2), std::string("\x21\0", 2)) << "1 January 1980";
}

}  // namespace
}  // namespace brepair::test
