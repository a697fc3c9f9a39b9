#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace brepair::v0 {

// What depends on the size of `Options` is in this namespace, so that programs built with an earlier one still run.
inline namespace r2 {

/// Each stage reads those that concern it. Lengths are in mm.
struct Options {
    /// The widest gap that is closed, and the furthest that anything may move. Estimated from the input when empty.
    std::optional<double> tolerance;
    bool fillHoles = true;
    double areaWeight = 1;       ///< How much a patch's area counts in filling a hole of a mesh.
    double aspectWeight = 1e-3;  ///< How much its long, thin triangles count.
    bool beautify = true;        ///< Whether `convert` ends by making the regularities exact.
    double regularity = 0.5;     ///< From 0, to stay close to the input, to 1, to be as regular as may be.
    bool align = false;          ///< Move a solid onto its main axes.
    /// Faces that `beautify` must not move, in the order of `TopExp::MapShapes`, from 0.
    std::vector<int> lockedFaces;
    /// The furthest that the result may lie from the input, whatever the tolerance. No bound when empty.
    std::optional<double> maxDeviation = {};
    /// If true, bodies that only touch, and different parts, are united too. If false, none are. If empty, those that
    /// overlap within a part are.
    std::optional<bool> unite = {};
    /// From `readSession`: where its overrides are, so that one whose id has changed still finds its subject.
    std::string places = {};
};

}  // namespace r2

/// One answer to a decision.
struct Choice {
    std::string action;           ///< As reports spell it: "merge", "fill", "cylinder", "reject" and so on.
    std::string other;            ///< For "merge-with", the id of the other side.
    std::optional<double> value;  ///< For "impose", in mm or degrees.
};

/// The answers that take the place of brepair's own, by the id of their decision.
using Overrides = std::map<std::string, Choice>;

inline namespace r2 {

/// What the viewer saves.
struct Session {
    Options options;
    Overrides overrides;
};

}  // namespace r2

}  // namespace brepair::v0
