#include "occt_ext/exchange/formats.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/geometry/errors.h"
#include "occt_ext/exchange/brep_format.h"
#include "occt_ext/exchange/codecs.h"
#include "occt_ext/exchange/dxf_reader.h"
#include "occt_ext/exchange/obj_format.h"
#include "occt_ext/exchange/off_format.h"
#include "occt_ext/exchange/ply_format.h"
#include "occt_ext/exchange/step_mesh.h"
#include "occt_ext/exchange/step_references.h"
#include "occt_ext/exchange/stl_reader.h"
#include "occt_ext/exchange/stl_writer.h"
#include "occt_ext/exchange/text.h"

namespace brepair {
namespace {

bool isStep(std::string_view bytes) { return Words(withoutByteOrderMark(bytes)).next().starts_with("ISO-10303-21"); }
Model readStep(const Source& source) {
    const StepMesh tessellated =
        source.bytes.rfind("END-ISO-10303-21") == std::string_view::npos ? StepMesh() : readStepMesh(source);
    const bool hasMesh = !tessellated.model.shape.IsNull();
    if (hasMesh && !tessellated.besideFaces) return tessellated.model;

    const StagedAssembly staged(source);
    Model model;
    try {
        model = codec(source.structure ? "step_xcaf" : "step").read(staged.source());
    } catch (const InputError& error) {
        if (staged.warnings().empty()) throw;
        throw InputError(fmt::format("{}; {}", error.what(), fmt::join(staged.warnings(), "; ")));
    }
    std::ranges::copy(staged.warnings(), std::back_inserter(model.warnings));
    std::ranges::copy(tessellated.model.warnings, std::back_inserter(model.warnings));
    if (hasMesh) addAsFaces(tessellated.model, model);
    return model;
}
void writeStep(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& options) {
    codec(options.structure.products.empty() ? "step" : "step_xcaf").write(shape, out, options);
}

/// The first record is number 1 of the start section, which columns 73 to 80 say.
bool isIges(std::string_view bytes) {
    bytes = withoutByteOrderMark(bytes);
    return bytes.size() >= 80 && (bytes.substr(72, 8) == "S0000001" || bytes.substr(72, 8) == "S      1");
}
Model readIges(const Source& source) { return codec(source.structure ? "iges_xcaf" : "iges").read(source); }
void writeIges(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& options) {
    codec(options.structure.products.empty() ? "iges" : "iges_xcaf").write(shape, out, options);
}

bool isZip(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }
Model read3mf(const Source& source) { return codec("3mf").read(source); }
void write3mf(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& options) {
    codec("3mf").write(shape, out, options);
}

bool isAmf(std::string_view bytes) {
    const std::string_view start = trimmed(withoutByteOrderMark(bytes.substr(0, 1024)));
    return start.starts_with('<') && start.find("<amf") != std::string_view::npos;
}
Model readAmf(const Source& source) { return codec("amf").read(source); }

bool isGlb(std::string_view bytes) { return bytes.starts_with(std::string_view("glTF\2\0\0\0", 8)); }
bool isGltf(std::string_view bytes) {
    return trimmed(withoutByteOrderMark(bytes.substr(0, 64))).starts_with('{') &&
           bytes.find("\"asset\"") != std::string_view::npos;
}
Model readGltf(const Source& source) { return codec("gltf").read(source); }
void writeGlb(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& options) {
    codec("gltf").write(shape, out, options);
}

bool isVtk(std::string_view bytes) {
    const std::string_view start = trimmed(withoutByteOrderMark(bytes.substr(0, 1024)));
    return isKeyword(start.substr(0, 14), "# vtk datafile") ||
           (start.starts_with('<') && start.find("<VTKFile") != std::string_view::npos);
}
bool isVtp(std::string_view bytes) {
    return isVtk(bytes) && bytes.substr(0, 1024).find("<PolyData") != std::string_view::npos;
}
Model readVtk(const Source& source) {
    if (!isVtk(source.bytes)) throw InputError("is not VTK: it begins with neither '# vtk DataFile' nor '<VTKFile'");
    return codec("vtk").read(source);
}
void writeVtp(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& options) {
    codec("vtk").write(shape, out, options);
}

}  // namespace

std::span<const Format> formats() {
    using enum Format::Holds;
    // Binary STL and OBJ have no signature, so they come last.
    static const std::vector<Format> table{
        {"STEP", {".step", ".stp"}, Faces, isStep, readStep, writeStep},
        {"STPZ", {".stpz"}, Faces, nullptr, readStep},
        {"IGES", {".iges", ".igs"}, Faces, isIges, readIges, writeIges},
        {"BREP", {".brep", ".brp"}, Faces, isBrep, readBrep, writeBrep},
        {"OFF", {".off"}, Mesh, isOff, readOff, writeOff},
        {"PLY", {".ply"}, Mesh, isPly, readPly, writePly},
        {"3MF", {".3mf"}, Mesh, isZip, read3mf, write3mf},
        {"AMF", {".amf"}, Mesh, isAmf, readAmf},
        {"GLB", {".glb"}, Mesh, isGlb, readGltf, writeGlb, true},
        {"glTF", {".gltf"}, Mesh, isGltf, readGltf},
        {"DXF", {".dxf"}, Mesh, isDxf, readDxf},
        {"VTP", {".vtp"}, Mesh, isVtp, readVtk, writeVtp, false, true},
        {"VTK", {".vtk", ".vtu"}, Mesh, isVtk, readVtk, nullptr, false, true},
        {"STL", {".stl"}, Mesh, isStl, readStl, writeStl, true},
        {"OBJ", {".obj"}, Mesh, isObj, readObj, writeObj},
    };
    return table;
}

const Format* formatNamedBy(const std::filesystem::path& path) {
    const std::string extension = path.extension().string();
    for (const Format& format : formats())
        if (std::ranges::any_of(format.extensions, [&](auto known) { return isKeyword(extension, known); }))
            return &format;
    return nullptr;
}

}  // namespace brepair
