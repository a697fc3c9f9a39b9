#include "core/beautify/guides.h"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "core/geometry/linear.h"
#include "core/geometry/meeting.h"

namespace brepair::regular {
namespace {

/// Surfaces that cross at a shallow angle move their edge by so many times their own shift.
constexpr double leverage = 30;

struct Meeting {
    std::vector<const Surface*> surfaces;
    /// For each surface, the first that is tangent to it here. That one stands for all: off their line of contact they
    /// would disagree, and drive the point along it.
    std::vector<size_t> sheets;
    std::vector<std::array<const Surface*, 2>> contacts;

    size_t sheetOf(const Surface& surface) {
        const size_t index = std::ranges::find(surfaces, &surface) - surfaces.begin();
        if (index == surfaces.size()) {
            surfaces.push_back(&surface);
            sheets.push_back(index);
        }
        return sheets[index];
    }

    void add(const Layout& layout, const Layout::Border& border, bool tangent) {
        const size_t left = sheetOf(layout.patches[border.left].surface);
        if (border.right == Layout::none) return;
        const size_t right = sheetOf(layout.patches[border.right].surface);
        if (!tangent) return;
        contacts.push_back({&layout.patches[border.left].surface, &layout.patches[border.right].surface});
        std::ranges::replace(sheets, std::max(left, right), std::min(left, right));
    }
};

/// Asks for the normals of two surfaces to agree, scaled so that the residual is the distance from their contact.
void addContact(const Surface& a, const Surface& b, const Vec3& point, LeastSquares& system) {
    constexpr double step = 1e-6;       // mm
    constexpr double leastRate = 1e-6;  // Radians for each mm; surfaces that part more slowly are one.
    auto parting = [&](const Vec3& p) { return footOn(a, p).normal - footOn(b, p).normal; };
    const Vec3 here = parting(point);
    const Vec3 x = (parting(point + Vec3(step, 0, 0)) - here) / step;
    const Vec3 y = (parting(point + Vec3(0, step, 0)) - here) / step;
    const Vec3 z = (parting(point + Vec3(0, 0, step)) - here) / step;
    const double rate = std::hypot(norm(x), norm(y), norm(z));
    if (rate < leastRate) return;
    for (int c = 0; c < 3; ++c)
        system.add({coordinate(x, c), coordinate(y, c), coordinate(z, c)}, -coordinate(here, c), 1 / (rate * rate));
}

Vec3 settled(const Meeting& meeting, const Vec3& start, double reach) {
    constexpr int mostSteps = 25;
    constexpr double still = 1e-10;     // mm
    constexpr double stiffness = 1e-7;  // Holds the point in the directions that its surfaces leave free.
    constexpr double met = 1e-7;        // mm
    Vec3 point = start;
    for (int step = 0; step < mostSteps; ++step) {
        LeastSquares system(3);
        for (size_t i = 0; i < meeting.surfaces.size(); ++i) {
            if (meeting.sheets[i] != i) continue;
            const auto [height, n] = footOn(*meeting.surfaces[i], point);
            system.add({n.X(), n.Y(), n.Z()}, -height);
        }
        for (const auto& [a, b] : meeting.contacts) addContact(*a, *b, point, system);
        for (const LeastSquares::Row& spring : {LeastSquares::Row{1, 0, 0}, {0, 1, 0}, {0, 0, 1}})
            system.add(spring, 0, stiffness);
        const auto s = system.solve(0);
        const Vec3 move(s[0], s[1], s[2]);
        point += move;
        if (!(norm(move) > still)) break;
    }
    const bool exact = gapAt(meeting.surfaces, point) < met && distance(point, start) <= leverage * reach;
    return exact ? point : meetingPoint(meeting.surfaces, start, reach);
}

/// Drops the points that the first has passed on its way to the junction.
void trimStart(std::vector<Vec3>& guide) {
    constexpr double crowded = 0.1;  // Of the next step.
    while (guide.size() > 3 &&
           dot(guide[1] - guide[0], guide[2] - guide[1]) < crowded * squaredDistance(guide[1], guide[2]))
        guide.erase(guide.begin() + 1);
}

/// \param chosen for each border, whether to move its junctions, and below its guide.
void settleJunctions(Layout& layout, const std::vector<bool>& tangent, double reach, const std::vector<bool>& chosen) {
    std::vector<Meeting> meetings(layout.junctions.size());
    for (size_t b = 0; b < layout.borders.size(); ++b)
        for (const int end : {layout.borders[b].from, layout.borders[b].to})
            if (end != Layout::none) meetings[end].add(layout, layout.borders[b], tangent[b]);
    std::vector<bool> loose(meetings.size());
    for (size_t b = 0; b < chosen.size(); ++b)
        if (const Layout::Border& border = layout.borders[b]; chosen[b] && border.from != Layout::none)
            loose[border.from] = loose[border.to] = true;
    for (size_t j = 0; j < meetings.size(); ++j)
        if (loose[j]) layout.junctions[j].point = settled(meetings[j], layout.junctions[j].point, reach);
}

void settleBorders(Layout& layout, const std::vector<bool>& tangent, double reach, const std::vector<bool>& chosen) {
    settleJunctions(layout, tangent, reach, chosen);
    tbb::parallel_for(size_t(0), layout.borders.size(), [&](size_t b) {
        Layout::Border& border = layout.borders[b];
        Meeting meeting;
        meeting.add(layout, border, tangent[b]);
        for (Vec3& point : border.guide)
            if (chosen[b]) point = settled(meeting, point, reach);
        if (border.from == Layout::none) return;
        border.guide.front() = layout.junctions[border.from].point;
        border.guide.back() = layout.junctions[border.to].point;
        for (int end = 0; end < 2; ++end) {
            trimStart(border.guide);
            std::ranges::reverse(border.guide);
        }
    });
}

}  // namespace

void settleContacts(Layout& layout, const std::vector<bool>& tangent, double reach) {
    settleJunctions(layout, tangent, reach, tangent);
}

void settleBorders(Layout& layout, const std::vector<bool>& tangent, double reach) {
    settleBorders(layout, tangent, reach, std::vector<bool>(layout.borders.size(), true));
}

void settleRaggedContacts(Layout& layout, const std::vector<bool>& tangent, double reach) {
    std::vector<bool> pinned(layout.junctions.size());
    for (const Layout::Border& border : layout.borders)
        if (border.hold >= Layout::Hold::Straight && border.from != Layout::none)
            pinned[border.from] = pinned[border.to] = true;
    std::vector<bool> ragged(layout.borders.size());
    for (size_t b = 0; b < ragged.size(); ++b) {
        const Layout::Border& border = layout.borders[b];
        if (!tangent[b] || border.hold >= Layout::Hold::Straight ||
            (border.from != Layout::none && (pinned[border.from] || pinned[border.to])))
            continue;
        const std::array<const Surface*, 2> sides{&layout.patches[border.left].surface,
                                                  &layout.patches[border.right].surface};
        ragged[b] = std::ranges::any_of(border.guide,
                                        [&](const Vec3& point) { return gapAt(sides, point) > Layout::unnoticedGap; });
    }
    if (std::ranges::count(ragged, true) > 0) settleBorders(layout, tangent, reach, ragged);
}

void carryBorders(Layout& layout, const std::vector<Surface>& surfaces, const std::vector<bool>& tangent, double move) {
    // A surface that moves by a small share of its radius takes its points along, and keeps them spread.
    constexpr double stepsPerRadius = 20;
    constexpr double mostSteps = 400;
    const std::vector<Layout::Patch> start = layout.patches;
    std::vector<bool> moved(start.size());
    for (size_t p = 0; p < start.size(); ++p) moved[p] = digestOf(start[p].surface) != digestOf(surfaces[p]);
    std::vector<bool> chosen;
    chosen.reserve(layout.borders.size());
    for (const Layout::Border& border : layout.borders)
        chosen.push_back(moved[border.left] || (border.right != Layout::none && moved[border.right]));
    double steps = 2;
    for (size_t p = 0; p < start.size(); ++p)
        if (const Surface& from = start[p].surface; from.radius > 0)
            steps = std::clamp(std::ceil(stepsPerRadius * distance(from.origin, surfaces[p].origin) / from.radius),
                               steps, mostSteps);
    for (int step = 1; step <= int(steps); ++step) {
        const double share = step / steps;
        for (size_t p = 0; p < start.size(); ++p) {
            if (!moved[p]) continue;
            const Surface& from = start[p].surface;
            Surface& now = layout.patches[p].surface = surfaces[p];
            now.origin = from.origin + (now.origin - from.origin) * share;
            now.axis = unit(from.axis + (now.axis - from.axis) * share);
            now.radius = std::lerp(from.radius, now.radius, share);
            now.majorRadius = std::lerp(from.majorRadius, now.majorRadius, share);
            now.halfAngle = std::lerp(from.halfAngle, now.halfAngle, share);
            layout.patches[p].middle = start[p].middle + now.origin - from.origin;
        }
        settleBorders(layout, tangent, layout.tolerance + move / steps, chosen);
    }
}

}  // namespace brepair::regular
