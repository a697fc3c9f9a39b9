#include "core/recognize/moves.h"

#include <algorithm>
#include <functional>
#include <queue>
#include <tuple>

#include "core/recognize/growth.h"

namespace brepair {

constexpr int none = Labelling::none;

Moves::Moves(const Cost& cost, Labelling& labelling)
    : cost_(cost), survey_(cost.survey), labelling_(labelling), seen_(survey_.areas.size()) {}

void Moves::mark(std::span<const int> triangles) {
    seen_.clear();
    for (const int t : triangles) seen_.add(t);
}

std::map<int, double> Moves::neighboursOf(std::span<const int> triangles) {
    mark(triangles);
    std::map<int, double> neighbours;
    for (const int t : triangles)
        for (int h = 3 * t; h < 3 * t + 3; ++h)
            if (const int next = survey_.beyond(h); next >= 0 && !seen_.has(next))
                neighbours[labelling_.faceOf(next)] += labelling_.costOfEdge(h);
    return neighbours;
}

std::vector<Surface> Moves::surfacesNear(std::span<const int> triangles) {
    constexpr size_t most = 6;
    mark(triangles);
    std::map<int, double> lengths;
    for (const int t : triangles)
        for (int h = 3 * t; h < 3 * t + 3; ++h)
            if (const int next = survey_.beyond(h); next >= 0 && !seen_.has(next) && labelling_.faceOf(next) != none)
                lengths[labelling_.faceOf(next)] += survey_.length(h);
    std::vector<std::pair<int, double>> faces(lengths.begin(), lengths.end());
    std::ranges::stable_sort(faces, std::greater(), &std::pair<int, double>::second);
    std::vector<Surface> surfaces(std::min(most, faces.size()));
    for (size_t i = 0; i < surfaces.size(); ++i) surfaces[i] = labelling_.surfaceOf(faces[i].first);
    return surfaces;
}

double Moves::burdenOf(std::span<const int> triangles) const {
    double sum = 0;
    for (const int t : triangles) sum += cost_.weightOf(t) * labelling_.burdenOf(t);
    return sum;
}

double Moves::priceOf(const Surface& surface, int shared, std::span<const int> triangles) const {
    const double price = cost_.ofSurface(surface, shared);
    if (price == Box::huge || surface.kind == SurfaceKind::Plane || cost_.errors.isScan()) return price;
    return price + cost_.ofFewStations(surface, survey_.pointsOf(triangles), triangles, shared);
}

/// The triangles, connected to the seeds, that cost hardly more on a surface than they do now.
std::vector<int> Moves::flood(const Surface& surface, std::span<const int> seeds, size_t most) {
    const Footing footing(surface);
    std::vector<int> taken;
    seen_.clear();
    auto offer = [&](int t) {
        if (t >= 0 && seen_.add(t) &&
            cost_.ofTriangle(surface, footing, t) <
                std::min(labelling_.burdenOf(t) + cost_.prices.doubt, cost_.ofFreeTriangle()))
            taken.push_back(t);
    };
    for (const int t : seeds) offer(t);
    for (size_t head = 0; head < taken.size() && taken.size() < most; ++head)
        for (int h = 3 * taken[head], end = h + 3; h < end; ++h) offer(survey_.beyond(h));
    return taken;
}

std::vector<int> Moves::expand(Proposal proposal, std::span<const int> seeds, bool anyKind) {
    constexpr int mostFits = 16;
    // A fit is poor far beyond its points, so each flood stops at three times as many.
    auto floodFrom = [&](size_t known) { return flood(proposal.surface, seeds, 3 * known + 8); };
    std::vector<int> reached = floodFrom(seeds.size());
    for (size_t known = seeds.size(), fits = 0; reached.size() > known + known / 20 && fits < mostFits; ++fits) {
        const bool stalled = reached.size() < 3 * known;
        known = reached.size();
        const Fitter fitter(cost_, reached);
        const Proposal next = anyKind && stalled ? fitter.cheapest({&proposal.surface, 1}, surfacesNear(reached))
                                                 : fitter.refit(proposal.surface);
        if (next.cost < Box::huge) proposal = next;
        reached = floodFrom(known);
    }
    if (reached.empty()) return reached;
    labelling_.assign(reached, labelling_.addFace(proposal.surface, priceOf(proposal.surface, proposal.shared, reached),
                                                  proposal.shared));
    labelling_.relaxBorders();
    labelling_.keepIfCheaper();
    return reached;
}

bool Moves::replace(std::span<const int> triangles, const Proposal& proposal) {
    constexpr double leastGain = 0.25;  // Else a face would be fitted again for ever.
    labelling_.assign(triangles, labelling_.addFace(proposal.surface, proposal.price, proposal.shared));
    labelling_.relaxBorders();
    return labelling_.keepIfCheaper(leastGain);
}

bool Moves::flatten(const std::vector<int>& triangles) {
    mark(triangles);
    std::vector<int> order = triangles;
    std::ranges::stable_sort(order, {}, [&](int t) { return -survey_.areas[t]; });
    std::vector<std::pair<int, int>> moves;
    for (const int seed : order) {
        if (!seen_.remove(seed)) continue;
        Surface plane = planeOf(survey_, seed);
        std::vector<int> flat{seed};
        for (size_t i = 0; i < flat.size(); ++i) {
            for (int h = 3 * flat[i], end = h + 3; h < end; ++h) {
                const int next = survey_.beyond(h);
                if (next >= 0 && seen_.has(next) && cost_.ofTriangle(plane, next) < cost_.ofFreeTriangle() / 2 &&
                    seen_.remove(next))
                    flat.push_back(next);
            }
        }
        if (flat.size() > 1) plane = Fitter(cost_, flat).refit(plane).surface;
        const int face = flat.size() > 1 ? labelling_.addFace(plane, cost_.ofSurface(plane)) : none;
        for (const int t : flat) moves.emplace_back(t, face);
    }
    labelling_.assign(moves);
    labelling_.relaxBorders();
    return labelling_.keepIfCheaper();
}

void Moves::refit(int face) {
    constexpr size_t mostToFlatten = 60;
    const std::vector<int> triangles = labelling_.trianglesOf(face);
    const Surface own = labelling_.surfaceOf(face);
    // It may have lost stations since it was made.
    labelling_.reprice(face, priceOf(own, labelling_.sharedOf(face), triangles));
    if (!cost_.errors.isScan() && own.kind != SurfaceKind::Plane && triangles.size() < mostToFlatten &&
        flatten(triangles))
        return;
    const Proposal proposal = Fitter(cost_, triangles).cheapest({&own, 1}, surfacesNear(triangles));
    if (proposal.cost == Box::huge) return;
    replace(triangles, proposal);
    expand(proposal, triangles, true);
}

bool Moves::merge(int a, int b, double border) {
    constexpr size_t mostUnequal = 30;  // A smaller face would be lost in the sample; it is for `dissolve`.
    constexpr double hope = 1.3;        // A sample is only so good a guide.
    std::vector<int> both = labelling_.trianglesOf(a);
    const std::vector<int>& other = labelling_.trianglesOf(b);
    if (other.size() > mostUnequal * (both.size() + 2)) return false;
    both.insert(both.end(), other.begin(), other.end());
    const double now = burdenOf(both) + border;
    const std::array own{labelling_.surfaceOf(a), labelling_.surfaceOf(b)};
    const Proposal proposal = Fitter(cost_, both).cheapest(own, surfacesNear(both), now);
    return proposal.cost < hope * now && replace(both, proposal);
}

/// Puts it on trial that the neighbours take some triangles, the cheapest first.
/// \param dearest for a unit of weight; what would cost more is left without a face.
void Moves::shareOut(const std::vector<int>& triangles, double dearest) {
    using Offer = std::tuple<double, int, int>;
    std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers;
    mark(triangles);
    auto offer = [&](int t, int face) {
        if (face == none) return;
        if (const double cost = cost_.ofTriangle(labelling_.surfaceOf(face), t); cost <= dearest)
            offers.emplace(cost, t, face);
    };
    for (const int t : triangles)
        for (int h = 3 * t; h < 3 * t + 3; ++h)
            if (const int next = survey_.beyond(h); next >= 0 && !seen_.has(next)) offer(t, labelling_.faceOf(next));
    std::vector<std::pair<int, int>> moves;
    while (!offers.empty()) {
        const auto [cost, t, face] = offers.top();
        offers.pop();
        if (!seen_.remove(t)) continue;
        moves.emplace_back(t, face);
        for (int h = 3 * t; h < 3 * t + 3; ++h)
            if (const int next = survey_.beyond(h); next >= 0 && seen_.has(next)) offer(next, face);
    }
    for (const int t : triangles)
        if (seen_.has(t)) moves.emplace_back(t, none);
    labelling_.assign(moves);
}

void Moves::dissolve(const std::vector<int>& triangles, double saved) {
    double borders = saved;  // Moving borders can save no more than they cost.
    for (const auto& [face, border] : neighboursOf(triangles)) borders += border;
    for (const double dearest : {saved > 0 ? 10.0 : 4.0, 1.0}) {
        shareOut(triangles, dearest * cost_.ofFreeTriangle());
        auto isFree = [&](int t) { return labelling_.faceOf(t) == none; };
        if (saved > 0 && labelling_.change() < saved && std::ranges::none_of(triangles, isFree))
            return labelling_.keep();
        const bool hopeless = labelling_.change() >= borders;
        if (!hopeless) labelling_.relaxBorders();
        if (labelling_.keepIfCheaper() || hopeless) return;
    }
}

void Moves::separatePieces() {
    for (int face = 0, count = labelling_.faceCount(); face < count; ++face) {
        if (labelling_.sizeOf(face) == 0) continue;
        const Surface surface = labelling_.surfaceOf(face);
        const int shared = labelling_.sharedOf(face);
        const std::vector<std::vector<int>> pieces = piecesOf(survey_, labelling_.trianglesOf(face), seen_);
        for (size_t i = 1; i < pieces.size(); ++i) {
            labelling_.assign(pieces[i], labelling_.addFace(surface, priceOf(surface, shared, pieces[i]), shared));
            labelling_.keep();
        }
    }
}

}  // namespace brepair
