#pragma once

#include <BRepTools_History.hxx>
#include <TopoDS_Shape.hxx>

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace brepair {

/// What a file says about a part, an instance or a face, beside its geometry.
struct Label {
    std::string name;                             ///< In UTF-8.
    std::optional<std::array<double, 4>> colour;  ///< Linear red, green and blue, and opacity.
};

/// The products of a STEP or IGES file. The model's shape mirrors them: an assembly is a compound with one child for
/// each of its instances, in order, and the instances of one product share its shape.
struct Structure {
    struct Instance {
        int product = 0;
        Label label;
    };
    struct Detail {
        TopoDS_Shape shape;  ///< A solid, shell, face or edge of a part.
        Label label;
    };
    struct Product {
        Label label;
        std::vector<Instance> instances;  ///< None for a part.
        std::vector<Detail> details;
        TopoDS_Shape shape;  ///< As it was read, without a location.
    };

    /// The first is the whole model. None for a format that has no products.
    std::vector<Product> products;
    bool severalRoots = false;  ///< The first product is not in the file; it only holds those that nothing else does.
    double unit = 1;            ///< The length of the file's unit, in mm.

    /// The shape of each product that is no assembly.
    std::vector<TopoDS_Shape> parts() const;

    /// With each label on what a stage has made of its shape. That of a body that was made anew goes to its faces.
    Structure after(const BRepTools_History& history) const;
};

}  // namespace brepair
