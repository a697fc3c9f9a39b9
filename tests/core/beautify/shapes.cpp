#include "tests/core/beautify/shapes.h"

#include <BRepGProp.hxx>
#include <GProp_GProps.hxx>
#include <TopExp_Explorer.hxx>

#include <algorithm>

namespace brepair::test {
namespace {

std::vector<double> signatureOf(const TopoDS_Shape& shape) {
    std::vector<Vec3> centroids;
    std::vector<double> signature;
    for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next()) {
        GProp_GProps area;
        BRepGProp::SurfaceProperties(face.Current(), area, 1e-9);
        signature.push_back(-std::sqrt(area.Mass()));
        for (const Vec3& other : centroids) signature.push_back(distance(other, area.CentreOfMass().XYZ()));
        centroids.push_back(area.CentreOfMass().XYZ());
    }
    std::ranges::sort(signature);
    return signature;
}

}  // namespace

TopoDS_Shape sliced(const TopoDS_Shape& shape, const Vec3& point, const Vec3& normal) {
    constexpr double far = 200;
    const Vec3 u = perpendicular(normal) * far;
    const Vec3 v = cross(unit(normal), u);
    return cut(shape, prism({point + u, point + v, point - u, point - v}, unit(normal) * far));
}

TopoDS_Shape drilled(const TopoDS_Shape& shape, const std::vector<Vec3>& centres, double radius) {
    std::vector<TopoDS_Shape> drills(centres.size());
    std::ranges::transform(centres, drills.begin(),
                           [&](const Vec3& at) { return cylinder(at - Vec3(0, 0, 50), at + Vec3(0, 0, 50), radius); });
    return cut(shape, compound(drills));
}

testing::AssertionResult areCongruent(const TopoDS_Shape& a, const TopoDS_Shape& b) {
    const std::vector<double> first = signatureOf(a);
    const std::vector<double> second = signatureOf(b);
    if (first.size() != second.size())
        return testing::AssertionFailure() << countOf(a, TopAbs_FACE) << " faces against " << countOf(b, TopAbs_FACE);
    double widest = 0;
    for (size_t i = 0; i < first.size(); ++i) widest = std::max(widest, std::abs(first[i] - second[i]));
    return (widest < 2e-5 ? testing::AssertionSuccess() : testing::AssertionFailure())
           << "they differ by " << widest << " mm";
}

const Decision* decisionSaying(const Outcome& outcome, std::string_view words) {
    const auto found = std::ranges::find_if(
        outcome.decisions, [&](const Decision& d) { return d.reason.find(words) != std::string::npos; });
    return found == outcome.decisions.end() ? nullptr : &*found;
}

std::string reasonsOf(const Outcome& outcome) {
    std::string text;
    for (const Decision& decision : outcome.decisions) text += decision.reason + '\n';
    for (const Fault& fault : outcome.faults) text += fault.description + '\n';
    return text;
}

}  // namespace brepair::test
