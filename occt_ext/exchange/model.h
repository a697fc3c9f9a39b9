#pragma once

#include <TopoDS_Shape.hxx>

#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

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
};

struct ReadOptions {
    /// The length of the file's unit in mm, for formats that state none. They are taken to be in mm when empty.
    std::optional<double> unit;
};

enum class StepSchema { AP203, AP214, AP242 };

struct WriteOptions {
    /// The part's name, in UTF-8, for formats that hold one.
    std::string name = "part";
    StepSchema stepSchema = StepSchema::AP214;
};

/// A file cannot be written. The message is one line that says which and why.
struct OutputError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

}  // namespace brepair
