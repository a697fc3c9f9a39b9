#pragma once

#include <string>

#include "core/mesh/mesh.h"
#include "tests/support/zip_bytes.h"

/// The content of files in the mesh formats, made without the product's writers. stl_text.h has STL.
namespace brepair::test {

std::string objText(const Mesh& mesh);
std::string offText(const Mesh& mesh);
std::string plyText(const Mesh& mesh);

/// Groups of DXF from words: "0 LINE 8 top".
std::string dxfGroups(const std::string& words);
/// A 3DFACE for each triangle, as words for `dxfGroups`.
std::string dxfFaces(const Mesh& mesh);
/// A whole file; the arguments are words for `dxfGroups`.
std::string dxfText(const std::string& entities, const std::string& blocks = "", const std::string& header = "");

/// An element `object` of 3MF.
std::string threeMfObject(const std::string& attributes, const Mesh& mesh);
/// A model part, in which the prefix `p` stands for the production extension.
std::string threeMfModel(const std::string& resources, const std::string& build, const std::string& attributes = "");
/// A package whose root is `model`.
std::string threeMfBytes(const std::string& model, std::vector<ZipPart> more = {});

/// A legacy VTK grid of one hexahedron, 1 by 2 by 3. Its point field 'stretch' doubles its height.
std::string vtkBrick();

/// \pre `text` holds `from`.
std::string replaced(std::string text, const std::string& from, const std::string& to);

/// \pre `text` is ASCII.
std::string utf16Of(const std::string& text, bool bigEndian = false);

}  // namespace brepair::test
