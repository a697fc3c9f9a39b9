#pragma once

#include <TopoDS_Shape.hxx>

#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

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
};

struct ReadOptions {
    /// The length of the file's unit in mm, for formats that state none. They are taken to be in mm when empty.
    std::optional<double> unit;
    /// Whether to read the products, names and colours of a STEP or IGES file, or only its shape, which is quicker.
    bool structure = true;
};

enum class StepSchema { AP203, AP214, AP242 };

struct WriteOptions {
    /// The part's name, in UTF-8, for formats that hold one.
    std::string name = "part";
    StepSchema stepSchema = StepSchema::AP214;
    /// The products that the shape mirrors, for formats that hold them; it is one part if there are none.
    Structure structure;
};

/// A file cannot be written. The message is one line that says which and why.
struct OutputError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

}  // namespace brepair
