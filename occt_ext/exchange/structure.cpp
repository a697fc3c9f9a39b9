#include "occt_ext/exchange/structure.h"

#include <TopExp_Explorer.hxx>

#include <algorithm>
#include <utility>

namespace brepair {
namespace {

void follow(const Structure::Detail& detail, const BRepTools_History& history,
            std::vector<Structure::Detail>& details) {
    if (detail.shape.ShapeType() < TopAbs_FACE) {
        details.push_back(detail);
        for (TopExp_Explorer face(detail.shape, TopAbs_FACE); face.More() && detail.label.colour; face.Next())
            for (const TopoDS_Shape& made : history.Modified(face.Current()))
                details.push_back({made, {{}, detail.label.colour}});
    } else if (BRepTools_History::IsSupportedType(detail.shape) && !history.IsRemoved(detail.shape)) {
        if (history.Modified(detail.shape).IsEmpty()) details.push_back(detail);
        for (const TopoDS_Shape& made : history.Modified(detail.shape)) details.push_back({made, detail.label});
    }
}

}  // namespace

std::vector<TopoDS_Shape> Structure::parts() const {
    std::vector<TopoDS_Shape> shapes;
    for (const Product& product : products)
        if (product.instances.empty()) shapes.push_back(product.shape);
    return shapes;
}

Structure Structure::after(const BRepTools_History& history) const {
    Structure carried = *this;
    for (Product& product : carried.products) {
        std::vector<Detail> before = std::exchange(product.details, {});
        // Bodies first, so that a face's own colour comes after its body's and wins.
        std::ranges::stable_sort(before, {}, [](const Detail& detail) { return detail.shape.ShapeType(); });
        for (const Detail& detail : before) follow(detail, history, product.details);
    }
    return carried;
}

}  // namespace brepair
