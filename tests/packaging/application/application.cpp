// application CRACKED.stl SCRATCH.step: takes the cracked bracket through each stage, as an OCCT application would.
#include <BRepAdaptor_Surface.hxx>
#include <BRepBuilderAPI_Copy.hxx>
#include <BRep_Builder.hxx>
#include <RWStl.hxx>
#include <STEPControl_Reader.hxx>
#include <STEPControl_Writer.hxx>
#include <TopExp.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Compound.hxx>

#include <brepair/brepair.h>
#include <brepair/import.h>

#include <cmath>
#include <cstdlib>
#include <iostream>

namespace {

void require(bool holds, const char* what) {
    std::cout << (holds ? "ok: " : "FAILED: ") << what << '\n';
    if (!holds) std::exit(1);
}

TopTools_IndexedMapOfShape all(const TopoDS_Shape& shape, TopAbs_ShapeEnum type) {
    TopTools_IndexedMapOfShape shapes;
    TopExp::MapShapes(shape, type, shapes);
    return shapes;
}

TopoDS_Face follow(const TopoDS_Face& face, const brepair::Result& result) {
    const TopTools_ListOfShape& made = result.history->Modified(face);
    require(made.Extent() == 1 && all(result.shape, TopAbs_FACE).Contains(made.First()), "the history leads to a face");
    return TopoDS::Face(made.First());
}

void run(const char* stl, const char* step) {
    const BRep_Builder builder;
    TopoDS_Face mesh;
    builder.MakeFace(mesh, RWStl::ReadFile(stl));
    require(!brepair::check(mesh).empty(), "check finds the cracks");
    require(brepair::check(brepair::repair(mesh).shape).empty(), "repair closes them");
    const brepair::Result solid = brepair::convert(mesh);
    const TopTools_IndexedMapOfShape faces = all(solid.shape, TopAbs_FACE);
    require(solid.sound() && faces.Extent() == 20, "convert finds the bracket's 20 faces");

    TopoDS_Compound loose;
    builder.MakeCompound(loose);
    TopoDS_Face bore;
    for (int i = 1; i <= faces.Extent(); ++i) {
        const TopoDS_Face copy = TopoDS::Face(BRepBuilderAPI_Copy(faces(i)).Shape());
        if (BRepAdaptor_Surface(copy).GetType() == GeomAbs_Cylinder) bore = copy;
        builder.Add(loose, copy);
    }
    const brepair::Result healed = brepair::repair(loose);
    require(healed.sound(), "repair joins loose faces");
    const brepair::Result exact = brepair::beautify(healed.shape);
    require(exact.sound() && !exact.decisions.empty(), "beautify finds regularities");
    const gp_Cylinder before = BRepAdaptor_Surface(bore).Cylinder();
    const gp_Cylinder after = BRepAdaptor_Surface(follow(follow(bore, healed), exact)).Cylinder();
    require(
        std::abs(after.Radius() - before.Radius()) < 1e-3 && gp_Lin(after.Axis()).Distance(before.Location()) < 1e-3,
        "it is the same cylinder");

    STEPControl_Writer writer;
    writer.Transfer(loose, STEPControl_AsIs);
    writer.Write(step);
    brepair::healOnImport();
    STEPControl_Reader reader;
    reader.ReadFile(step);
    reader.TransferRoots();
    require(all(reader.OneShape(), TopAbs_SOLID).Extent() == 1, "the STEP reader heals");
}

}  // namespace

int main(int argc, char** argv) {
    require(argc == 3, "two files are named");
    try {
        run(argv[1], argv[2]);
        brepair::convert({});
    } catch (const brepair::Error& error) {
        require(std::string(error.what()) == "the shape: holds no face", error.what());
        return 0;
    } catch (...) {
        require(false, "nothing else is thrown");
    }
    return 1;
}
