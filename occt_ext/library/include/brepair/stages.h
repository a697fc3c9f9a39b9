#pragma once

#include <Message_ProgressRange.hxx>

#include <stdexcept>
#include <string>
#include <vector>

#include "brepair/result.h"

// A mesh is one or more faces with a triangulation and no surface, or the flat triangles that `StlAPI_Reader` gives.
// Each stage leaves its input as it is, and throws `Error` or `Cancelled`. What it cannot mend is in `Result::faults`.
namespace brepair::v0 {

/// The input, an option or an override cannot be used, or OCCT failed on it. The message is one line.
struct Error : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// The progress range asked for the work to stop.
struct Cancelled : std::runtime_error {
    Cancelled() : std::runtime_error("cancelled") {}
};

inline namespace r2 {

/// Turns a mesh or loose faces into solids with true planes, cylinders, cones, spheres and tori: `repair`, then the
/// recognition of surfaces, then `beautify`.
Result convert(const TopoDS_Shape& shape, const Options& options = {}, const Overrides& overrides = {},
               const Message_ProgressRange& progress = {});

/// Closes cracks and holes, orients the shells and unites those that overlap. A mesh stays a mesh; faces keep their
/// shapes and become solids.
Result repair(const TopoDS_Shape& shape, const Options& options = {}, const Overrides& overrides = {},
              const Message_ProgressRange& progress = {});

/// Makes exact what a solid nearly is: square, coaxial, tangent, equal and round.
Result beautify(const TopoDS_Shape& solid, const Options& options = {}, const Overrides& overrides = {},
                const Message_ProgressRange& progress = {});

/// What is wrong with a mesh or a B-rep. With `Options::tolerance`, a wider gap hidden in a tolerance is a fault too.
std::vector<Fault> check(const TopoDS_Shape& shape, const Options& options = {},
                         const Message_ProgressRange& progress = {});

/// Reads a session file. The unit that it may name is not applied: scale the shape to mm yourself.
Session readSession(const std::string& path);

}  // namespace r2
}  // namespace brepair::v0
