#include "core/audit/deviation.h"

#include <Precision.hxx>
#include <TopExp.hxx>
#include <TopoDS.hxx>

#include <fmt/format.h>
#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>

#include <atomic>
#include <memory>

#include "core/audit/stopping.h"
#include "core/audit/trimmed_face.h"
#include "core/audit/validity.h"
#include "core/geometry/collect.h"
#include "core/geometry/errors.h"
#include "core/geometry/triangle.h"
#include "core/mesh/locator.h"
#include "core/mesh/mesh_shape.h"

namespace brepair {
namespace {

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
class Faces {
public:
    Faces(const TopoDS_Shape& shape, double sag, const Message_ProgressRange& progress) {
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

void keepWorse(Reading& worst, const Reading& reading) {
    if (reading.distance > worst.distance) worst = reading;
}

/// The worst point of each triangle that has one above the floor.
std::vector<Reading> readFromMesh(const Mesh& mesh, const Faces& faces, double tolerance,
                                  const Message_ProgressRange& progress) {
    std::vector<int> firstUser(mesh.points.size(), -1);
    for (int t = mesh.triangleCount() - 1; t >= 0; --t)
        for (const int vertex : mesh.triangles[t]) firstUser[vertex] = t;

    Floor floor(tolerance);
    constexpr int runLength = 256;
    return collect<Reading>(
        (mesh.triangleCount() + runLength - 1) / runLength, 1, [&](int run, std::vector<Reading>& readings) {
            int likely = 0;
            for (int t = run * runLength; t < std::min(mesh.triangleCount(), (run + 1) * runLength); ++t) {
                stopIfAsked(progress);
                Reading worst = faces.nearest(mesh.centroid(t), floor, likely);
                for (int h = 3 * t; h < 3 * t + 3; ++h) {
                    const Vec3& from = mesh.points[mesh.from(h)];
                    if (firstUser[mesh.from(h)] == t) keepWorse(worst, faces.nearest(from, floor, likely));
                    // The triangle across the edge takes it otherwise.
                    if (mesh.from(h) < mesh.to(h))
                        keepWorse(worst, faces.nearest((from + mesh.points[mesh.to(h)]) / 2, floor, likely));
                }
                if (worst.distance > 0) readings.push_back(worst);
            }
        });
}

/// For each face, its worst point.
std::vector<Reading> readFromFaces(const Faces& faces, const Mesh& mesh, double tolerance,
                                   const Message_ProgressRange& progress) {
    // The points are as many as the mesh has triangles, and enough to cover a mesh of a dozen.
    constexpr int fewestSamples = 4000;
    constexpr int mostSamplesAcross = 500;
    double area = 0;
    for (int t = 0; t < mesh.triangleCount(); ++t) area += norm(mesh.areaVector(t));
    const double meshSpacing = std::sqrt(area / std::max(fewestSamples, mesh.triangleCount()));

    const Locator locator(mesh);
    std::vector<Reading> readings(faces.count());
    Floor floor(tolerance);
    tbb::parallel_for(0, faces.count(), [&](int f) {
        stopIfAsked(progress);
        int likely = 0;
        auto read = [&](const Vec3& point) {
            const double enough = floor.get();
            const Locator::Hit hit = locator.nearest(point, enough, likely);
            likely = hit.triangle;
            if (hit.distance < enough) return;
            floor.raise(hit.distance);
            keepWorse(readings[f], {hit.distance, point, f});
        };
        const double spacing = std::max(meshSpacing, faces.box(f).diagonal() / mostSamplesAcross);
        for (const Vec3& point : faces[f].samples(spacing)) read(point);
        // Between its ends a chord leaves the edge by the sag, which the stated accuracy allows for.
        for (const auto& [a, b] : faces[f].rim()) {
            const int steps = int(distance(a, b) / spacing) + 1;
            for (int i = 0; i < steps; ++i) read(a + (b - a) * (double(i) / steps));
        }
    });
    return readings;
}

/// For each face of `from`, its point that is furthest from `to`, with the face there.
std::vector<Reading> readBetween(const Faces& from, const Faces& to, double tolerance,
                                 const Message_ProgressRange& progress) {
    // Both sides are smooth, so a few points across a face and along its rim find the widest gap.
    constexpr int samplesAcross = 5;
    constexpr size_t samplesOnRim = 32;
    std::vector<Reading> readings(from.count());
    Floor floor(tolerance);
    tbb::parallel_for(0, from.count(), [&](int f) {
        stopIfAsked(progress);
        int likely = 0;
        for (const Vec3& point : from[f].samples(from.box(f).diagonal() / samplesAcross))
            keepWorse(readings[f], to.nearest(point, floor, likely));
        const auto& rim = from[f].rim();
        for (size_t i = 0; i < rim.size(); i += 1 + rim.size() / samplesOnRim)
            keepWorse(readings[f], to.nearest(rim[i][0], floor, likely));
    });
    return readings;
}

constexpr double sagPerTolerance = 1.0 / 16;
constexpr double finestSag = 1e-7;  // of the diagonal; single precision resolves no less

}  // namespace

Deviation measureDeviation(const TopoDS_Shape& shape, const TopoDS_Shape& source, double tolerance,
                           const Message_ProgressRange& progress) {
    const double sag = std::max(sagPerTolerance * tolerance, finestSag * boundsOf(source).diagonal());
    const Faces faces(shape, sag, progress);
    const Faces sources(source, sag, progress);
    if (faces.count() == 0 || sources.count() == 0) throw InputError("there is no surface to measure");
    const std::vector<Reading> lost = readBetween(sources, faces, tolerance, progress);
    std::vector<Reading> worst = readBetween(faces, sources, tolerance, progress);
    Deviation deviation{.fromMesh = std::ranges::max(lost, {}, &Reading::distance).distance,
                        .fromShape = std::ranges::max(worst, {}, &Reading::distance).distance};
    for (const Reading& reading : lost) keepWorse(worst[reading.face], reading);
    for (int face = 0; face < faces.count(); ++face) {
        const double gap = worst[face].distance;
        if (gap <= tolerance + Precision::Confusion()) continue;
        deviation.defects.push_back(
            {DefectKind::Deviation,
             fmt::format("face {} and the input are {:.3g} mm apart; the tolerance is {:.3g} mm", face + 1, gap,
                         tolerance),
             gap, worst[face].point, faces.box(face), face});
    }
    return deviation;
}

Deviation measureDeviation(const TopoDS_Shape& shape, const Mesh& mesh, double tolerance,
                           const Message_ProgressRange& progress) {
    const Faces faces(shape, std::max(sagPerTolerance * tolerance, finestSag * boxOf(mesh).diagonal()), progress);
    if (faces.count() == 0 || mesh.triangles.empty()) throw InputError("there is no surface to measure");

    std::vector<Reading> fromMesh;
    std::vector<Reading> worst;
    tbb::parallel_invoke([&] { fromMesh = readFromMesh(mesh, faces, tolerance, progress); },
                         [&] { worst = readFromFaces(faces, mesh, tolerance, progress); });

    Deviation deviation{.fromShape = std::ranges::max(worst, {}, &Reading::distance).distance};
    for (const Reading& reading : fromMesh) {
        deviation.fromMesh = std::max(deviation.fromMesh, reading.distance);
        keepWorse(worst[reading.face], reading);
    }
    for (const auto& [gap, point, face] : worst) {
        if (gap <= tolerance + Precision::Confusion()) continue;
        deviation.defects.push_back({DefectKind::Deviation,
                                     fmt::format("face {} and the mesh are {:.3g} mm apart; the tolerance is {:.3g} mm",
                                                 face + 1, gap, tolerance),
                                     gap, point, faces.box(face), face});
    }
    return deviation;
}

std::vector<double> distancesTo(const TopoDS_Shape& shape, const std::vector<Vec3>& points) {
    std::vector<double> distances(points.size());
    auto measureFrom = [&](const auto& target) {
        tbb::parallel_for(size_t(0), points.size(),
                          [&](size_t p) { distances[p] = target.nearest(points[p]).distance; });
    };
    if (isMesh(shape)) {
        const Mesh mesh = meshOf(shape);
        measureFrom(Locator(mesh));
    } else {
        constexpr double sagShare = 1e-6;
        measureFrom(Faces(shape, sagShare * boundsOf(shape).diagonal(), {}));
    }
    return distances;
}

}  // namespace brepair
