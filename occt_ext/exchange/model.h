#pragma once

#include <TopoDS_Shape.hxx>

#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/mesh/mesh_part.h"
#include "occt_ext/exchange/colours.h"
#include "occt_ext/exchange/read_limits.h"
#include "occt_ext/exchange/structure.h"

namespace brepair {

/// What a file holds.
struct Model {
    /// In mm. A mesh is one face with a triangulation, in the file's triangle order.
    TopoDS_Shape shape;
    /// The name of the format, such as "STL".
    std::string format;
    /// How far the file's way of writing numbers may have rounded a coordinate, in mm; 0 if unknown. It is an upper
    /// bound: a text file that holds only round numbers may be exact.
    double precision = 0;
    /// What was odd about the file but did not stop the reading; one line each.
    std::vector<std::string> warnings;
    Structure structure;
    /// In UTF-8: what the file calls the model, or else the file's own name without its extension.
    std::string name;
    /// In the order of their triangles; each ends where the next begins.
    std::vector<MeshPart> parts;
    bool statesUnit = false;
    /// The unit of a DXF header, or the metres of glTF, in mm. Programs write these whatever the model is in, so
    /// `ReadOptions::unit` overrules it.
    std::optional<double> suggestedUnit;
    std::vector<std::string> vectorFields;  ///< The names of those that a `Warp` may use.
    Colouring colouring;                    ///< Of a mesh.
};

/// Moves each point of a VTK file by its vector in a field, before anything else is done.
struct Warp {
    std::string field;  ///< None is applied if it is empty.
    double scale = 1;
};

struct ReadOptions {
    /// The length of the file's unit in mm, for formats that state none. They are taken to be in mm when empty.
    std::optional<double> unit;
    /// Whether to read the products, names and colours of a STEP or IGES file, or only its shape, which is quicker.
    bool structure = true;
    Warp warp;
    ReadLimits limits;
};

enum class StepSchema { AP203, AP214, AP242 };

/// Where a shape came from, for formats with fields. Any member may be empty.
struct Origins {
    TopoDS_Shape source;  ///< What the deviation is measured from.
    /// For each face of a B-rep or triangle of a mesh. Without them, each face is a region and a mesh is one.
    std::vector<int> regions;
    std::vector<bool> faceted;  ///< For each face, whether it is a facet of an area that fits no surface.
};

struct WriteOptions {
    /// The part's name, in UTF-8, for formats that hold one.
    std::string name = "part";
    StepSchema stepSchema = StepSchema::AP214;
    /// The products that the shape mirrors, for formats that hold them; it is one part if there are none.
    Structure structure;
    /// For a mesh of several parts, their names, and for each triangle the index of its part. Else both are empty.
    std::vector<std::string> partNames;
    std::vector<int> partOf;
    Origins origins;
    /// The tolerance that STEP or IGES declares, in mm. The widest gap of the shape when empty.
    std::optional<double> tolerance;
};

/// A file cannot be written. The message is one line that says which and why.
struct OutputError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

}  // namespace brepair
