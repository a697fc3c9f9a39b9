#pragma once

#include <string>
#include <vector>

#include "core/decisions/outcome.h"
#include "occt_ext/exchange/model.h"

namespace brepair {

/// One solid of an outcome, or one piece of its mesh with the voids in that.
struct Body {
    std::string name;           ///< That of its part; empty if the input gives none.
    std::vector<int> elements;  ///< Its faces or triangles.
    TopoDS_Shape solid;         ///< Null in a mesh.
};

std::vector<Body> bodiesOf(const Model& model, const Outcome& outcome);

/// An outcome that holds nothing but the body.
Outcome aloneIn(const Outcome& outcome, const Body& body);

}  // namespace brepair
