#include "occt_ext/exchange/light_healing.h"

#include <ShapeFix_Face.hxx>
#include <ShapeFix_Shape.hxx>
#include <ShapeFix_Solid.hxx>
#include <ShapeFix_Wire.hxx>
#include <TopExp_Explorer.hxx>
#include <XSAlgo.hxx>

namespace brepair {
namespace {

bool hasHundredsOfHoles(const TopoDS_Shape& shape) {
    constexpr int manyWires = 200;
    for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next())
        if (face.Current().NbChildren() > manyWires) return true;
    return false;
}

class LightContainer : public XSAlgo_AlgoContainer {
public:
    TopoDS_Shape ProcessShape(const TopoDS_Shape& shape, Standard_Real precision, Standard_Real widest,
                              Standard_CString resources, Standard_CString sequence, Handle(Standard_Transient) & info,
                              const Message_ProgressRange& progress, Standard_Boolean nonManifold) const override {
        if (!hasHundredsOfHoles(shape))
            return XSAlgo_AlgoContainer::ProcessShape(shape, precision, widest, resources, sequence, info, progress,
                                                      nonManifold);
        ShapeFix_Shape fix(shape);
        fix.FixFaceTool()->FixIntersectingWiresMode() = 0;
        fix.FixWireTool()->FixNonAdjacentIntersectingEdgesMode() = 0;
        // The rest is as the readers have it.
        fix.FixWireTool()->FixSameParameterMode() = 0;
        fix.FixSolidTool()->CreateOpenSolidMode() = false;
        fix.SetPrecision(precision);
        fix.SetMaxTolerance(widest);
        fix.Perform(progress);
        return fix.Shape();
    }
};

}  // namespace

LightHealing::LightHealing() : usual_(XSAlgo::AlgoContainer()) { XSAlgo::SetAlgoContainer(new LightContainer); }
LightHealing::~LightHealing() { XSAlgo::SetAlgoContainer(usual_); }

}  // namespace brepair
