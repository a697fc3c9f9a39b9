// Joins loose faces with OCCT's own tools, for tests/benchmarks/race: peer_sewing INPUT OUTPUT.step TOLERANCE

#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <IGESControl_Reader.hxx>
#include <STEPControl_Reader.hxx>
#include <STEPControl_Writer.hxx>
#include <ShapeFix_Shape.hxx>
#include <ShapeFix_Solid.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Compound.hxx>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <stdexcept>

namespace {

TopoDS_Shape translate(XSControl_Reader&& reader, const std::filesystem::path& path) {
    if (reader.ReadFile(path.c_str()) == IFSelect_RetDone) reader.TransferRoots();
    return reader.OneShape();
}

TopoDS_Shape readFaces(const std::filesystem::path& path) {
    std::string extension = path.extension();
    std::ranges::transform(extension, extension.begin(), [](unsigned char c) { return char(std::tolower(c)); });
    if (extension.starts_with(".ig")) return translate(IGESControl_Reader(), path);
    if (extension.starts_with(".st")) return translate(STEPControl_Reader(), path);
    TopoDS_Shape shape;
    BRepTools::Read(shape, path.c_str(), BRep_Builder());
    return shape;
}

void sew(const char* input, const char* output, double tolerance) {
    const TopoDS_Shape faces = readFaces(input);
    if (faces.IsNull()) throw std::runtime_error("the input cannot be read");
    BRepBuilderAPI_Sewing sewing(tolerance);
    sewing.Load(faces);
    sewing.Perform();
    TopoDS_Compound solids;
    BRep_Builder().MakeCompound(solids);
    for (TopExp_Explorer shell(sewing.SewedShape(), TopAbs_SHELL); shell.More(); shell.Next())
        BRep_Builder().Add(solids, ShapeFix_Solid().SolidFromShell(TopoDS::Shell(shell.Current())));
    ShapeFix_Shape fix(solids);
    fix.SetMaxTolerance(tolerance);
    fix.Perform();
    STEPControl_Writer writer;
    if (writer.Transfer(fix.Shape(), STEPControl_AsIs) != IFSelect_RetDone || writer.Write(output) != IFSelect_RetDone)
        throw std::runtime_error("the output cannot be written");
}

}  // namespace

int main(int argc, char** argv) {
    try {
        if (argc != 4) throw std::runtime_error("usage: peer_sewing INPUT OUTPUT.step TOLERANCE");
        sew(argv[1], argv[2], std::stod(argv[3]));
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "peer_sewing: %s\n", error.what());
    } catch (const Standard_Failure& failure) {
        std::fprintf(stderr, "peer_sewing: %s\n", failure.GetMessageString());
    }
    return 2;
}
