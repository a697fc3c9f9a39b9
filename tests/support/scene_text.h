#pragma once

#include <string>

#include "core/mesh/mesh.h"

/// The content of files in the formats that hold scenes, made without the product's writers.
namespace brepair::test {

/// An element `object` of AMF with one volume.
std::string amfObject(const std::string& id, const Mesh& mesh, const std::string& volumeAttributes = "");

/// The floats of its points and then the 32-bit corners of its triangles.
std::string gltfBuffer(const Mesh& mesh);

/// A file whose mesh 0 is in that buffer, with material 0, which is red. Its scene is node 0.
std::string gltfText(const Mesh& mesh, const std::string& nodes, const std::string& buffer = "part.bin");

/// The records of a product of AP242 with one tessellated solid, in mm. They are numbered from `base`: its definition
/// is `base`, its representation `base + 1`.
std::string tessellatedProduct(int base, const std::string& name, const Mesh& mesh);

/// Those of a product with no shape of its own, numbered likewise.
std::string emptyProduct(int base, const std::string& name);

/// Those that put product `child` into `parent`, turned a quarter about z and shifted.
std::string stepInstance(int base, int parent, int child, const Vec3& shift);

/// Those that say that a product is in another file.
std::string stepReference(int base, int product, const std::string& file);

/// A whole file, with the contexts that those records use.
std::string stepText(const std::string& records);

/// Those contexts, which are numbered from 900001.
std::string stepContexts();

std::string gzipBytes(const std::string& content);

}  // namespace brepair::test
