#include "core/recognize/division.h"

#include <algorithm>
#include <map>
#include <queue>
#include <utility>

#include "core/geometry/linear.h"
#include "core/recognize/flatten.h"
#include "core/recognize/growth.h"

namespace brepair {
namespace {

bool isCrease(const Survey& survey, int halfEdge) {
    constexpr double slightest = 4 * degree;
    if (!survey.isSmooth(halfEdge)) return true;
    if (survey.bends[halfEdge] < slightest) return false;
    const Vec3 along = unit(survey.end(halfEdge) - survey.start(halfEdge));
    double beside = 0;
    for (const int side : {halfEdge, survey.twins[halfEdge]})
        for (const int h : survey.fanOf(previousHalfEdge(side)))
            if (survey.isSmooth(h) && std::abs(dot(unit(survey.end(h) - survey.start(h)), along)) > 0.7)
                beside = std::max(beside, survey.bends[h]);
    return survey.bends[halfEdge] > slightest + 2.5 * beside;
}

/// Two connected halves, as nearly as can be those on either side of the median of `measure`.
template <class Measure>
Halves halveBy(const Survey& survey, std::vector<int> triangles, Marks& scratch, const Measure& measure) {
    std::ranges::stable_sort(triangles, {}, measure);
    const auto middle = triangles.begin() + std::ssize(triangles) / 2;
    const std::vector<int> core = piecesOf(survey, std::vector(triangles.begin(), middle), scratch).front();
    scratch.clear();
    for (const int t : core) scratch.add(t);
    std::erase_if(triangles, [&](int t) { return scratch.has(t); });
    const auto rest = piecesOf(survey, triangles, scratch);
    Halves halves{core, rest.front()};
    for (size_t i = 1; i < rest.size(); ++i) halves[0].insert(halves[0].end(), rest[i].begin(), rest[i].end());
    return halves;
}

/// Merges triangles into ever larger clusters, first where they are small and their common border bends little, until
/// two are left. That finds a crease even where it fades out.
Halves halveAtBends(const Survey& survey, std::vector<int> triangles) {
    struct Link {
        double length = 0;
        double bend = 0;  ///< Summed along the length.
    };
    struct Cluster {
        std::map<int, Link> links;
        std::vector<int> triangles;
        double area = 0;
    };
    std::ranges::sort(triangles);
    std::vector<Cluster> clusters;
    for (const int t : triangles) {
        Cluster& cluster = clusters.emplace_back(Cluster{{}, {t}, survey.areas[t]});
        for (int h = 3 * t; h < 3 * t + 3; ++h)
            if (std::ranges::binary_search(triangles, survey.beyond(h)))
                cluster.links[indexIn(triangles, survey.beyond(h))] = {survey.length(h) + 1e-30,
                                                                       survey.length(h) * survey.bends[h]};
    }
    auto costOf = [&](int a, int b) {
        const Link& link = clusters[a].links.at(b);
        return std::pow(link.bend / link.length + degree, 2) * std::sqrt(std::min(clusters[a].area, clusters[b].area));
    };
    using Entry = std::tuple<double, int, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    for (int a = 0; a < int(clusters.size()); ++a)
        for (const auto& [b, link] : clusters[a].links) queue.emplace(costOf(a, b), a, b);
    for (size_t left = clusters.size(); left > 2;) {
        auto [cost, a, b] = queue.top();
        queue.pop();
        if (!clusters[a].links.contains(b)) continue;
        if (costOf(a, b) > cost) {
            queue.emplace(costOf(a, b), a, b);
            continue;
        }
        if (clusters[a].triangles.size() < clusters[b].triangles.size()) std::swap(a, b);
        const Cluster taken = std::exchange(clusters[b], {});
        clusters[a].triangles.insert(clusters[a].triangles.end(), taken.triangles.begin(), taken.triangles.end());
        clusters[a].area += taken.area;
        for (const auto& [other, link] : taken.links) {
            clusters[other].links.erase(b);
            if (other == a) continue;
            Link& joined = clusters[a].links[other];
            clusters[other].links[a] = joined = {joined.length + link.length, joined.bend + link.bend};
            queue.emplace(costOf(a, other), a, other);
        }
        --left;
    }
    std::erase_if(clusters, [](const Cluster& cluster) { return cluster.triangles.empty(); });
    return {clusters[0].triangles, clusters[1].triangles};
}

/// The length of the cut, less where it runs along a bend, and more if one half is small.
double costOf(const Survey& survey, const Halves& halves, Marks& scratch) {
    scratch.clear();
    for (const int t : halves[0]) scratch.add(t);
    double cut = 0;
    for (const int t : halves[1])
        for (int h = 3 * t; h < 3 * t + 3; ++h)
            if (survey.beyond(h) >= 0 && scratch.has(survey.beyond(h)))
                cut += survey.length(h) * std::exp(-survey.bends[h] / (10 * degree));
    return cut / std::sqrt(double(std::min(halves[0].size(), halves[1].size())));
}

}  // namespace

std::vector<std::vector<int>> splitAtCreases(const Survey& survey, const std::vector<int>& triangles, Marks& scratch) {
    return piecesOf(survey, triangles, scratch, [&](int h) { return !isCrease(survey, h); });
}

Halves halve(const Survey& survey, const std::vector<int>& triangles, Marks& scratch) {
    Vec3 centre;
    Vec3 normal;
    for (const int t : triangles) {
        centre += survey.mesh.centroid(t) / double(triangles.size());
        normal += survey.normals[t] / double(triangles.size());
    }
    Scatter places;
    Scatter normals;
    for (const int t : triangles) {
        places.add(survey.mesh.centroid(t) - centre);
        normals.add(survey.normals[t] - normal);
    }
    const Vec3 longest = principalAxesOf(places).directions[2];
    const Vec3 widest = principalAxesOf(normals).directions[2];
    const std::array candidates{
        halveBy(survey, triangles, scratch, [&](int t) { return dot(survey.mesh.centroid(t), longest); }),
        halveBy(survey, triangles, scratch, [&](int t) { return dot(survey.normals[t], widest); }),
        halveAtBends(survey, triangles)};
    return *std::ranges::min_element(candidates, {},
                                     [&](const Halves& halves) { return costOf(survey, halves, scratch); });
}

}  // namespace brepair
