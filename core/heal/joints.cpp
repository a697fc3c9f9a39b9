#include "core/heal/joints.h"

#include <BRepLib_MakeFace.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Geom_Conic.hxx>
#include <Geom_Line.hxx>
#include <Precision.hxx>

#include <algorithm>
#include <map>

#include "core/geometry/spline_surface.h"
#include "core/layout/shape_layout.h"

namespace brepair::healing {
namespace {

/// A vertex or an edge may lie this many gaps from where its rims were: surfaces that cross at 15° need that much.
constexpr double leverage = 4;

bool canBend(const Sheet& sheet) { return sheet.surface->IsKind(STANDARD_TYPE(Geom_BSplineSurface)); }

/// Lower for the rim whose curve is the better one to keep.
std::array<int, 3> rankOf(const Quilt& quilt, const Rim& rim) {
    const auto spline = Handle(Geom_BSplineCurve)::DownCast(rim.curve);
    return {rim.source == none ? 1 : 0, canBend(quilt.sheets[rim.sheet]) ? 1 : 0,
            spline.IsNull() ? 0 : spline->NbPoles()};
}

/// A spline with its ends moved, and each control point between them by its share of both moves.
Arc withEnds(const Rim& rim, const Handle(Geom_BSplineCurve) & original, const std::array<Vec3, 2>& ends) {
    auto spline = Handle(Geom_BSplineCurve)::DownCast(original->Copy());
    spline->Segment(rim.first(), rim.last());
    const TColStd_Array1OfReal& knots = spline->KnotSequence();
    const double first = spline->FirstParameter();
    const double last = spline->LastParameter();
    for (int i = 1; i <= spline->NbPoles(); ++i) {
        double greville = 0;
        for (int k = 1; k <= spline->Degree(); ++k) greville += knots(i + k) / spline->Degree();
        const double share = (greville - first) / (last - first);
        spline->SetPole(i,
                        spline->Pole(i).XYZ() + (ends[0] - rim.end(0)) * (1 - share) + (ends[1] - rim.end(1)) * share);
    }
    return {spline, first, last};
}

/// The rim's own kind of curve, from one vertex to the other as nearly as it can.
Arc refitted(const Rim& rim, const std::array<Vec3, 2>& ends) {
    if (rim.curve->IsKind(STANDARD_TYPE(Geom_Line))) return straightArc(ends[0], ends[1]);
    if (const auto spline = Handle(Geom_BSplineCurve)::DownCast(rim.curve)) return withEnds(rim, spline, ends);
    const double beyond = rim.curve->IsKind(STANDARD_TYPE(Geom_Conic)) ? 0.4 * (rim.last() - rim.first()) : 0;
    auto slid = [&](int k, double t) {
        return descend(*rim.curve, ends[k], t, rim.first() - beyond, rim.last() + beyond).t;
    };
    return {rim.curve, slid(0, rim.first()), slid(1, rim.last())};
}

/// How far an arc is from some surfaces and from its vertices.
double missOf(const Arc& arc, Surfaces surfaces, const std::array<Vec3, 2>& ends) {
    constexpr int steps = 13;
    double miss = std::max(distance(arc.at(arc.first), ends[0]), distance(arc.at(arc.last), ends[1]));
    for (int i = 1; i < steps; ++i)
        miss = std::max(miss, gapAt(surfaces, arc.at(std::lerp(arc.first, arc.last, double(i) / steps))));
    return miss;
}

/// Whether the corners that meet at the ends of a seam are all at its angle.
bool staysOnItsSeam(const Quilt& quilt, const Rim& seam) {
    const Vec3 sideways = seam.middle.inward;
    for (int k = 0; k < 2; ++k)
        for (const int r : quilt.corners[quilt.bucketOf(seam.corners[k])].rims)
            for (const int corner : quilt.rims[r].corners)
                if (quilt.bucketOf(corner) == quilt.bucketOf(seam.corners[k]) &&
                    std::abs(dot(quilt.corners[corner].point - seam.end(k), sideways)) > closedGap)
                    return false;
    return true;
}

class Framer {
public:
    Framer(const Quilt& quilt, const std::vector<char>& plain)
        : quilt_(quilt), plain_(plain), shifts_(quilt.corners.size()) {
        std::vector<int> counts(quilt.corners.size());
        frame_.points.resize(quilt.corners.size());
        for (int c = 0; c < int(quilt.corners.size()); ++c) {
            frame_.points[quilt.bucketOf(c)] += quilt.corners[c].point;
            ++counts[quilt.bucketOf(c)];
        }
        for (size_t c = 0; c < counts.size(); ++c) frame_.points[c] /= std::max(counts[c], 1);
    }

    /// \returns the widest gap that is left between the surfaces at a vertex.
    double placeVertices() {
        double widest = 0;
        for (int bucket = 0; bucket < int(quilt_.corners.size()); ++bucket) widest = std::max(widest, place(bucket));
        return widest;
    }

    Frame runJoints(bool canonical) {
        frame_.jointOf.assign(quilt_.rims.size(), none);
        for (int r = 0; r < int(quilt_.rims.size()); ++r) {
            const Rim& rim = quilt_.rims[r];
            if (rim.kind != Rim::Kind::Curve || frame_.jointOf[r] != none) continue;
            const bool leads = rim.mate == none || rankOf(quilt_, rim) <= rankOf(quilt_, quilt_.rims[rim.mate]);
            frame_.jointOf[r] = int(frame_.joints.size());
            if (rim.mate != none) frame_.jointOf[rim.mate] = frame_.jointOf[r];
            frame_.joints.push_back(jointAlong(leads ? r : rim.mate, canonical));
        }
        return std::move(frame_);
    }

private:
    const Surface* surface(int sheet) {
        const auto known = surfaces_.find(sheet);
        return known != surfaces_.end() ? &known->second
                                        : &surfaces_.emplace(sheet, surfaceOf(quilt_, sheet)).first->second;
    }

    /// The surfaces of some rims: all, and those that cannot bend.
    struct Carriers {
        std::vector<const Surface*> all, firm;
        bool extensible = true;
    };

    Carriers carriersOf(const std::vector<int>& rims) {
        Carriers carriers;
        for (const int r : rims) {
            const Rim& rim = quilt_.rims[r];
            const Sheet& sheet = quilt_.sheets[rim.sheet];
            if (sheet.dropped) continue;
            if (canBend(sheet) && (isNatural(sheet, rim) || isSmooth(quilt_, rim))) carriers.extensible = false;
            const Surface* own = surface(rim.sheet);
            if (std::ranges::count(carriers.all, own) > 0) continue;
            carriers.all.push_back(own);
            if (!canBend(sheet)) carriers.firm.push_back(own);
        }
        return carriers;
    }

    double place(int bucket) {
        const std::vector<int>& rims = quilt_.corners[bucket].rims;
        double gap = 0;
        for (const int r : rims) {
            if (plain_[quilt_.rims[r].sheet] != 0) return 0;
            gap = std::max(gap, quilt_.rims[r].gap);
        }
        if (gap <= closedGap) return 0;
        const Carriers carriers = carriersOf(rims);
        Vec3& point = frame_.points[bucket];
        Vec3 met = meetingPoint(carriers.all, point, leverage * gap);
        if (!carriers.extensible || gapAt(carriers.all, met) > exactGap)
            met = meetingPoint(carriers.firm, point, leverage * gap);
        for (const int r : rims)
            if (quilt_.rims[r].kind == Rim::Kind::Pole && !canBend(quilt_.sheets[quilt_.rims[r].sheet]))
                met = quilt_.rims[r].end(0);
        point = met;
        shifts_[bucket] = gap;
        return gapAt(carriers.all, point);
    }

    std::vector<int> pairOf(int r) const {
        return quilt_.rims[r].mate == none ? std::vector{r} : std::vector{r, quilt_.rims[r].mate};
    }

    Course courseOf(int r, const std::vector<const Surface*>& surfaces, const std::array<Vec3, 2>& ends) const {
        const Rim& rim = quilt_.rims[r];
        Course course{surfaces, {}, quilt_.bucketAt(r, 0) == quilt_.bucketAt(r, 1), exactGap / 2};
        for (const Station& station : rim.stations) {
            const double share = station.run / rim.length();
            course.guide.push_back(station.point + (ends[0] - rim.end(0)) * (1 - share) +
                                   (ends[1] - rim.end(1)) * share);
        }
        return course;
    }

    /// The best of the leader's own curve and the intersection of the surfaces.
    Arc closing(int r, const std::array<Vec3, 2>& ends, double gap) {
        const Carriers carriers = carriersOf(pairOf(r));
        Arc own = refitted(quilt_.rims[r], ends);
        auto bestOn = [&](const std::vector<const Surface*>& surfaces) {
            own.gap = missOf(own, surfaces, ends);
            if (own.gap <= exactGap) return own;
            Course course = courseOf(r, surfaces, ends);
            course.tolerance = leverage * gap;
            Arc met = intersectionAlong(course);
            met.gap = std::max(met.gap, missOf(met, surfaces, ends));
            return met.gap < own.gap / 2 ? met : own;
        };
        if (carriers.firm.size() < carriers.all.size() && carriers.extensible)
            if (Arc arc = bestOn(carriers.all); arc.gap <= closedGap) return arc;
        return bestOn(carriers.firm);
    }

    /// The conic that a spline between analytic surfaces stands for, if it does.
    std::optional<Arc> conicFor(int r) {
        const Rim& rim = quilt_.rims[r];
        if (rim.curve->IsKind(STANDARD_TYPE(Geom_Line)) || rim.curve->IsKind(STANDARD_TYPE(Geom_Conic))) return {};
        std::vector<const Surface*> analytic;
        for (const int side : pairOf(r))
            if (const int sheet = quilt_.rims[side].sheet; quilt_.sheets[sheet].isAnalytic())
                analytic.push_back(surface(sheet));
        const bool loop = quilt_.bucketAt(r, 0) == quilt_.bucketAt(r, 1);
        Course course = courseOf(r, analytic, {rim.end(0), rim.end(loop ? 0 : 1)});
        course.tolerance = closedGap;
        const auto conic = conicAlong(course);
        return conic && conic->gap <= closedGap ? conic : std::nullopt;
    }

    Joint jointAlong(int r, bool canonical) {
        const Rim& rim = quilt_.rims[r];
        Joint joint{r, {rim.curve, rim.first(), rim.last()}};
        if (std::ranges::any_of(pairOf(r), [&](int side) { return plain_[quilt_.rims[side].sheet] != 0; }))
            return joint;
        std::array<Vec3, 2> ends;
        double gap = rim.gap;
        for (int k = 0; k < 2; ++k) {
            const int bucket = quilt_.bucketAt(r, k);
            ends[k] = frame_.points[bucket];
            if (shifts_[bucket] > 0) gap = std::max(gap, distance(ends[k], rim.end(k)));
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

    const Quilt& quilt_;
    const std::vector<char>& plain_;
    std::vector<double> shifts_;  ///< For each bucket that was placed anew, the widest gap there.
    std::map<int, Surface> surfaces_;
    Frame frame_;
};

}  // namespace

Frame frameOf(const Quilt& quilt, const std::vector<char>& plain, bool canonical) {
    Framer framer(quilt, plain);
    framer.placeVertices();
    return framer.runJoints(canonical);
}

bool intersectsCleanly(const Quilt& quilt) {
    for (const Rim& rim : quilt.rims) {
        if (rim.isOpen()) return false;
        // The ends of a seam would come to lie at different angles, and meshers fail on a seam that winds.
        const bool seam = rim.mate != none && quilt.rims[rim.mate].sheet == rim.sheet;
        if (seam && !staysOnItsSeam(quilt, rim)) return false;
        if (rim.mate != none && rim.gap > closedGap && (!quilt.sheets[rim.sheet].isAnalytic() || isSmooth(quilt, rim)))
            return false;
    }
    return Framer(quilt, std::vector<char>(quilt.sheets.size())).placeVertices() <= exactGap;
}

bool isNatural(const Sheet& sheet, const Rim& rim) {
    const auto [low, high] = domainOf(*sheet.surface);
    for (int c = 1; c <= 2; ++c) {
        if (Precision::IsInfinite(low.Coord(c))) continue;
        const double margin = 1e-6 * (high.Coord(c) - low.Coord(c));
        for (const double side : {low.Coord(c), high.Coord(c)})
            if (std::ranges::all_of(rim.stations,
                                    [&](const Station& s) { return std::abs(s.uv.Coord(c) - side) <= margin; }))
                return true;
    }
    return false;
}

bool isSmooth(const Quilt& quilt, const Rim& rim) {
    // Designed creases are rarely under 5°, and errors of position rarely tilt a border by 3°.
    const double widestKink = std::cos(3 * degree);
    if (rim.mate == none) return false;
    const Rim& mate = quilt.rims[rim.mate];
    return std::ranges::all_of(std::array{0.5, 0.15, 0.85}, [&](double share) {
        const Bearing own = quilt.sheets[rim.sheet].bearingAt(rim, rim.along(share).t);
        const Bearing other = quilt.sheets[mate.sheet].bearingAt(mate, mate.along(rim.opposed ? 1 - share : share).t);
        return std::abs(dot(own.normal, other.normal)) >= widestKink;
    });
}

Surface surfaceOf(const Quilt& quilt, int sheet) {
    const Sheet& own = quilt.sheets[sheet];
    const auto [low, high] = quilt.extentOf(sheet);
    if (own.isAnalytic()) {
        const gp_XY margin(1e-6, 1e-6);
        const gp_XY end = high.X() - low.X() < 1e-6 || high.Y() - low.Y() < 1e-6 ? high + margin : high;
        return brepair::surfaceOf(
            BRepLib_MakeFace(own.surface, low.X(), end.X(), low.Y(), end.Y(), Precision::Confusion()).Face());
    }
    std::vector<gp_XY> landmarks;
    const gp_XY middle = (low + high) / 2;
    for (const int r : own.rims())
        // A little inside, as a search that starts at a pole or on a seam may not find its way out.
        for (const Station& station : quilt.rims[r].stations)
            landmarks.push_back(station.uv + (middle - station.uv) * 1e-3);
    const Domain domain = domainOf(*own.surface);
    return brepair::surfaceOf(SplineSurface(own.surface, domain.low, domain.high, std::move(landmarks)));
}

}  // namespace brepair::healing
