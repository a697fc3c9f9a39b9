#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRep_Tool.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numeric>

#include "core/audit/face_index.h"
#include "core/audit/interference.h"
#include "core/audit/stopping.h"
#include "core/audit/validity.h"
#include "core/geometry/collect.h"
#include "core/geometry/triangle.h"

namespace brepair {
namespace {

/// Outlines are followed to this share of their solid's size.
constexpr double sagShare = 1e-4;
/// Each face is crossed by this many lines each way.
constexpr int linesAcross = 3;
/// A curved line is tried in this many steps, and any in steps of at most this share of its solid's size.
constexpr int stepsOnCurve = 8;
constexpr double stepShare = 1.0 / 32;

struct Solid {
    Box box;
    std::unique_ptr<FaceIndex> faces;
    int firstFace = 0;  ///< In the list of all the solids' faces.
};

struct Face {
    TopoDS_Face shape;
    const TrimmedFace* trimmed = nullptr;
    int solid = 0;
    int number = 0;    ///< In the whole shape.
    double slack = 0;  ///< How far it may reach into another by its tolerances, in mm.
    double sag = 0;
};

/// An edge or a line across a face, by a parameter from 0 to 1.
struct Path {
    std::function<Vec3(double)> at;
    int steps = 1;
    std::vector<int> faces;  ///< Those that it lies on.
};

class ContactFinder {
public:
    ContactFinder(const TopoDS_Shape& shape, const Message_ProgressRange& progress) : progress_(progress) {
        TopTools_IndexedMapOfShape solids;
        TopTools_IndexedMapOfShape numbers;
        TopExp::MapShapes(shape, TopAbs_SOLID, solids);
        TopExp::MapShapes(shape, TopAbs_FACE, numbers);
        solids_.resize(solids.Extent());
        tbb::parallel_for(0, solids.Extent(), [&](int s) {
            solids_[s].box = boundsOf(solids(s + 1));
            solids_[s].faces =
                std::make_unique<FaceIndex>(solids(s + 1), sagShare * solids_[s].box.diagonal(), progress);
        });
        std::vector<Box> boxes;
        for (int s = 0; s < solids.Extent(); ++s) {
            solids_[s].firstFace = int(faces_.size());
            TopTools_IndexedMapOfShape own;
            TopExp::MapShapes(solids(s + 1), TopAbs_FACE, own);
            for (int f = 0; f < own.Extent(); ++f) {
                const double slack = std::max(negligibleGap, 2 * BRep_Tool::MaxTolerance(own(f + 1), TopAbs_VERTEX));
                faces_.push_back({TopoDS::Face(own(f + 1)), &(*solids_[s].faces)[f], s,
                                  numbers.FindIndex(own(f + 1)) - 1, slack, sagShare * solids_[s].box.diagonal()});
                boxes.push_back(solids_[s].faces->box(f));
                for (TopExp_Explorer edge(own(f + 1), TopAbs_EDGE); edge.More(); edge.Next()) {
                    const int id = edges_.Add(edge.Current());
                    facesOfEdge_.resize(edges_.Extent());
                    facesOfEdge_[id - 1].push_back(int(faces_.size()) - 1);
                }
            }
        }
        faceTree_ = BoxTree(boxes);
        boxes.clear();
        for (const Solid& solid : solids_) boxes.push_back(solid.box.grown(2 * negligibleGap));
        solidTree_ = BoxTree(boxes);
    }

    std::vector<SolidContact> find() const {
        const int edges = edges_.Extent();
        const auto all =
            collect<SolidContact>(edges + int(faces_.size()), 16, [&](int i, std::vector<SolidContact>& found) {
                stopIfAsked(progress_);
                i < edges ? followEdge(i, found) : crossFace(i - edges, found);
            });
        std::map<std::array<int, 4>, SolidContact> distinct;
        for (const SolidContact& contact : all) {
            const auto [a, b] = std::minmax(contact.solids[0], contact.solids[1]);
            const auto [f, g] = std::minmax(contact.faces[0], contact.faces[1]);
            SolidContact& kept = distinct.try_emplace({a, b, a == b ? f : 0, a == b ? g : 0}, contact).first->second;
            if (contact.overlaps && !kept.overlaps) kept = contact;
        }
        std::vector<SolidContact> contacts;
        contacts.reserve(distinct.size());
        for (const auto& [key, contact] : distinct) contacts.push_back(contact);
        return contacts;
    }

private:
    SolidContact contactOf(int first, int second, const Vec3& point, bool overlaps) const {
        return {{faces_[first].solid, faces_[second].solid},
                {faces_[first].number, faces_[second].number},
                point,
                overlaps};
    }

    Path pathOf(std::function<Vec3(double)> at, bool isStraight, std::vector<int> faces) const {
        const double step = stepShare * solids_[faces_[faces.front()].solid].box.diagonal();
        const double length = distance(at(0), at(0.5)) + distance(at(0.5), at(1));
        const int steps = int(std::clamp(std::ceil(length / step), isStraight ? 1.0 : stepsOnCurve, 4 / stepShare));
        return {std::move(at), steps, std::move(faces)};
    }

    void followEdge(int index, std::vector<SolidContact>& found) const {
        const TopoDS_Edge& edge = TopoDS::Edge(edges_(index + 1));
        if (BRep_Tool::Degenerated(edge) || !BRep_Tool::IsGeometric(edge)) return;
        const BRepAdaptor_Curve curve(edge);
        auto at = [&](double share) {
            return curve.Value(std::lerp(curve.FirstParameter(), curve.LastParameter(), share)).XYZ();
        };
        follow(pathOf(at, curve.GetType() == GeomAbs_Line, facesOfEdge_[index]), found);
    }

    void crossFace(int index, std::vector<SolidContact>& found) const {
        const Face& face = faces_[index];
        // Whatever passes through a flat face of its own solid does so along an edge or a line of its own.
        const bool isFlat = BRepAdaptor_Surface(face.shape, false).GetType() == GeomAbs_Plane;
        if (isFlat && solids_.size() == 1) return;
        for (const Polygon::Side& line : face.trimmed->linesAcross(linesAcross)) {
            auto uvAt = [&](double share) { return line[0] + (line[1] - line[0]) * share; };
            follow(pathOf([&](double share) { return face.trimmed->pointAt(uvAt(share)); }, isFlat, {index}), found);
            if (solids_.size() > 1) probeOthers(index, uvAt(0.5), found);
        }
    }

    void follow(const Path& path, std::vector<SolidContact>& found) const {
        std::vector<Vec3> stations{path.at(0)};
        std::map<int, std::vector<int>> stepsNear;  // By face.
        for (int step = 0; step < path.steps; ++step) {
            stations.push_back(path.at(double(step + 1) / path.steps));
            Box box{stations[step], stations[step]};
            box.add(stations.back());
            faceTree_.forEachOverlap(box, [&](int f) { stepsNear[f].push_back(step); });
        }
        for (const auto& [f, steps] : stepsNear)
            if (std::ranges::count(path.faces, f) == 0)
                if (const auto point = passageThrough(f, path, stations, steps))
                    found.push_back(contactOf(path.faces.front(), f, *point, true));
    }

    /// Where a path goes from clearly over a face to clearly under it, or back, well inside the face's outline.
    std::optional<Vec3> passageThrough(int target, const Path& path, const std::vector<Vec3>& stations,
                                       const std::vector<int>& steps) const {
        const Face& face = faces_[target];
        double slack = face.slack;
        for (const int own : path.faces) slack = std::max(slack, faces_[own].slack);
        std::vector<std::optional<double>> heights(stations.size());
        auto heightAt = [&](int i) {
            if (!heights[i]) heights[i] = face.trimmed->signedHeightOf(stations[i]);
            return *heights[i];
        };
        for (const int step : steps) {
            if ((heightAt(step) > 0) == (heightAt(step + 1) > 0)) continue;
            int before = step;
            int after = step + 1;
            while (before > 0 && std::abs(heightAt(before)) <= slack) --before;
            while (after < path.steps && std::abs(heightAt(after)) <= slack) ++after;
            const auto [lowest, highest] = std::minmax({heightAt(before), heightAt(after)});
            if (lowest >= -slack || highest <= slack) continue;

            constexpr int halvings = 16;
            std::array<double, 2> bracket{double(step) / path.steps, double(step + 1) / path.steps};
            Vec3 point;
            for (int i = 0; i < halvings; ++i) {
                const double middle = std::midpoint(bracket[0], bracket[1]);
                point = path.at(middle);
                bracket[(face.trimmed->signedHeightOf(point) > 0) == (heightAt(step) > 0) ? 0 : 1] = middle;
            }
            auto isNear = [&](const TrimmedFace::Chord& chord) {
                return distance(point, nearestOnSegment(point, chord[0], chord[1])) <= slack + 2 * face.sag;
            };
            if (face.trimmed->squaredHeightOf(point, slack * slack) < slack * slack &&
                std::ranges::none_of(face.trimmed->rim(), isNear))
                return point;
        }
        return {};
    }

    /// Tries a point of a face against the other solids: it may lie inside one, or on a wall of it.
    void probeOthers(int index, const gp_XY& uv, std::vector<SolidContact>& found) const {
        const Face& face = faces_[index];
        const Vec3 point = face.trimmed->pointAt(uv);
        const Vec3 outward = face.trimmed->outwardAt(uv);
        solidTree_.forEachOverlap({point, point}, [&](int s) {
            if (s == face.solid || solids_[s].faces->count() == 0) return;
            const Reading nearest = solids_[s].faces->nearest(point);
            const int other = solids_[s].firstFace + nearest.face;
            const double slack = std::max(face.slack, faces_[other].slack);
            // A point that is nearest to an edge may be on either side, and proves nothing.
            const TrimmedFace::Standing standing = faces_[other].trimmed->standingOf(point);
            if (!standing.isOver || std::abs(standing.height) > nearest.distance * (1 + 1e-6) + 1e-9) return;
            constexpr double wallCosine = 0.99;
            const double cosine = dot(outward, standing.outward);
            if (standing.height < -slack || (standing.height <= slack && std::abs(cosine) > wallCosine))
                found.push_back(contactOf(index, other, point, standing.height < -slack || cosine > 0));
        });
    }

    const Message_ProgressRange& progress_;
    std::vector<Solid> solids_;
    std::vector<Face> faces_;
    TopTools_IndexedMapOfShape edges_;
    std::vector<std::vector<int>> facesOfEdge_;
    BoxTree faceTree_;
    BoxTree solidTree_;
};

}  // namespace

std::vector<SolidContact> contactsOfSolids(const TopoDS_Shape& shape, const Message_ProgressRange& progress) {
    return ContactFinder(shape, progress).find();
}

}  // namespace brepair
