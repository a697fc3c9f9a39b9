#include "core/recognize/ideal_mesh.h"

#include <algorithm>
#include <iterator>
#include <numeric>
#include <optional>
#include <set>

#include "core/geometry/parallel.h"
#include "core/geometry/triangle.h"
#include "core/mesh/contacts.h"
#include "core/mesh/locator.h"
#include "core/mesh/triangle_tree.h"
#include "core/recognize/courses.h"
#include "core/recognize/growth.h"
#include "core/recognize/thinning.h"

namespace brepair {
namespace {

struct LabelledMesh {
    CollapsibleMesh mesh;
    std::vector<int> regionOf;
    std::vector<int> origins;  ///< For each triangle, that of the scan.

    void compact() {
        const std::vector<int> kept = mesh.compact();
        for (std::vector<int>* labels : {&regionOf, &origins}) {
            for (size_t t = 0; t < kept.size(); ++t) (*labels)[t] = (*labels)[kept[t]];
            labels->resize(kept.size());
        }
    }
};

/// Draws the vertices of a chain together, as far as the mesh stays a manifold. \returns whether any went.
bool collapseChain(const Chain& chain, CollapsibleMesh& mesh) {
    std::vector<int> fan;
    auto join = [&](int gone, int kept) {
        mesh.gatherFan(gone, fan);
        const auto edge = std::ranges::find(fan, kept, [&](int h) { return mesh.mesh.to(h); });
        if (edge == fan.end() || !mesh.mayCollapse(*edge)) return false;
        mesh.collapse(*edge);
        return true;
    };
    const std::vector<int>& vertices = chain.vertices;
    const size_t middle = vertices.size() / 2;
    bool any = false;
    for (size_t i = middle; i > 0 && join(vertices[i - 1], vertices[middle]); --i) any = true;
    for (size_t i = middle + 1; i < vertices.size() && join(vertices[i], vertices[middle]); ++i) any = true;
    if (any)
        mesh.mesh.points[vertices[middle]] =
            (mesh.mesh.points[vertices.front()] + mesh.mesh.points[vertices.back()]) / 2;
    return any;
}

/// Where four or more faces meet in a corner, the triangles give two junctions and a short border between.
Courses coursesWithoutVoids(LabelledMesh& labelled, std::span<const Region> regions, const ErrorModel& errors,
                            const Courses::Restrained& restrained) {
    constexpr int mostRounds = 5;
    for (int round = 0;; ++round) {
        Courses courses(labelled.mesh.mesh, chainsOf(labelled.mesh, labelled.regionOf), regions, errors, restrained);
        Marks changed(labelled.mesh.mesh.points.size());
        bool any = false;
        for (int c = 0; c < int(courses.chains().size()) && round < mostRounds; ++c) {
            const Chain& chain = courses.chains()[c];
            if (changed.has(chain.vertices.front()) || changed.has(chain.vertices.back()) || !courses.isVoid(c))
                continue;
            for (const int v : chain.vertices) changed.add(v);
            any |= collapseChain(chain, labelled.mesh);
        }
        if (!any) return courses;
        labelled.compact();
    }
}

/// Pins the points of a polygon that it needs to keep its shape (Douglas and Peucker 1973).
void pinShape(std::span<const Vec3> points, std::span<const int> vertices, double sag, std::vector<bool>& pinned) {
    constexpr double widestSagShare = 0.04;  // Of the chord: an arc of 18°.
    pinned[vertices.front()] = pinned[vertices.back()] = true;
    if (points.size() <= 2) return;
    auto away = [&](const Vec3& point) {
        return distance(point, nearestOnSegment(point, points.front(), points.back()));
    };
    const auto furthest =
        size_t(std::ranges::max_element(points.subspan(1, points.size() - 2), {}, away) - points.begin());
    if (away(points[furthest]) <= std::clamp(widestSagShare * distance(points.front(), points.back()), sag / 4, sag))
        return;
    pinShape(points.first(furthest + 1), vertices.first(furthest + 1), sag, pinned);
    pinShape(points.subspan(furthest), vertices.subspan(furthest), sag, pinned);
}

class Idealizer {
public:
    Idealizer(const Survey& scan, const Segmentation& segmentation, const ErrorModel& errors)
        : scan_(scan),
          segmentation_(segmentation),
          errors_(errors),
          regions_(segmentation.regions),
          regionOf_(segmentation.regionOf),
          freed_(scan.mesh.points.size()) {
        regions_.push_back({.faceted = true});
    }

    /// Makes a spot of the triangles around a place, but not of those on the other side of a thin wall.
    void clear(const Box& place) {
        const Mesh& mesh = scan_.mesh;
        if (!onScan_) onScan_.emplace(mesh);
        const auto nearest = onScan_->nearest(place.centre());
        const double reach = nearest.distance + place.diagonal() / 2 + errors_.grain;
        std::set<int> seen{nearest.triangle};
        for (std::vector<int> open{nearest.triangle}; !open.empty();) {
            const int t = open.back();
            open.pop_back();
            if (!regions_[regionOf_[t]].faceted) regionOf_[t] = int(regions_.size()) - 1;
            for (int h = 3 * t; h < 3 * t + 3; ++h)
                if (const int next = scan_.beyond(h); next >= 0 &&
                                                      std::min(distance(scan_.start(h), place.centre()),
                                                               distance(scan_.end(h), place.centre())) < reach &&
                                                      seen.insert(next).second)
                    open.push_back(next);
        }
    }

    IdealMesh run() {
        constexpr int mostTries = 5;
        for (int tries = 1;; ++tries) {
            LabelledMesh labelled{CollapsibleMesh(scan_), regionOf_,
                                  indicesWhere(int(regionOf_.size()), [](int) { return true; })};
            const Courses courses = coursesWithoutVoids(labelled, regions_, errors_, restrained_);
            std::vector<bool> pinned(scan_.mesh.points.size());
            std::vector<int> offenders = snap(courses, labelled, pinned);
            const size_t apart = offenders.size();
            if (apart == 0 || tries > 1) std::ranges::copy(thin(labelled, pinned), std::back_inserter(offenders));
            if (offenders.empty() || tries == mostTries) return finished(std::move(labelled));
            giveWay(courses, offenders, apart);
        }
    }

private:
    double sag() const { return errors_.stray / 7.5; }

    /// \returns the vertices of triangles that are folded over or cut through others, and those that are too distant.
    std::vector<int> thin(LabelledMesh& labelled, const std::vector<bool>& pinned) const {
        const Mesh& mesh = labelled.mesh.mesh;
        std::vector<int> offenders;
        auto blame = [&](int t) {
            offenders.insert(offenders.end(), mesh.triangles[t].begin(), mesh.triangles[t].end());
        };
        for (const int t : thinOut(labelled.mesh, labelled.regionOf, regions_, pinned, sag())) blame(t);
        labelled.compact();
        for (const TrianglePair& pair : TriangleTree(mesh, labelled.mesh.twins).crossingPairs())
            if (penetrationOf(mesh.corners(pair[0]), mesh.corners(pair[1])) > sag())
                blame(std::ranges::min(pair, {}, [&](int t) { return norm(mesh.areaVector(t)); }));
        std::ranges::copy(distantFrom(mesh), std::back_inserter(offenders));
        return offenders;
    }

    /// The vertices that are too far from the other mesh, in either.
    std::vector<int> distantFrom(const Mesh& ideal) const {
        const double limit = errors_.deviation - sag();
        std::vector<int> moved = indicesWhere(
            ideal.pointCount(), [&](int v) { return distance(ideal.points[v], scan_.mesh.points[v]) > limit / 3; });
        std::vector<bool> used(ideal.points.size());
        for (const auto& triangle : ideal.triangles)
            for (const int v : triangle) used[v] = true;
        const Locator onIdeal(ideal);
        std::erase_if(moved, [&](int v) {
            if (onIdeal.nearest(scan_.mesh.points[v]).distance > limit) return false;
            if (!used[v] || distance(ideal.points[v], scan_.mesh.points[v]) <= limit) return true;
            if (!onScan_) onScan_.emplace(scan_.mesh);
            return onScan_->nearest(ideal.points[v]).distance <= limit;
        });
        return moved;
    }

    /// Moves the vertices onto their surfaces. \returns those on borders that are too far from one.
    std::vector<int> snap(const Courses& courses, LabelledMesh& labelled, std::vector<bool>& pinned) const {
        Mesh& mesh = labelled.mesh.mesh;
        std::vector<int> ownerOf(mesh.points.size(), int(regions_.size()) - 1);
        for (int h = 0; h < labelled.mesh.halfEdgeCount(); ++h) ownerOf[mesh.from(h)] = labelled.regionOf[h / 3];
        forEachIndex(mesh.pointCount(), [&](int v) {
            if (regions_[ownerOf[v]].faceted) return;
            const Vec3 onSurface = nearestOn(regions_[ownerOf[v]].surface, mesh.points[v]);
            if (distance(onSurface, mesh.points[v]) <= scan_.size) mesh.points[v] = onSurface;
        });
        std::vector<int> offenders;
        for (int c = 0; c < int(courses.chains().size()); ++c) {
            const Chain& chain = courses.chains()[c];
            const std::vector<Vec3> points = courses.pointsOf(c);
            pinShape(
                points, chain.vertices,
                regions_[chain.left].faceted || (chain.right >= 0 && regions_[chain.right].faceted) ? sag() : sag() / 2,
                pinned);
            for (size_t i = 0; i < points.size(); ++i) {
                mesh.points[chain.vertices[i]] = points[i];
                for (const int side : {chain.left, chain.right})
                    if (side >= 0 && !regions_[side].faceted &&
                        distance(regions_[side].surface, points[i]) >
                            std::max(errors_.gap - 2 * sag(), errors_.gap / 2))
                        offenders.push_back(chain.vertices[i]);
            }
        }
        return offenders;
    }

    /// Where a face narrows to less than the scan shows, its neighbours seem to meet. This leads it through between
    /// them.
    bool bridge(const Chain& chain, std::span<const Chain> chains) {
        if (chain.loop || std::ranges::any_of(chain.vertices, [&](int v) { return freed_[v]; })) return false;
        auto regionsAt = [&](int vertex) {
            std::set<int> regions;
            for (const Chain& other : chains)
                if (other.vertices.front() == vertex || other.vertices.back() == vertex)
                    regions.insert({other.left, other.right});
            return regions;
        };
        const std::set<int> atEnd = regionsAt(chain.vertices.back());
        for (const int third : regionsAt(chain.vertices.front())) {
            if (third < 0 || third == chain.left || third == chain.right || !atEnd.contains(third) ||
                regions_[third].faceted || std::ranges::any_of(chain.vertices, [&](int v) {
                    return distance(regions_[third].surface, scan_.mesh.points[v]) > 2 * errors_.stray;
                }))
                continue;
            Marks along(freed_.size());
            for (const int v : chain.vertices) along.add(v);
            for (int h = 0; h < scan_.halfEdgeCount(); ++h)
                if (along.has(scan_.mesh.from(h))) regionOf_[h / 3] = third;
            for (const int v : chain.vertices) freed_[v] = true;
            return true;
        }
        return false;
    }

    /// A border that has moved into a fold stays where it was. If it did stay, or its surfaces are apart, the triangles
    /// there lose their surface.
    void giveWay(const Courses& courses, const std::vector<int>& offenders, size_t apart) {
        std::vector<bool> blamed(freed_.size());
        for (size_t i = apart; i < offenders.size(); ++i) blamed[offenders[i]] = true;
        std::vector<bool> excused(freed_.size());
        std::vector<bool> gaping(freed_.size());
        for (size_t i = 0; i < apart; ++i) gaping[offenders[i]] = true;
        for (const Chain& chain : courses.chains())
            if (std::ranges::any_of(chain.vertices, [&](int v) { return gaping[v]; }) &&
                bridge(chain, courses.chains()))
                for (const int v : chain.vertices) excused[v] = true;
        for (int c = 0; c < int(courses.chains().size()); ++c) {
            const Chain& chain = courses.chains()[c];
            const std::span<const int> vertices(chain.vertices);
            // A long edge that only ends there is not to blame.
            const bool own =
                std::ranges::any_of(vertices.subspan(1, vertices.size() - 2), [&](int v) { return blamed[v]; }) ||
                (blamed[vertices.front()] && blamed[vertices.back()]);
            if (!own || !courses.isTangent(c) || !restrained_.emplace(chain.left, chain.right).second) continue;
            for (const int v : vertices) excused[v] = true;
        }
        std::vector<bool> free(freed_.size());
        for (size_t i = 0; i < offenders.size(); ++i) free[offenders[i]] = free[offenders[i]] || !excused[offenders[i]];
        // Where that did not help before, a ring more goes.
        std::vector<bool> wider = free;
        for (int h = 0; h < scan_.halfEdgeCount(); ++h)
            if (free[scan_.mesh.from(h)] && freed_[scan_.mesh.from(h)]) wider[scan_.mesh.to(h)] = true;
        for (int h = 0; h < scan_.halfEdgeCount(); ++h) {
            if (!wider[scan_.mesh.from(h)]) continue;
            freed_[scan_.mesh.from(h)] = true;
            if (!regions_[regionOf_[h / 3]].faceted) regionOf_[h / 3] = int(regions_.size()) - 1;
        }
    }

    IdealMesh finished(LabelledMesh labelled) const {
        const int count = int(labelled.regionOf.size());
        IdealMesh ideal{Survey(subMeshOf(labelled.mesh.mesh, indicesWhere(count, [](int) { return true; })), scan_),
                        segmentation_};
        Marks scratch(count);
        ideal.spots = piecesOf(
            ideal.survey, indicesWhere(count, [&](int t) { return labelled.regionOf[t] + 1 == int(regions_.size()); }),
            scratch);
        for (const std::vector<int>& spot : ideal.spots)
            for (const int t : spot) labelled.regionOf[t] = segmentation_.regionOf[labelled.origins[spot.front()]];
        ideal.segmentation.regionOf = std::move(labelled.regionOf);
        for (Region& region : ideal.segmentation.regions) region.triangles.clear();
        for (const int t : ideal.survey.bySize)
            ideal.segmentation.regions[ideal.segmentation.regionOf[t]].triangles.push_back(t);
        return ideal;
    }

    const Survey& scan_;
    const Segmentation& segmentation_;
    const ErrorModel& errors_;
    std::vector<Region> regions_;  ///< With one more, for the spots.
    std::vector<int> regionOf_;
    std::vector<bool> freed_;  ///< For each vertex, whether its triangles have been made a spot.
    Courses::Restrained restrained_;
    mutable std::optional<Locator> onScan_;
};

}  // namespace

IdealMesh idealMeshOf(const Survey& scan, const Segmentation& segmentation, const ErrorModel& errors,
                      std::span<const Box> faults) {
    Idealizer idealizer(scan, segmentation, errors);
    for (const Box& fault : faults) idealizer.clear(fault);
    return idealizer.run();
}

}  // namespace brepair
