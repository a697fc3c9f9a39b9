#pragma once

#include <TopoDS_Shape.hxx>

#include <string>
#include <vector>

namespace brepair {

/// Alike features of a solid, in the words of the workshop.
struct FormFeatures {
    enum class Kind : uint8_t { Thread, Gear, Hole, Counterbore, Countersink, Boss, Slot, Fillet, Chamfer };

    Kind kind = Kind::Hole;
    std::string dimensions;               ///< "Ø3.3, through".
    std::vector<std::vector<int>> faces;  ///< For each feature; from 0, in the order of `TopExp::MapShapes`.

    /// "4 holes Ø3.3, through".
    std::string name() const;
};

std::string_view nameOf(FormFeatures::Kind kind);

/// By kind, and then the smallest first. A face belongs to one feature at most.
/// \param step as for `figureOf`; features that read the same are alike.
std::vector<FormFeatures> formFeaturesOf(const TopoDS_Shape& solid, double step);

/// A length or an angle, with no exponent and no trailing zero. Unless it is a number that a designer could have typed,
/// it is rounded to `step`, a power of ten.
std::string figureOf(double value, double step);

}  // namespace brepair
