#pragma once

#include "viewer/scene/selection.h"

namespace brepair::viewer {

/// A line of the tree that describes a result.
struct Row {
    enum class Kind : uint8_t { Item, Review, Changes, Bodies, Features, Faces, Repairs, Regularities };

    std::string text;
    Selection selection;
    std::vector<Row> children;
    Kind kind = Kind::Item;  ///< Any other is a heading.
    int body = -1;
};

/// The headings that have anything under them, and "To review" in any case.
std::vector<Row> outlineOf(const Scene& scene, const Overrides& overrides);

/// Whether the user should look at a decision.
bool isInDoubt(const Decision& decision, double step);

/// What a regularity says, without what became of it.
std::string statementOf(const Decision& regularity, double step);

/// What its kind is called: "Coaxial".
std::string familyOf(const Decision& regularity);

std::string nameOfBody(const Scene& scene, int body);

}  // namespace brepair::viewer
