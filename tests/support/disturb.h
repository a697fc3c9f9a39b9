#pragma once

#include <TopoDS_Shape.hxx>

namespace brepair::test {

/// A valid solid whose every face is shifted and turned at random, as a rebuilt part's are. No point moves by more than
/// `reach` mm, and the gaps are hidden in the tolerances of the edges.
TopoDS_Shape disturbed(const TopoDS_Shape& solid, double reach, unsigned seed);

}  // namespace brepair::test
