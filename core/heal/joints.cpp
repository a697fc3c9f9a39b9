#include "core/heal/joints.h"

#include <BRepLib_MakeFace.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Geom_Conic.hxx>
#include <Geom_Line.hxx>
#include <Precision.hxx>

#include <algorithm>
#include <map>

#include "core/geometry/interpolation.h"
#include "core/geometry/spline_surface.h"
#include "core/layout/shape_layout.h"

namespace brepair::healing {
namespace {

/// A vertex or an edge may lie this many gaps from where its coedges were: surfaces that cross at 15° need that much.
constexpr double leverage = 4;

bool canBend(const Face& face) { return face.surface->IsKind(STANDARD_TYPE(Geom_BSplineSurface)); }

/// Lower for the coedge whose curve is the better one to keep.
std::array<int, 3> rankOf(const FaceSet& faceSet, const Coedge& coedge) {
    const auto spline = Handle(Geom_BSplineCurve)::DownCast(coedge.curve);
    return {coedge.source == none ? 1 : 0, canBend(faceSet.faces[coedge.face]) ? 1 : 0,
            spline.IsNull() ? 0 : spline->NbPoles()};
}

/// A spline with its ends moved, and each control point between them by its share of both moves.
Arc withEnds(const Coedge& coedge, const Handle(Geom_BSplineCurve) & original, const std::array<Vec3, 2>& ends) {
    auto spline = Handle(Geom_BSplineCurve)::DownCast(original->Copy());
    spline->Segment(coedge.first(), coedge.last());
    const TColStd_Array1OfReal& knots = spline->KnotSequence();
    const double first = spline->FirstParameter();
    const double last = spline->LastParameter();
    for (int i = 1; i <= spline->NbPoles(); ++i) {
        double greville = 0;
        for (int k = 1; k <= spline->Degree(); ++k) greville += knots(i + k) / spline->Degree();
        const double share = (greville - first) / (last - first);
        spline->SetPole(
            i, spline->Pole(i).XYZ() + (ends[0] - coedge.end(0)) * (1 - share) + (ends[1] - coedge.end(1)) * share);
    }
    return {spline, first, last};
}

/// The coedge's own kind of curve, from one vertex to the other as nearly as it can.
Arc refitted(const Coedge& coedge, const std::array<Vec3, 2>& ends) {
    if (coedge.curve->IsKind(STANDARD_TYPE(Geom_Line))) return straightArc(ends[0], ends[1]);
    if (const auto spline = Handle(Geom_BSplineCurve)::DownCast(coedge.curve)) return withEnds(coedge, spline, ends);
    const double beyond = coedge.curve->IsKind(STANDARD_TYPE(Geom_Conic)) ? 0.4 * (coedge.last() - coedge.first()) : 0;
    auto slid = [&](int k, double t) {
        return descend(*coedge.curve, ends[k], t, coedge.first() - beyond, coedge.last() + beyond).t;
    };
    return {coedge.curve, slid(0, coedge.first()), slid(1, coedge.last())};
}

/// How far an arc is from some surfaces and from its vertices.
double missOf(const Arc& arc, Surfaces surfaces, const std::array<Vec3, 2>& ends) {
    constexpr int steps = 13;
    double miss = std::max(distance(arc.at(arc.first), ends[0]), distance(arc.at(arc.last), ends[1]));
    for (int i = 1; i < steps; ++i)
        miss = std::max(miss, gapAt(surfaces, arc.at(std::lerp(arc.first, arc.last, double(i) / steps))));
    return miss;
}

bool isTighter(const Arc& a, const Arc& b) { return a.gap < b.gap; }

/// The spline through the points of a surface that are nearest to an arc.
Arc laidOn(const Surface& surface, const Arc& arc, const std::array<Vec3, 2>& ends) {
    constexpr int spans = 48;
    const std::array shifts{ends[0] - nearestOn(surface, arc.at(arc.first)),
                            ends[1] - nearestOn(surface, arc.at(arc.last))};
    std::vector<Vec3> points;
    std::vector<double> parameters;
    for (int i = 0; i <= spans; ++i) {
        const double share = double(i) / spans;
        parameters.push_back(std::lerp(arc.first, arc.last, share));
        points.push_back(nearestOn(
            surface, nearestOn(surface, arc.at(parameters.back())) + shifts[0] * (1 - share) + shifts[1] * share));
    }
    Arc laid{interpolate(points, parameters), arc.first, arc.last};
    laid.gap = missOf(laid, std::array{&surface}, ends);
    return laid;
}

/// Whether the corners that meet at the ends of a seam are all at its angle.
bool staysOnItsSeam(const FaceSet& faceSet, const Coedge& seam) {
    const Vec3 sideways = seam.middle.inward;
    for (int k = 0; k < 2; ++k)
        for (const int r : faceSet.corners[faceSet.bucketOf(seam.corners[k])].coedges)
            for (const int corner : faceSet.coedges[r].corners)
                if (faceSet.bucketOf(corner) == faceSet.bucketOf(seam.corners[k]) &&
                    std::abs(dot(faceSet.corners[corner].point - seam.end(k), sideways)) > closedGap)
                    return false;
    return true;
}

class Framer {
public:
    Framer(const FaceSet& faceSet, const std::vector<char>& plain)
        : faceSet_(faceSet), plain_(plain), shifts_(faceSet.corners.size()) {
        std::vector<int> counts(faceSet.corners.size());
        frame_.points.resize(faceSet.corners.size());
        for (int c = 0; c < int(faceSet.corners.size()); ++c) {
            frame_.points[faceSet.bucketOf(c)] += faceSet.corners[c].point;
            ++counts[faceSet.bucketOf(c)];
        }
        for (size_t c = 0; c < counts.size(); ++c) frame_.points[c] /= std::max(counts[c], 1);
    }

    /// \returns the widest gap that is left between the surfaces at a vertex.
    double placeVertices() {
        double widest = 0;
        for (int bucket = 0; bucket < int(faceSet_.corners.size()); ++bucket) widest = std::max(widest, place(bucket));
        return widest;
    }

    Frame runJoints(bool canonical) {
        frame_.jointOf.assign(faceSet_.coedges.size(), none);
        for (int r = 0; r < int(faceSet_.coedges.size()); ++r) {
            const Coedge& coedge = faceSet_.coedges[r];
            if (coedge.kind != Coedge::Kind::Curve || frame_.jointOf[r] != none) continue;
            const bool leads =
                coedge.mate == none || rankOf(faceSet_, coedge) <= rankOf(faceSet_, faceSet_.coedges[coedge.mate]);
            frame_.jointOf[r] = int(frame_.joints.size());
            if (coedge.mate != none) frame_.jointOf[coedge.mate] = frame_.jointOf[r];
            frame_.joints.push_back(jointAlong(leads ? r : coedge.mate, canonical));
        }
        return std::move(frame_);
    }

private:
    const Surface* surface(int face) {
        const auto known = surfaces_.find(face);
        return known != surfaces_.end() ? &known->second
                                        : &surfaces_.emplace(face, surfaceOf(faceSet_, face)).first->second;
    }

    /// The surfaces of some coedges: all, and those that cannot bend.
    struct Carriers {
        std::vector<const Surface*> all, firm;
        bool extensible = true;
    };

    Carriers carriersOf(const std::vector<int>& coedges) {
        Carriers carriers;
        for (const int r : coedges) {
            const Coedge& coedge = faceSet_.coedges[r];
            const Face& face = faceSet_.faces[coedge.face];
            if (face.dropped) continue;
            if (canBend(face) && (isNatural(face, coedge) || isSmooth(faceSet_, coedge))) carriers.extensible = false;
            const Surface* own = surface(coedge.face);
            if (std::ranges::count(carriers.all, own) > 0) continue;
            carriers.all.push_back(own);
            if (!canBend(face)) carriers.firm.push_back(own);
        }
        return carriers;
    }

    double place(int bucket) {
        const std::vector<int>& coedges = faceSet_.corners[bucket].coedges;
        double gap = 0;
        for (const int r : coedges) {
            if (plain_[faceSet_.coedges[r].face] != 0) return 0;
            gap = std::max(gap, faceSet_.coedges[r].gap);
        }
        if (gap <= closedGap) return 0;
        const Carriers carriers = carriersOf(coedges);
        Vec3& point = frame_.points[bucket];
        Vec3 met = meetingPoint(carriers.all, point, leverage * gap);
        if (!carriers.extensible || gapAt(carriers.all, met) > exactGap)
            met = meetingPoint(carriers.firm, point, leverage * gap);
        for (const int r : coedges)
            if (faceSet_.coedges[r].kind == Coedge::Kind::Pole && !canBend(faceSet_.faces[faceSet_.coedges[r].face]))
                met = faceSet_.coedges[r].end(0);
        point = met;
        shifts_[bucket] = gap;
        return gapAt(carriers.all, point);
    }

    std::vector<int> pairOf(int r) const {
        return faceSet_.coedges[r].mate == none ? std::vector{r} : std::vector{r, faceSet_.coedges[r].mate};
    }

    Course courseOf(int r, const std::vector<const Surface*>& surfaces, const std::array<Vec3, 2>& ends) const {
        const Coedge& coedge = faceSet_.coedges[r];
        Course course{surfaces, {}, faceSet_.bucketAt(r, 0) == faceSet_.bucketAt(r, 1), exactGap / 2};
        for (const Station& station : coedge.stations) {
            const double share = station.run / coedge.length();
            course.guide.push_back(station.point + (ends[0] - coedge.end(0)) * (1 - share) +
                                   (ends[1] - coedge.end(1)) * share);
        }
        return course;
    }

    /// The best of the leader's own curve and the intersection of the surfaces.
    Arc closing(int r, const std::array<Vec3, 2>& ends, double gap) {
        const Carriers carriers = carriersOf(pairOf(r));
        Arc own = refitted(faceSet_.coedges[r], ends);
        auto bestOn = [&](const std::vector<const Surface*>& surfaces) {
            own.gap = missOf(own, surfaces, ends);
            if (own.gap <= exactGap) return own;
            Course course = courseOf(r, surfaces, ends);
            course.tolerance = leverage * gap;
            Arc met = intersectionAlong(course);
            met.gap = std::max(met.gap, missOf(met, surfaces, ends));
            if (met.gap > closedGap && surfaces.size() == 1 && own.first < own.last)
                met = std::min(met, laidOn(*surfaces[0], own, ends), isTighter);
            return met.gap < own.gap / 2 ? met : own;
        };
        // What little is left between surfaces that cross is bent away.
        if (carriers.firm.size() < carriers.all.size() && carriers.extensible)
            if (Arc arc = bestOn(carriers.all); arc.gap <= std::max(closedGap, gap / 20)) return arc;
        return bestOn(carriers.firm);
    }

    /// The conic that a spline between analytic surfaces stands for, if it does.
    std::optional<Arc> conicFor(int r) {
        const Coedge& coedge = faceSet_.coedges[r];
        if (coedge.curve->IsKind(STANDARD_TYPE(Geom_Line)) || coedge.curve->IsKind(STANDARD_TYPE(Geom_Conic)))
            return {};
        std::vector<const Surface*> analytic;
        for (const int side : pairOf(r))
            if (const int face = faceSet_.coedges[side].face; faceSet_.faces[face].isAnalytic())
                analytic.push_back(surface(face));
        const bool loop = faceSet_.bucketAt(r, 0) == faceSet_.bucketAt(r, 1);
        Course course = courseOf(r, analytic, {coedge.end(0), coedge.end(loop ? 0 : 1)});
        course.tolerance = closedGap;
        const auto conic = conicAlong(course);
        return conic && conic->gap <= closedGap ? conic : std::nullopt;
    }

    Joint jointAlong(int r, bool canonical) {
        const Coedge& coedge = faceSet_.coedges[r];
        Joint joint{r, {coedge.curve, coedge.first(), coedge.last()}};
        if (std::ranges::any_of(pairOf(r), [&](int side) { return plain_[faceSet_.coedges[side].face] != 0; }))
            return joint;
        std::array<Vec3, 2> ends;
        double gap = coedge.gap;
        for (int k = 0; k < 2; ++k) {
            const int bucket = faceSet_.bucketAt(r, k);
            ends[k] = frame_.points[bucket];
            if (shifts_[bucket] > 0) gap = std::max(gap, distance(ends[k], coedge.end(k)));
        }
        try {
            if (gap > closedGap) {
                if (const Arc arc = closing(r, ends, gap); arc.first < arc.last) joint = {r, arc, true};
            } else if (const auto conic = canonical ? conicFor(r) : std::nullopt) {
                joint.arc = *conic;
            }
        } catch (const Standard_Failure&) {
            // The leader's curve stays, and the gap that its tolerance then covers goes on record.
            joint.rebuilt = false;
        }
        return joint;
    }

    const FaceSet& faceSet_;
    const std::vector<char>& plain_;
    std::vector<double> shifts_;  ///< For each bucket that was placed anew, the widest gap there.
    std::map<int, Surface> surfaces_;
    Frame frame_;
};

}  // namespace

Frame frameOf(const FaceSet& faceSet, const std::vector<char>& plain, bool canonical) {
    Framer framer(faceSet, plain);
    framer.placeVertices();
    return framer.runJoints(canonical);
}

bool intersectsCleanly(const FaceSet& faceSet) {
    for (const Coedge& coedge : faceSet.coedges) {
        if (coedge.isOpen()) return false;
        // The ends of a seam would come to lie at different angles, and meshers fail on a seam that winds.
        const bool seam = coedge.mate != none && faceSet.coedges[coedge.mate].face == coedge.face;
        if (seam && !staysOnItsSeam(faceSet, coedge)) return false;
        if (coedge.mate != none && coedge.gap > closedGap &&
            (!faceSet.faces[coedge.face].isAnalytic() || isSmooth(faceSet, coedge)))
            return false;
    }
    return Framer(faceSet, std::vector<char>(faceSet.faces.size())).placeVertices() <= exactGap;
}

bool isNatural(const Face& face, const Coedge& coedge) {
    const auto [low, high] = domainOf(*face.surface);
    for (int c = 1; c <= 2; ++c) {
        if (Precision::IsInfinite(low.Coord(c))) continue;
        const double margin = 1e-6 * (high.Coord(c) - low.Coord(c));
        for (const double side : {low.Coord(c), high.Coord(c)})
            if (std::ranges::all_of(coedge.stations,
                                    [&](const Station& s) { return std::abs(s.uv.Coord(c) - side) <= margin; }))
                return true;
    }
    return false;
}

bool isSmooth(const FaceSet& faceSet, const Coedge& coedge) {
    // Designed creases are rarely under 5°, and errors of position rarely tilt a border by 3°.
    const double widestKink = std::cos(3 * degree);
    if (coedge.mate == none) return false;
    const Coedge& mate = faceSet.coedges[coedge.mate];
    return std::ranges::all_of(std::array{0.5, 0.15, 0.85}, [&](double share) {
        const Bearing own = faceSet.faces[coedge.face].bearingAt(coedge, coedge.along(share).t);
        const Bearing other =
            faceSet.faces[mate.face].bearingAt(mate, mate.along(coedge.opposed ? 1 - share : share).t);
        return std::abs(dot(own.normal, other.normal)) >= widestKink;
    });
}

Surface surfaceOf(const FaceSet& faceSet, int face) {
    const Face& own = faceSet.faces[face];
    const auto [low, high] = faceSet.extentOf(face);
    if (own.isAnalytic()) {
        const gp_XY margin(1e-6, 1e-6);
        const gp_XY end = high.X() - low.X() < 1e-6 || high.Y() - low.Y() < 1e-6 ? high + margin : high;
        return brepair::surfaceOf(
            BRepLib_MakeFace(own.surface, low.X(), end.X(), low.Y(), end.Y(), Precision::Confusion()).Face());
    }
    std::vector<gp_XY> landmarks;
    const gp_XY middle = (low + high) / 2;
    for (const int r : own.coedges())
        // A little inside, as a search that starts at a pole or on a seam may not find its way out.
        for (const Station& station : faceSet.coedges[r].stations)
            landmarks.push_back(station.uv + (middle - station.uv) * 1e-3);
    const Domain domain = domainOf(*own.surface);
    return brepair::surfaceOf(SplineSurface(own.surface, domain.low, domain.high, std::move(landmarks)));
}

}  // namespace brepair::healing
