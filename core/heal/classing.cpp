#include "core/heal/classing.h"

#include <BRepGProp.hxx>
#include <GProp_GProps.hxx>

#include <algorithm>

#include "core/geometry/disjoint_sets.h"
#include "core/heal/chains.h"

namespace brepair::healing {
namespace {

using stitching::Classing;

double areaOf(const FaceSet& faceSet, const Input& input, int face) {
    try {
        GProp_GProps mass;
        BRepGProp::SurfaceProperties(input.faces[faceSet.faces[face].source].shape, mass);
        return std::abs(mass.Mass());
    } catch (const Standard_Failure&) {
        // A square with its diagonal will do for a class; if the face is at fault, building it says so.
        return std::pow(faceSet.boxOf(face).diagonal(), 2) / 2;
    }
}

double areaOf(const Span& span) {
    const Opening& first = *span.openings.front();
    if (span.wall) {
        const Opening& last = *span.openings.back();
        const double near = std::sqrt(norm(first.area) / pi);
        const double far = std::sqrt(norm(last.area) / pi);
        const double height = dot(last.points.front() - first.points.front(), unit(first.area));
        return pi * (near + far) * std::hypot(height, near - far);
    }
    double area = norm(first.area);
    for (const Opening* island : std::span(span.openings).subspan(1)) area -= norm(island->area);
    return area;
}

/// Sets of pieces that patches would join.
class Groups {
public:
    Groups(const FaceSet& faceSet, const Input& input, const Pieces& pieces, const std::vector<Span>& spans)
        : faceSet_(faceSet), pieces_(pieces) {
        DisjointSets joined(pieces.all.size());
        for (const Span& span : spans)
            for (const Opening* opening : span.openings) joined.unite(span.openings.front()->piece, opening->piece);
        for (int p = 0; p < int(pieces.all.size()); ++p) {
            groupOf_.push_back(joined.find(p) == p ? int(measures_.size()) : groupOf_[joined.find(p)]);
            if (joined.find(p) == p) measures_.emplace_back();
            // Where all is closed, no class depends on an area.
            if (spans.empty()) continue;
            for (const int face : pieces.all[p].faces) measures_[groupOf_[p]].area += areaOf(faceSet, input, face);
        }
        for (const Span& span : spans) {
            stitching::PieceMeasures& group = measures_[groupOf_[span.openings.front()->piece]];
            ++group.holes;
            group.patchArea += areaOf(span);
            if (!span.openings.front()->plane) group.warpedArea += areaOf(span);
            group.parted = group.parted || span.parted;
        }
    }

    std::vector<Classing> classes(double reach) const {
        std::vector<Classing> ofGroups =
            classifyPieces(measures_, [&](std::span<const Classing> alone) { return hostAreas(alone, reach); });
        std::vector<size_t> faces(ofGroups.size());
        for (size_t p = 0; p < groupOf_.size(); ++p) faces[groupOf_[p]] += pieces_.all[p].faces.size();
        for (size_t g = 0; g < ofGroups.size(); ++g)
            if (ofGroups[g].isBody() && size_t(measures_[g].holes) > faces[g])
                ofGroups[g] = {stitching::PieceClass::Open,
                               "an open sheet: closing it would take more faces than it has", 0.7};
        std::vector<Classing> ofPieces;
        ofPieces.reserve(groupOf_.size());
        for (const int group : groupOf_) ofPieces.push_back(ofGroups[group]);
        return ofPieces;
    }

private:
    int groupAt(int coedge) const { return groupOf_[pieces_.pieceOf[faceSet_.coedges[coedge].face]]; }

    std::vector<double> hostAreas(std::span<const Classing> classes, double reach) const {
        std::vector<int> edges;
        for (int r = 0; r < int(faceSet_.coedges.size()); ++r)
            if (faceSet_.coedges[r].mate > r && classes[groupAt(r)].isBody()) edges.push_back(r);
        const BoxTree tree = treeOf(faceSet_, edges);
        std::vector<double> areas(classes.size());
        for (const int r : faceSet_.openCoedges()) {
            if (classes[groupAt(r)].isBody()) continue;
            const Vec3& point = faceSet_.coedges[r].middle.point;
            tree.forEachOverlap(Box{point, point}.grown(reach), [&](int i) {
                if (project(faceSet_.coedges[edges[i]], point).distance <= reach)
                    areas[groupAt(r)] = std::max(areas[groupAt(r)], measures_[groupAt(edges[i])].area);
            });
        }
        return areas;
    }

    const FaceSet& faceSet_;
    const Pieces& pieces_;
    std::vector<int> groupOf_;  ///< For each piece.
    std::vector<stitching::PieceMeasures> measures_;
};

}  // namespace

std::vector<Classing> classesOf(const FaceSet& faceSet, const Input& input, const Pieces& pieces,
                                const std::vector<Span>& spans, double reach) {
    return Groups(faceSet, input, pieces, spans).classes(reach);
}

}  // namespace brepair::healing
