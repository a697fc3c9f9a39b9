#pragma once

#include <string_view>

namespace brepair {

/// The most that a file may ask for. A reader checks a count as soon as the file states it, before it allocates.
struct ReadLimits {
    /// Once polygons are split and every instance is counted. A file may have three times as many vertices.
    double triangles = 50e6;
    /// Of the file, and of all that is unpacked from it, in MB.
    double megabytes = 4000;
    /// Of 3MF components and DXF blocks within each other.
    int depth = 64;

    /// As far as each can be raised: half-edges are numbered in an int, and nesting is followed on the stack.
    static constexpr ReadLimits widest() { return {700e6, 1e9, 1000}; }

    /// Each throws an InputError that names the limit and the flag that raises it, if the count is beyond it.
    void checkTriangles(double count) const;
    void checkVertices(double count) const;
    /// \param verb leads the size in the message: "unpacks to".
    void checkBytes(double count, std::string_view verb) const;
    void checkDepth(int levels) const;
};

}  // namespace brepair
