#pragma once

#include <string>

#include "core/mesh/mesh.h"

namespace brepair::test {

/// The bytes of an STL file, made without the product's writers so that tests can judge its readers.
std::string binaryStl(const Mesh& mesh);

/// `numberFormat` is a format string of fmt for one coordinate.
std::string asciiStl(const Mesh& mesh, const std::string& numberFormat = "{:.9e}");

}  // namespace brepair::test
