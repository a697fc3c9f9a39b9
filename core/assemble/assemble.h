#pragma once

#include <TopoDS_Face.hxx>

#include <string>

#include "core/assemble/layout.h"

namespace brepair {

struct Assembly {
    struct Failure {
        int patch = 0;
        std::string reason;
        std::vector<int> borders;  ///< Those at fault, where that is known.
        std::vector<Vec3> places;  ///< Likewise.
        bool apart = false;        ///< The face is sound, but the surfaces of one of its edges do not meet.
    };

    /// A solid, or a compound of solids and open shells. A face that could not be built at all is missing from it.
    TopoDS_Shape shape;
    std::vector<std::vector<TopoDS_Face>> facesOfPatch;
    /// Patches whose face is missing or invalid. The caller gives them, or their neighbours, a simpler form and
    /// assembles again.
    std::vector<Failure> failures;
    /// Where edges of sound faces touch. The shape is more robust if the caller adds them to the layout.
    std::vector<Layout::Graze> touches;
};

/// Builds vertices, edges, wires, faces and solids from surfaces and their adjacency. Each edge exists once; nothing
/// is sewn.
Assembly assemble(const Layout& given);

}  // namespace brepair
