#include "tests/support/disturb.h"

#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <Bnd_Box.hxx>
#include <ShapeFix_Solid.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Solid.hxx>
#include <gp_Ax1.hxx>

#include <random>

namespace brepair::test {

TopoDS_Shape disturbed(const TopoDS_Shape& solid, double reach, unsigned seed) {
    std::mt19937 dice(seed);
    auto signedUnit = [&] { return 2.0 * double(dice()) / std::mt19937::max() - 1; };
    auto inCube = [&] { return gp_XYZ{signedUnit(), signedUnit(), signedUnit()}; };
    BRepBuilderAPI_Sewing sewing(3 * reach);
    for (TopExp_Explorer face(solid, TopAbs_FACE); face.More(); face.Next()) {
        Bnd_Box box;
        BRepBndLib::Add(face.Current(), box);
        const gp_Pnt middle = (box.CornerMin().XYZ() + box.CornerMax().XYZ()) / 2;
        gp_Trsf motion;
        const gp_Dir axis = inCube();
        motion.SetRotation(gp_Ax1(middle, axis), signedUnit() * reach / std::sqrt(box.SquareExtent()));
        motion.SetTranslationPart(motion.TranslationPart() + inCube() * (reach / std::sqrt(12)));
        sewing.Add(BRepBuilderAPI_Transform(face.Current(), motion, true).Shape());
    }
    sewing.Perform();
    const TopExp_Explorer shell(sewing.SewedShape(), TopAbs_SHELL);
    if (!shell.More() || sewing.NbFreeEdges() > 0) throw std::runtime_error("the disturbed faces could not be sewn");
    return ShapeFix_Solid().SolidFromShell(TopoDS::Shell(shell.Current()));
}

}  // namespace brepair::test
