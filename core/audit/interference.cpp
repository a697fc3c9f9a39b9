#include "core/audit/interference.h"

#include <TopExp.hxx>
#include <TopTools_IndexedMapOfShape.hxx>

#include <fmt/format.h>

#include <algorithm>

#include "core/audit/stopping.h"
#include "core/audit/validity.h"
#include "core/mesh/adjacency.h"
#include "core/mesh/contacts.h"
#include "core/mesh/mesh_shape.h"

namespace brepair {
namespace {

Defect overlapAt(const Vec3& point, const Box& box, bool inOnePart) {
    return {inOnePart ? DefectKind::Intersection : DefectKind::PartsOverlap,
            inOnePart ? "two bodies overlap" : "two parts overlap", box.diagonal(), point, box};
}

std::vector<Defect> findInMesh(const Mesh& mesh, std::span<const int> parts, const Message_ProgressRange& progress) {
    const std::vector<int> twins = twinsOf(mesh);
    const std::vector<MeshShell> shells = shellsOf(mesh, twins);
    const std::vector<TrianglePair> crossings = TriangleTree(mesh, twins).crossingPairs();
    stopIfAsked(progress);
    const std::vector<Contact> contacts = contactsOf(mesh, shells, crossings, hairOf(mesh));
    const std::vector<std::vector<int>> enclosers = enclosersOf(contacts, shells.size());

    auto inOnePart = [&](int a, int b) {
        return parts.empty() || parts[shells[a].triangles.front()] == parts[shells[b].triangles.front()];
    };
    auto isInMaterial = [&](const Contact& contact) {
        int winding = 0;
        for (const int outer : enclosers[contact.second])
            if (inOnePart(outer, contact.first)) winding += shells[outer].volume > 0 ? 1 : -1;
        return winding > 0 && shells[contact.first].volume > 0 && shells[contact.second].volume > 0;
    };
    std::vector<Defect> defects;
    for (const Contact& contact : contacts) {
        if (contact.kind == Contact::Kind::Touching ||
            (contact.kind != Contact::Kind::Crossing && !isInMaterial(contact)))
            continue;
        const auto lines = linesOf(mesh, contact);
        Box box = lines.empty() ? shells[contact.second].box : Box();
        for (const auto& line : lines)
            for (const Vec3& end : line) box.add(end);
        const Vec3 point = lines.empty() ? mesh.centroid(shells[contact.second].triangles.front()) : lines[0][0];
        Defect& defect = defects.emplace_back(overlapAt(point, box, inOnePart(contact.first, contact.second)));
        if (contact.first == contact.second)
            defect.description = fmt::format("{} pairs of a shell's triangles cross", contact.pairs.size());
    }
    return defects;
}

std::vector<Defect> findInSolids(const TopoDS_Shape& shape, std::span<const int> parts,
                                 const Message_ProgressRange& progress) {
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(shape, TopAbs_FACE, faces);
    std::vector<Defect> defects;
    for (const auto& [solids, pair, point, overlaps] : contactsOfSolids(shape, progress)) {
        if (!overlaps) continue;
        const Box box =
            std::ranges::min(boundsOf(faces(pair[0] + 1)), boundsOf(faces(pair[1] + 1)), {}, &Box::diagonal);
        Defect& defect = defects.emplace_back(overlapAt(point, box, parts.empty() || parts[pair[0]] == parts[pair[1]]));
        defect.face = pair[0];
        if (solids[0] == solids[1])
            defect.description = fmt::format("faces {} and {} cut through each other", pair[0] + 1, pair[1] + 1);
    }
    return defects;
}

}  // namespace

std::vector<Defect> findInterference(const TopoDS_Shape& shape, std::span<const int> parts,
                                     const Message_ProgressRange& progress) {
    if (shape.IsNull()) return {};
    return isMesh(shape) ? findInMesh(meshOf(shape), parts, progress) : findInSolids(shape, parts, progress);
}

}  // namespace brepair
