#pragma once

#include <Message_ProgressRange.hxx>
#include <TopExp.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>

#include <tbb/parallel_for.h>

#include <atomic>
#include <memory>

#include "core/audit/stopping.h"
#include "core/audit/trimmed_face.h"
#include "core/audit/validity.h"
#include "core/geometry/triangle.h"

namespace brepair {

/// A point, and how far it is from the other side.
struct Reading {
    double distance = 0;
    Vec3 point;
    int face = 0;
};

/// Only the widest gap is reported, and those beyond the tolerance. So a point that is known to be nearer than both
/// need not be measured exactly, and no figure depends on the order in which the points come.
class Floor {
public:
    explicit Floor(double tolerance) : tolerance_(tolerance) {}

    double get() const { return std::min(tolerance_, widest_.load(std::memory_order_relaxed)); }

    /// If another thread's higher value is lost here, some points are only measured in vain.
    void raise(double distance) {
        if (distance > widest_.load(std::memory_order_relaxed)) widest_.store(distance, std::memory_order_relaxed);
    }

private:
    double tolerance_;
    std::atomic<double> widest_ = 0;
};

/// The faces of a shape, ready for distance queries from several threads.
class FaceIndex {
public:
    FaceIndex(const TopoDS_Shape& shape, double sag, const Message_ProgressRange& progress) {
        TopTools_IndexedMapOfShape faces;
        TopExp::MapShapes(shape, TopAbs_FACE, faces);
        faces_.resize(faces.Extent());
        boxes_.resize(faces.Extent());
        tbb::parallel_for(0, faces.Extent(), [&](int f) {
            stopIfAsked(progress);
            faces_[f] = std::make_unique<TrimmedFace>(TopoDS::Face(faces(f + 1)), sag);
            boxes_[f] = boundsOf(faces(f + 1));
        });
        faceTree_ = BoxTree(boxes_);

        std::vector<Box> chordBoxes;
        for (int f = 0; f < count(); ++f) {
            for (const TrimmedFace::Chord& chord : faces_[f]->rim()) {
                chords_.emplace_back(&chord, f);
                Box& box = chordBoxes.emplace_back();
                for (const Vec3& end : chord) box.add(end);
            }
        }
        chordTree_ = BoxTree(chordBoxes);
    }

    int count() const { return int(faces_.size()); }
    const TrimmedFace& operator[](int f) const { return *faces_[f]; }
    const Box& box(int f) const { return boxes_[f]; }

    /// The nearest point of a face is either the foot on its surface or a point of its rim.
    Reading nearest(const Vec3& point) const {
        const auto onRim = chordTree_.nearest(point, [&](int c) {
            const auto& [a, b] = *chords_[c].first;
            return squaredDistance(point, nearestOnSegment(point, a, b));
        });
        double least = onRim.squaredDistance;
        int face = onRim.index < 0 ? 0 : chords_[onRim.index].second;
        faceTree_.forEachAccepted([&](const Box& box) { return box.squaredDistanceTo(point) < least; },
                                  [&](int f) {
                                      const double height = faces_[f]->squaredHeightOf(point, least);
                                      if (height < least) std::tie(least, face) = std::pair(height, f);
                                  });
        return {std::sqrt(least), point, face};
    }

    /// Likewise, but with a distance of 0 where it would be below the floor.
    /// \param likely the face to try first; it becomes the one that was found.
    Reading nearest(const Vec3& point, Floor& floor, int& likely) const {
        const double enough = std::pow(floor.get(), 2);
        bool near = faces_[likely]->squaredHeightOf(point, enough) < enough;
        auto mayBeNear = [&](const Box& box) { return !near && box.squaredDistanceTo(point) < enough; };
        chordTree_.forEachAccepted(mayBeNear, [&](int c) {
            const auto& [a, b] = *chords_[c].first;
            near = squaredDistance(point, nearestOnSegment(point, a, b)) < enough;
        });
        faceTree_.forEachAccepted(mayBeNear, [&, tried = likely](int f) {
            near = f != tried && faces_[f]->squaredHeightOf(point, enough) < enough;
            if (near) likely = f;
        });
        if (near) return {0, point, likely};
        const Reading reading = nearest(point);
        floor.raise(reading.distance);
        likely = reading.face;
        return reading;
    }

private:
    std::vector<std::unique_ptr<TrimmedFace>> faces_;
    std::vector<Box> boxes_;
    BoxTree faceTree_;
    std::vector<std::pair<const TrimmedFace::Chord*, int>> chords_;
    BoxTree chordTree_;
};

}  // namespace brepair
