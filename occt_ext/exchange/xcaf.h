#pragma once

#include <TDocStd_Document.hxx>

#include "occt_ext/exchange/model.h"

namespace brepair {

/// An empty XCAF document in mm. While it lives, OCCT makes up no names for shapes that have none.
class XcafDocument {
public:
    XcafDocument();
    ~XcafDocument();
    XcafDocument(const XcafDocument&) = delete;
    XcafDocument& operator=(const XcafDocument&) = delete;

    Handle(TDocStd_Document) & handle() { return document_; }

    /// Sets the shape and the structure of a model. Products that are one bare face each are the faces of one part.
    void read(Model& model) const;

    /// Adds a shape that mirrors `options.structure`.
    void add(const TopoDS_Shape& shape, const WriteOptions& options);

private:
    Handle(TDocStd_Document) document_;
    bool autoNaming_;
};

/// The name that OCCT's writers know a length unit by; millimetres if they know no such unit.
const char* unitNameOf(double millimetres);

}  // namespace brepair
