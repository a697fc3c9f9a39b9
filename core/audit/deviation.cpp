#include "core/audit/deviation.h"

#include <BRepClass3d_SolidClassifier.hxx>
#include <Precision.hxx>
#include <TopExp.hxx>
#include <TopoDS.hxx>

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <memory>

#include "core/audit/face_index.h"
#include "core/audit/stopping.h"
#include "core/audit/validity.h"
#include "core/geometry/collect.h"
#include "core/geometry/errors.h"
#include "core/geometry/together.h"
#include "core/mesh/locator.h"
#include "core/mesh/mesh_shape.h"

namespace brepair {
namespace {

void keepWorse(Reading& worst, const Reading& reading) {
    if (reading.distance > worst.distance) worst = reading;
}

/// The worst point of each triangle that has one above the floor.
std::vector<Reading> readFromMesh(const Mesh& mesh, const FaceIndex& faces, double tolerance,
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
std::vector<Reading> readFromFaces(const FaceIndex& faces, const Mesh& mesh, double tolerance,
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
/// \param united null, or solids within which points do not count.
std::vector<Reading> readBetween(const FaceIndex& from, const FaceIndex& to, double tolerance,
                                 const TopoDS_Shape& united, const Message_ProgressRange& progress) {
    // Both sides are smooth, so a few points across a face and along its rim find the widest gap.
    constexpr int samplesAcross = 5;
    constexpr size_t samplesOnRim = 32;
    std::vector<Reading> readings(from.count());
    Floor floor(tolerance);
    tbb::parallel_for(0, from.count(), [&](int f) {
        stopIfAsked(progress);
        int likely = 0;
        std::optional<BRepClass3d_SolidClassifier> classifier;
        auto read = [&](const Vec3& point) {
            if (!united.IsNull() && to.nearest(point).distance > tolerance) {
                if (!classifier) classifier.emplace(united);
                classifier->Perform(point, tolerance);
                if (classifier->State() == TopAbs_IN) return;
            }
            keepWorse(readings[f], to.nearest(point, floor, likely));
        };
        for (const Vec3& point : from[f].samples(from.box(f).diagonal() / samplesAcross)) read(point);
        const auto& rim = from[f].rim();
        for (size_t i = 0; i < rim.size(); i += 1 + rim.size() / samplesOnRim) read(rim[i][0]);
    });
    return readings;
}

constexpr double sagPerTolerance = 1.0 / 16;
constexpr double finestSag = 1e-7;  // of the diagonal; single precision resolves no less

}  // namespace

Deviation measureDeviation(const TopoDS_Shape& shape, const TopoDS_Shape& source, double tolerance,
                           const Message_ProgressRange& progress, bool buried) {
    const double sag = std::max(sagPerTolerance * tolerance, finestSag * boundsOf(source).diagonal());
    const FaceIndex faces(shape, sag, progress);
    const FaceIndex sources(source, sag, progress);
    if (faces.count() == 0 || sources.count() == 0) throw InputError("there is no surface to measure");
    const std::vector<Reading> lost = readBetween(sources, faces, tolerance, buried ? shape : TopoDS_Shape(), progress);
    std::vector<Reading> worst = readBetween(faces, sources, tolerance, {}, progress);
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
    const FaceIndex faces(shape, std::max(sagPerTolerance * tolerance, finestSag * boxOf(mesh).diagonal()), progress);
    if (faces.count() == 0 || mesh.triangles.empty()) throw InputError("there is no surface to measure");

    std::vector<Reading> fromMesh;
    std::vector<Reading> worst;
    runTogether([&] { fromMesh = readFromMesh(mesh, faces, tolerance, progress); },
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
        measureFrom(FaceIndex(shape, sagShare * boundsOf(shape).diagonal(), {}));
    }
    return distances;
}

}  // namespace brepair
