#include "core/recognize/helical_section.h"

#include <deque>
#include <utility>

namespace brepair {
namespace {

constexpr double leastCrease = 22 * degree;

/// The runs of sharp edges between the vertices at which they branch.
std::vector<std::vector<Vec3>> creasesOf(const Survey& survey) {
    std::vector<std::vector<int>> along(survey.mesh.points.size());
    for (int h = 0; h < survey.halfEdgeCount(); ++h)
        if (survey.twins[h] >= 0 && survey.bends[h] > leastCrease) along[survey.mesh.from(h)].push_back(h);
    std::vector<bool> walked(survey.twins.size());
    auto nextAfter = [&](int h) {
        const std::vector<int>& on = along[survey.mesh.to(h)];
        const int next = on.size() == 2 ? on[on[0] == survey.twins[h] ? 1 : 0] : -1;
        const bool turns = next >= 0 && angleBetween(survey.end(h) - survey.start(h),
                                                     survey.end(next) - survey.start(next)) > maxSmoothBend;
        return turns ? -1 : next;
    };
    std::vector<std::vector<Vec3>> creases;
    for (const std::vector<int>& leaving : along) {
        for (const int first : leaving) {
            if (walked[first] || nextAfter(survey.twins[first]) >= 0) continue;
            std::vector<Vec3>& points = creases.emplace_back(1, survey.start(first));
            for (int h = first; h >= 0 && !walked[h]; h = nextAfter(h)) {
                walked[h] = walked[survey.twins[h]] = true;
                points.push_back(survey.end(h));
            }
        }
    }
    return creases;
}

/// Where the section passes an edge.
struct Crossing {
    Vec3 place;
    bool row = false, sharp = false;
};

/// Walks over the helical triangles, from the middle of a sharp edge both ways: along the axis on a thread, and around
/// it on a gear.
std::deque<Crossing> crossingsOf(const Survey& survey, const Helices& family, const HelicalSection& section,
                                 double share, double tolerance) {
    constexpr double widestLean = 0.25;
    const Screw& screw = family.screw;
    const Helices::Helix& helix = family.helices.front();
    const auto index = size_t(share * double(helix.points.size() - 1));
    const Vec3 through = helix.points[index] * 0.55 + helix.points[index + 1] * 0.45;
    const Vec3 normal = screw.slantAt(helix.radius) > std::sqrt(0.5)
                            ? cross(screw.axis.direction, through - screw.axis.origin)
                            : screw.axis.direction;
    auto heightOf = [&](const Vec3& point) { return dot(point - through, normal); };
    auto crosses = [&](int h) { return (heightOf(survey.start(h)) < 0) != (heightOf(survey.end(h)) < 0); };
    int seed = 0;
    while (squaredDistance(survey.start(seed), helix.points[index]) > 0 ||
           squaredDistance(survey.end(seed), helix.points[index + 1]) > 0)
        ++seed;

    const Screw::Image start = screw.imageOf(through);
    std::deque<Crossing> crossings;
    for (const bool onwards : {true, false}) {
        double angle = start.angle;
        for (int h = onwards ? seed : survey.twins[seed], steps = 0; h >= 0 && steps < survey.halfEdgeCount();
             ++steps) {
            const Vec3 point = survey.start(h) +
                               (survey.end(h) - survey.start(h)) *
                                   (heightOf(survey.start(h)) / (heightOf(survey.start(h)) - heightOf(survey.end(h))));
            const Screw::Image image = screw.imageOf(point, angle);
            angle = image.angle;
            const Vec3 from = section.placeOf(screw.imageOf(survey.start(h), angle));
            const Vec3 to = section.placeOf(screw.imageOf(survey.end(h), angle));
            const bool row = distance(from, to) <= 2 * tolerance;
            if (onwards || steps > 0)
                crossings.insert(
                    onwards ? crossings.end() : crossings.begin(),
                    {row ? (from + to) / 2 : section.placeOf(image), row, row && survey.bends[h] > leastCrease});
            if (steps > 0 && h == seed) return crossings;
            const bool leans = leanOf(survey, screw, h / 3) > widestLean + survey.wobble(h / 3, tolerance);
            if (leans || std::abs(image.height - start.height) > 1.2 * screw.lead()) break;
            h = survey.twins[crosses(nextHalfEdge(h)) ? nextHalfEdge(h) : previousHalfEdge(h)];
        }
    }
    return crossings;
}

/// Takes the stretches of one period.
void divide(const std::deque<Crossing>& crossings, double lead, double tolerance, HelicalSection& section) {
    using Stretch = HelicalSection::Stretch;
    std::vector<Stretch> all;
    Stretch open;
    for (const Crossing& crossing : crossings) {
        if (open.points.empty() && !crossing.sharp) continue;
        open.points.push_back(crossing.place);
        open.rows.push_back(crossing.row);
        if (crossing.sharp && open.points.size() > 1) all.push_back(std::exchange(open, {{crossing.place}, {true}}));
    }
    auto repeats = [&](const Stretch& a, const Stretch& b, double period) {
        const Vec3 shift = a.points.front() - b.points.front();
        return std::hypot(shift.X(), std::remainder(shift.Y(), period)) < 3 * tolerance &&
               distance(shift, a.points.back() - b.points.back()) < 3 * tolerance;
    };
    section.period = lead;
    for (size_t i = 0; i < all.size(); ++i)
        for (size_t j = i + 1; j < all.size(); ++j)
            if (const double shift = std::abs(all[i].points.front().Y() - all[j].points.front().Y());
                shift > 10 * tolerance && shift < 0.9 * section.period &&
                repeats(all[i], all[j], lead / std::round(lead / shift)))
                section.period = lead / std::round(lead / shift);
    // One that is longer than a period has run over a sharp edge that does not follow the screw there.
    for (Stretch& stretch : all)
        if (std::abs(stretch.points.front().Y() - stretch.points.back().Y()) < section.period + 3 * tolerance &&
            std::ranges::none_of(section.stretches,
                                 [&](const Stretch& earlier) { return repeats(stretch, earlier, section.period); }))
            section.stretches.push_back(std::move(stretch));
}

}  // namespace

std::vector<Helices> screwsOf(const Survey& survey, double tolerance) {
    return helicesAmong(creasesOf(survey), tolerance);
}

double leanOf(const Survey& survey, const Screw& screw, int triangle) {
    return std::abs(dot(survey.normals[triangle], unit(screw.velocityAt(survey.mesh.centroid(triangle)))));
}

HelicalSection sectionOf(const Survey& survey, const Helices& family, double tolerance) {
    // A cross hole or a run-out may cut one section short.
    HelicalSection best;
    for (const double share : {0.5, 0.37, 0.66}) {
        HelicalSection section{family.screw.slantAt(family.helices.front().radius)};
        divide(crossingsOf(survey, family, section, share, tolerance), family.screw.lead() * section.slant, tolerance,
               section);
        if (best.stretches.empty() || section.period < best.period ||
            (section.period == best.period && section.stretches.size() > best.stretches.size()))
            best = std::move(section);
    }
    return best;
}

}  // namespace brepair
