#include "occt_ext/exchange/xcaf.h"

#include <BRep_Builder.hxx>
#include <Quantity_ColorRGBA.hxx>
#include <TDF_LabelSequence.hxx>
#include <TDataStd_Name.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Iterator.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>

#include <algorithm>
#include <map>

namespace brepair {
namespace {

using Shapes = XCAFDoc_ShapeTool;

bool isBlank(const Label& label) { return label.name.empty() && !label.colour; }

TopoDS_Compound emptyCompound() {
    TopoDS_Compound compound;
    BRep_Builder().MakeCompound(compound);
    return compound;
}

bool isBareFace(const TopoDS_Shape& shape) {
    TopExp_Explorer faces(shape, TopAbs_FACE);
    if (!faces.More() || TopExp_Explorer(shape, TopAbs_SOLID).More()) return false;
    faces.Next();
    return !faces.More();
}

class Reader {
public:
    explicit Reader(const TDF_Label& main) : colours_(XCAFDoc_DocumentTool::ColorTool(main)) {}

    Structure read(const TDF_LabelSequence& roots) {
        if (roots.Length() == 1 && !Shapes::IsReference(roots.First()) &&
            Shapes::GetShape(roots.First()).Location().IsIdentity()) {
            productOf(roots.First());
        } else {
            structure_.products.emplace_back();
            gather(0, roots);
            structure_.severalRoots = !structure_.products[0].instances.empty();
        }
        return std::move(structure_);
    }

private:
    Label labelOf(const TDF_Label& node) const {
        Label label;
        Handle(TDataStd_Name) name;
        if (node.FindAttribute(TDataStd_Name::GetID(), name))
            label.name = TCollection_AsciiString(name->Get()).ToCString();
        Quantity_ColorRGBA colour;
        for (const XCAFDoc_ColorType type : {XCAFDoc_ColorSurf, XCAFDoc_ColorGen, XCAFDoc_ColorCurv})
            if (!label.colour && colours_->GetColor(node, type, colour))
                label.colour = {colour.GetRGB().Red(), colour.GetRGB().Green(), colour.GetRGB().Blue(), colour.Alpha()};
        return label;
    }

    std::vector<Structure::Detail> detailsOf(const TDF_Label& node, const TopLoc_Location& placement) const {
        std::vector<Structure::Detail> details;
        TDF_LabelSequence children;
        Shapes::GetSubShapes(node, children);
        for (const TDF_Label& child : children)
            if (const Label label = labelOf(child); !isBlank(label))
                details.push_back({Shapes::GetShape(child).Moved(placement), label});
        return details;
    }

    int productOf(const TDF_Label& node) {
        const auto [known, isNew] = indices_.emplace(node.Tag(), int(structure_.products.size()));
        const int index = known->second;
        if (!isNew) return index;
        const TopoDS_Shape shape = Shapes::GetShape(node);
        structure_.products.push_back(
            {labelOf(node), {}, detailsOf(node, shape.Location().Inverted()), shape.Located({})});
        TDF_LabelSequence components;
        if (Shapes::GetComponents(node, components) && !components.IsEmpty()) gather(index, components);
        return index;
    }

    /// Makes a product of its components.
    void gather(int index, const TDF_LabelSequence& components) {
        TopoDS_Compound assembly = emptyCompound();
        TopoDS_Compound faces = emptyCompound();
        Structure::Product loose;
        for (const TDF_Label& component : components) {
            TDF_Label node = component;
            const bool refers = Shapes::GetReferredShape(component, node);
            const TopoDS_Shape placed = Shapes::GetShape(component);
            if (placed.IsNull()) continue;
            if (isBareFace(placed) && !Shapes::IsAssembly(node)) {
                const TopoDS_Shape face = TopExp_Explorer(placed, TopAbs_FACE).Current();
                BRep_Builder().Add(faces, face);
                for (const TDF_Label& source : {node, component})
                    if (const Label label = labelOf(source); label.colour)
                        loose.details.push_back({face, {{}, label.colour}});
                std::ranges::move(detailsOf(node, refers ? Shapes::GetLocation(component) : TopLoc_Location()),
                                  std::back_inserter(loose.details));
                continue;
            }
            const int product = productOf(node);
            structure_.products[index].instances.push_back({product, refers ? labelOf(component) : Label()});
            BRep_Builder().Add(assembly, structure_.products[product].shape.Moved(placed.Location()));
        }
        Structure::Product& own = structure_.products[index];
        own.shape = own.instances.empty() ? faces : assembly;
        if (own.instances.empty()) {
            own.details = std::move(loose.details);
        } else if (faces.NbChildren() > 0) {
            own.instances.push_back({int(structure_.products.size())});
            BRep_Builder().Add(assembly, faces);
            loose.shape = faces;
            structure_.products.push_back(std::move(loose));
        }
    }

    Handle(XCAFDoc_ColorTool) colours_;
    Structure structure_;
    std::map<int, int> indices_;  ///< By the tag of a product's label.
};

class Writer {
public:
    Writer(const TDF_Label& main, const WriteOptions& options)
        : shapes_(XCAFDoc_DocumentTool::ShapeTool(main)),
          colours_(XCAFDoc_DocumentTool::ColorTool(main)),
          options_(options) {}

    void write(const TopoDS_Shape& shape) {
        const Structure& structure = options_.structure;
        const bool unplaced = shape.ShapeType() == TopAbs_COMPOUND && [&] {
            for (TopoDS_Iterator root(shape); root.More(); root.Next())
                if (!root.Value().Location().IsIdentity()) return false;
            return true;
        }();
        if (structure.severalRoots && unplaced && mirrors(shape, structure.products[0])) {
            TopoDS_Iterator root(shape);
            for (const Structure::Instance& instance : structure.products[0].instances) {
                nodeOf(root.Value(), instance.product);
                root.Next();
            }
        } else {
            nodeOf(shape, 0);
        }
        shapes_->UpdateAssemblies();
    }

private:
    static bool mirrors(const TopoDS_Shape& shape, const Structure::Product& product) {
        return !product.instances.empty() && shape.ShapeType() == TopAbs_COMPOUND &&
               size_t(shape.NbChildren()) == product.instances.size();
    }

    void mark(const TDF_Label& node, const Label& label, XCAFDoc_ColorType type = XCAFDoc_ColorSurf) const {
        if (node.IsNull()) return;
        if (!label.name.empty()) TDataStd_Name::Set(node, TCollection_ExtendedString(label.name.c_str(), true));
        if (!label.colour) return;
        const auto [red, green, blue, opacity] = *label.colour;
        colours_->SetColor(node, Quantity_ColorRGBA(float(red), float(green), float(blue), float(opacity)), type);
    }

    TDF_Label nodeOf(const TopoDS_Shape& shape, int index) {
        const std::pair key(index, shape.TShape().get());
        if (const auto known = nodes_.find(key); known != nodes_.end()) return known->second;
        const Structure::Product& product = options_.structure.products[index];
        const TDF_Label node = nodes_[key] = shapes_->NewShape();
        if (mirrors(shape, product)) {
            TopoDS_Iterator child(shape);
            for (const Structure::Instance& instance : product.instances) {
                const TDF_Label part = nodeOf(child.Value().Located({}), instance.product);
                mark(shapes_->AddComponent(node, part, child.Value().Location()), instance.label);
                child.Next();
            }
        } else {
            shapes_->SetShape(node, shape);
            for (const auto& [detail, label] : product.details) {
                TDF_Label own;
                shapes_->AddSubShape(node, detail, own);
                mark(own, label, detail.ShapeType() == TopAbs_EDGE ? XCAFDoc_ColorCurv : XCAFDoc_ColorSurf);
            }
        }
        mark(node, {product.label.name.empty() ? options_.name : product.label.name, product.label.colour});
        return node;
    }

    Handle(Shapes) shapes_;
    Handle(XCAFDoc_ColorTool) colours_;
    const WriteOptions& options_;
    std::map<std::pair<int, const TopoDS_TShape*>, TDF_Label> nodes_;
};

}  // namespace

XcafDocument::XcafDocument() : document_(new TDocStd_Document("BinXCAF")), autoNaming_(Shapes::AutoNaming()) {
    constexpr double millimetre = 1e-3;
    XCAFDoc_DocumentTool::Set(document_->Main(), false);
    XCAFDoc_DocumentTool::SetLengthUnit(document_, millimetre);
    Shapes::SetAutoNaming(false);
}

XcafDocument::~XcafDocument() {
    Shapes::SetAutoNaming(autoNaming_);
    // The root's owner attribute holds the document, which would otherwise never be freed.
    document_->Main().Root().ForgetAllAttributes();
}

void XcafDocument::read(Model& model) const {
    TDF_LabelSequence roots;
    XCAFDoc_DocumentTool::ShapeTool(document_->Main())->GetFreeShapes(roots);
    model.structure = Reader(document_->Main()).read(roots);
    model.shape = model.structure.products.front().shape;
}

void XcafDocument::add(const TopoDS_Shape& shape, const WriteOptions& options) {
    Writer(document_->Main(), options).write(shape);
}

const char* unitNameOf(double millimetres) {
    constexpr std::array<std::pair<double, const char*>, 6> units{
        {{25.4, "INCH"}, {304.8, "FT"}, {1000, "M"}, {10, "CM"}, {1e-3, "UM"}, {0.0254, "MIL"}}};
    for (const auto& [length, name] : units)
        if (std::abs(millimetres / length - 1) < 1e-6) return name;
    return "MM";
}

}  // namespace brepair
