#include <vtkCellData.h>
#include <vtkDataArray.h>
#include <vtkNew.h>
#include <vtkPolyData.h>
#include <vtkUnstructuredGrid.h>
#include <vtkUnstructuredGridReader.h>
#include <vtkUnstructuredGridWriter.h>
#include <vtkXMLPolyDataReader.h>
#include <vtkXMLUnstructuredGridWriter.h>

#include <map>
#include <set>

#include "core/mesh/adjacency.h"
#include "tests/occt_ext/exchange/reading.h"

namespace brepair::test {
namespace {

std::string legacy(const std::string& body) { return "# vtk DataFile Version 3.0\ntitle\nASCII\nDATASET " + body; }

/// `vtkBrick` as text, binary legacy in both layouts, and XML in each of its modes.
Texts brickInEveryEncoding() {
    const vtkNew<vtkUnstructuredGridReader> reader;
    reader->ReadFromInputStringOn();
    reader->ReadAllVectorsOn();
    reader->SetInputString(vtkBrick());
    Texts all{vtkBrick(), "\xEF\xBB\xBF" + replaced(vtkBrick(), "\n", "\r\n")};
    const vtkNew<vtkUnstructuredGridWriter> binary;
    binary->SetInputConnection(reader->GetOutputPort());
    binary->SetFileTypeToBinary();
    binary->WriteToOutputStringOn();
    binary->Write();
    all.push_back(binary->GetOutputStdString());
    binary->SetFileVersion(vtkDataWriter::VTK_LEGACY_READER_VERSION_4_2);
    binary->Write();
    all.push_back(binary->GetOutputStdString());
    for (const int mode : {vtkXMLWriter::Ascii, vtkXMLWriter::Binary, vtkXMLWriter::Appended}) {
        const vtkNew<vtkXMLUnstructuredGridWriter> xml;
        xml->SetInputConnection(reader->GetOutputPort());
        xml->SetDataMode(mode);
        xml->EncodeAppendedDataOff();
        xml->WriteToOutputStringOn();
        xml->Write();
        all.push_back(xml->GetOutputString());
    }
    return all;
}

TEST(Vtk, PolyhedraMayListTheirFacesApart) {
    auto array = [](const std::string& attributes, const std::string& numbers) {
        return "<DataArray format='ascii' " + attributes + ">" + numbers + "</DataArray>";
    };
    auto ids = [&](const std::string& name, const std::string& numbers) {
        return array("type='Int32' Name='" + name + "'", numbers);
    };
    // A tetrahedron as a polyhedron, and under it an ordinary one.
    const std::string text = replaced(
        "<VTKFile type='UnstructuredGrid' version='2.3' byte_order='LittleEndian'><UnstructuredGrid>"
        "<Piece NumberOfPoints='5' NumberOfCells='2'><Points>" +
            array("type='Float64' NumberOfComponents='3'", "0 0 0 1 0 0 0 1 0 0 0 6 0 0 -6") + "</Points><Cells>" +
            ids("connectivity", "0 1 2 3 0 2 1 4") + ids("offsets", "4 8") +
            array("type='UInt8' Name='types'", "42 10") + ids("face_connectivity", "0 2 1 0 1 3 1 2 3 2 0 3") +
            ids("face_offsets", "3 6 9 12") + ids("polyhedron_to_faces", "0 1 2 3") + ids("polyhedron_offsets", "4 4") +
            "</Cells></Piece></UnstructuredGrid></VTKFile>",
        "'", "\"");
    EXPECT_TRUE(fills(meshIn("a.vtu", text), 2, {0, 0, -6}, {1, 1, 6}));
    EXPECT_TRUE(isRefused("a.vtu", replaced(text, "2 0 3<", "2 0 9<"), "do not fit"));
}

TEST(Vtk, AGridIsToldByItsContentAndWarpedByTheFieldNamed) {
    for (const std::string& bytes : brickInEveryEncoding()) {
        EXPECT_EQ(modelIn("result", bytes).format, "VTK");
        EXPECT_TRUE(fills(meshIn("Résultat 1.VTU", bytes), 6, {0, 0, 0}, {1, 2, 3}));
        EXPECT_TRUE(fills(meshIn("a.vtk", bytes, {.warp{"stretch"}}), 12, {0, 0, 0}, {1, 2, 6}));
        EXPECT_TRUE(fills(meshIn("a.vtk", bytes, {.unit = 10, .warp{"flow", -2}}), 6000, {-20, 0, 0}, {-10, 20, 30}));
        EXPECT_TRUE(isRefused("a.vtk", bytes, "no field 'heat' with a vector at each point; it has 'flow', 'stretch'",
                              {.warp{"heat"}}));
    }
    EXPECT_TRUE(isRefused("a.obj", objText(brick()), "holds no field", {.warp{"stretch"}}));
}

TEST(Vtk, OnlyTheOuterSurfaceOfAVolumeIsRead) {
    const Mesh mesh = meshIn("a.vtk", legacy("UNSTRUCTURED_GRID\nPOINTS 5 float\n0 0 0 3 0 0 0 2 0 0 0 1 0 0 -1\n"
                                             "CELLS 2 10\n4 0 1 2 3\n4 0 2 1 4\nCELL_TYPES 2\n10 10\n"));
    EXPECT_EQ(mesh.triangleCount(), 6);
    EXPECT_TRUE(fills(mesh, 2, {0, 0, -1}, {3, 2, 1}));
    EXPECT_TRUE(fills(meshIn("a.vtk", legacy("STRUCTURED_POINTS\nDIMENSIONS 3 3 3\nORIGIN 0 0 0\nSPACING 1 2 3\n")), 48,
                      {0, 0, 0}, {2, 4, 6}));
}

/// A piece of an XML grid: one tetrahedron on a triangle at z = 0, which all such have in common.
std::string piece(int apex, int ghost = 0) {
    auto array = [](const std::string& attributes, const std::string& values) {
        return "<DataArray format='ascii' " + attributes + ">" + values + "</DataArray>";
    };
    return "<Piece NumberOfPoints='4' NumberOfCells='1'><CellData>" +
           array("type='UInt8' Name='vtkGhostType'", std::to_string(ghost)) + "</CellData><Points>" +
           array("type='Float32' NumberOfComponents='3'", "0 0 0 3 0 0 0 2 0 0 0 " + std::to_string(apex)) +
           "</Points><Cells>" + array("type='Int32' Name='connectivity'", apex > 0 ? "0 1 2 3" : "0 2 1 3") +
           array("type='Int32' Name='offsets'", "4") + array("type='UInt8' Name='types'", "10") + "</Cells></Piece>";
}

std::string gridOf(const std::string& pieces) {
    return "<VTKFile type='UnstructuredGrid' version='2.0'><UnstructuredGrid>" + pieces +
           "</UnstructuredGrid></VTKFile>";
}

TEST(Vtk, ThePiecesOfAGridAreOneBody) {
    const Mesh mesh = meshIn("a.vtu", gridOf(piece(1) + piece(-2)));
    EXPECT_EQ(mesh.triangleCount(), 6);
    EXPECT_TRUE(fills(mesh, 3, {0, 0, -2}, {3, 2, 1}));
}

TEST(Vtk, HiddenCellsAreLeftOutWithAWarning) {
    const int hidden = vtkDataSetAttributes::HIDDENCELL;
    const Model model = modelIn("a.vtu", gridOf(piece(1) + piece(-2, hidden)));
    EXPECT_TRUE(fills(meshOf(model.shape), 1, {0, 0, 0}, {3, 2, 1}));
    EXPECT_TRUE(warns(model, "1 hidden cells"));
    EXPECT_TRUE(isRefused("a.vtu", gridOf(piece(1, hidden)), "only hidden cells"));
}

TEST(Vtk, QuadraticCellsKeepTheirMiddleNodes) {
    const Mesh mesh = meshIn("a.vtk", legacy("UNSTRUCTURED_GRID\nPOINTS 10 float\n0 0 0 2 0 0 0 2 0 0 0 2 1 -0.5 0 "
                                             "1 1 0 0 1 0 0 0 1 1 0 1 0 1 1\nCELLS 1 11\n10 0 1 2 3 4 5 6 7 8 9\n"
                                             "CELL_TYPES 1\n24\n"));
    EXPECT_EQ(mesh.triangleCount(), 16);
    EXPECT_EQ(boxOf(mesh).low.Y(), -0.5);
}

TEST(Vtk, PolygonDataMayHaveConcavePolygonsStripsAndLines) {
    const Model model = modelIn("a.vtk", legacy("POLYDATA\nPOINTS 4 float\n0 0 0 2 1 0 4 0 0 2 3 0\nLINES 1 3\n2 0 2\n"
                                                "POLYGONS 1 5\n4 0 1 2 3\nTRIANGLE_STRIPS 1 5\n4 0 1 3 2\n"));
    const Mesh mesh = meshOf(model.shape);
    ASSERT_EQ(mesh.triangleCount(), 4);
    for (int t = 0; t < 4; ++t) EXPECT_EQ(mesh.areaVector(t).Z(), 2);
    EXPECT_TRUE(warns(model, "1 lines and points"));
}

TEST(Vtk, DamageIsRefusedWithItsCauseAndNothingIsPrinted) {
    testing::internal::CaptureStderr();
    const std::string text = vtkBrick();
    EXPECT_TRUE(isRefused("a.vtk", replaced(text, "6 7\nCELL", "6 80\nCELL"), "cell 0 names point 80"));
    EXPECT_TRUE(isRefused("a.vtk", replaced(text, "\n12\n", "\n25\n"), "cell 0 has 8 points, and its type needs 20"));
    EXPECT_TRUE(isRefused("a.vtk", replaced(text, "\n12\n", "\n99\n"), "unknown type 99"));
    EXPECT_TRUE(isRefused("a.vtk", replaced(text, "1 2 3\n", "1 nan 3\n"), "export it again"));
    EXPECT_TRUE(isRefused("a.vtk", legacy("POLYDATA\nPOINTS 2 float\n0 0 0 1 1 1\n"), "point cloud"));
    EXPECT_TRUE(isRefused("a.vtk", replaced(text, "CELLS 1 9", "CELLS 1 4"), "cell 0 runs past the end"));
    EXPECT_TRUE(isRefused("a.vtk", "Dear colleague,", "is not VTK"));
    for (const std::string& whole : brickInEveryEncoding()) {
        const size_t end = std::min(whole.find("POINT_DATA") - 4, whole.size() - 4);
        for (size_t size = 1; size < end; size += 3)
            EXPECT_THROW(modelIn("a.vtk", whole.substr(0, size)), InputError) << whole.substr(0, size);
    }
    EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
}

TEST(Vtk, StatedCountsAreHeldToTheLimits) {
    EXPECT_TRUE(isRefused("a.vtk", replaced(vtkBrick(), "POINTS 8", "POINTS 8000000000"), "--max-triangles"));
    EXPECT_TRUE(isRefused("a.vtk", replaced(vtkBrick(), "CELLS 1 9", "CELLS 1 9000000000"), "ends inside its CELLS"));
    EXPECT_TRUE(isRefused("a.vtu", replaced(brickInEveryEncoding().back(), "Cells=\"1\"", "Cells=\"1000000000\""),
                          "--max-triangles"));
    EXPECT_TRUE(isRefused("a.vtk", vtkBrick(), "--max-triangles", {.limits{.triangles = 11}}));
}

/// The values of each cell field, as VTK's own reader finds them.
std::map<std::string, std::vector<double>> fieldsIn(const std::filesystem::path& path) {
    const vtkNew<vtkXMLPolyDataReader> reader;
    reader->SetFileName(path.c_str());
    reader->Update();
    vtkCellData& data = *reader->GetOutput()->GetCellData();
    std::map<std::string, std::vector<double>> fields;
    for (int i = 0; i < data.GetNumberOfArrays(); ++i)
        for (vtkIdType t = 0; t < data.GetArray(i)->GetNumberOfTuples(); ++t)
            fields[data.GetArrayName(i)].push_back(data.GetArray(i)->GetTuple1(t));
    return fields;
}

TEST(Vtp, ASolidIsAClosedMeshWithTheFieldsOfItsFaces) {
    const Scratch folder;
    auto part = [](double bore) {
        return compound(
            {cut(box({-9, -9, 0}, {9, 9, 5}), cylinder({0, 0, -1}, {0, 0, 6}, bore)), sphere({20, 0, 0}, 4)});
    };
    writeModel(part(2), folder / "a.vtp", {.origins{part(2.1)}});
    const Model back = readModel(folder / "a.vtp");
    EXPECT_EQ(back.format, "VTP");
    const Mesh mesh = meshOf(back.shape);
    EXPECT_EQ(std::ranges::count(twinsOf(mesh), -1), 0);
    EXPECT_NEAR(volumeOf(mesh) / volumeOf(part(2)), 1, 0.005);

    const auto fields = fieldsIn(folder / "a.vtp");
    EXPECT_EQ(std::set(fields.at("region").begin(), fields.at("region").end()).size(), 8U);
    for (int t = 0; t < mesh.triangleCount(); ++t) {
        const Vec3 middle = mesh.centroid(t);
        const bool ball = middle.X() > 10;
        const bool bore = std::hypot(middle.X(), middle.Y()) < 2 && middle.Z() > 0.01 && middle.Z() < 4.99;
        ASSERT_EQ(fields.at("surface_type").at(t), ball ? 3 : bore ? 1 : 0);
        ASSERT_NEAR(fields.at("curvature").at(t), ball ? 0.25 : bore ? -0.5 : 0, 1e-6);
        ASSERT_NEAR(fields.at("minor_curvature").at(t), ball ? 0.25 : 0, 1e-6);
        if (ball || bore) {
            ASSERT_NEAR(fields.at("deviation").at(t), bore ? 0.1 : 0, 1e-4);
        }
    }
}

TEST(Vtp, AMeshGetsEstimatedCurvatures) {
    const Scratch folder;
    const Mesh rod = tessellate(cylinder({0, 0, 0}, {0, 0, 20}, 5));
    writeModel(shapeOf(rod), folder / "a.vtp");
    const auto fields = fieldsIn(folder / "a.vtp");
    EXPECT_FALSE(fields.contains("deviation"));
    for (int t = 0; t < rod.triangleCount(); ++t) {
        EXPECT_EQ(fields.at("surface_type").at(t), 6);
        EXPECT_NEAR(fields.at("curvature").at(t), std::abs(unit(rod.areaVector(t)).Z()) < 0.5 ? 0.2 : 0, 0.002);
    }
}

}  // namespace
}  // namespace brepair::test
