#pragma once

#include "core/geometry/errors.h"
#include "core/mesh/mesh_shape.h"
#include "occt_ext/exchange/exchange.h"
#include "tests/support/messages.h"
#include "tests/support/model_text.h"
#include "tests/support/parts.h"
#include "tests/support/scratch.h"

namespace brepair::test {

using Triangles = std::vector<std::array<int, 3>>;
using Texts = std::vector<std::string>;

/// Reads `bytes` as a file of that name.
inline Model modelIn(const std::string& name, std::string_view bytes, const ReadOptions& options = {}) {
    return readModel(Scratch().write(name, bytes), options);
}

inline Mesh meshIn(const std::string& name, std::string_view bytes, const ReadOptions& options = {}) {
    return meshOf(modelIn(name, bytes, options).shape);
}

inline testing::AssertionResult isRefused(const std::string& name, std::string_view bytes, const std::string& cause,
                                          const ReadOptions& options = {}) {
    return mentions(failureOf<InputError>([&] { modelIn(name, bytes, options); }), cause);
}

inline testing::AssertionResult warns(const Model& model, const std::string& warning) {
    if (model.warnings.size() != 1) return testing::AssertionFailure() << testing::PrintToString(model.warnings);
    return mentions(model.warnings[0], warning);
}

/// Whether `mesh` has that volume, and that box.
inline testing::AssertionResult fills(const Mesh& mesh, double volume, const Vec3& low, const Vec3& high) {
    const Box box = boxOf(mesh);
    if (std::abs(volumeOf(mesh) / volume - 1) < 1e-9 && distance(box.low, low) + distance(box.high, high) < 1e-9)
        return testing::AssertionSuccess();
    return testing::AssertionFailure() << "volume " << volumeOf(mesh) << " from " << box.low.X() << ' ' << box.low.Y()
                                       << ' ' << box.low.Z() << " to " << box.high.X() << ' ' << box.high.Y() << ' '
                                       << box.high.Z();
}

/// 1.5 by 2 by 4, from the origin.
inline Mesh brick() { return tessellate(box({0, 0, 0}, {1.5, 2, 4})); }

inline Texts partsOf(const Model& model) {
    Texts names;
    for (const MeshPart& part : model.parts) names.push_back(part.name);
    return names;
}

}  // namespace brepair::test
