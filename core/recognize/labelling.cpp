#include "core/recognize/labelling.h"

#include <algorithm>
#include <utility>

#include "core/geometry/id_set.h"

namespace brepair {
namespace {

/// A change that saves less is rounding.
constexpr double leastGain = 1e-3;
/// Stands for a triangle that cannot be on its face. Sums of it keep their digits.
constexpr double prohibitive = 1e6;

}  // namespace

Labelling::Labelling(const Cost& cost)
    : cost_(cost), survey_(cost.survey), labels_(survey_.areas.size(), none), edgeCosts_(survey_.twins.size()) {
    costs_.reserve(labels_.size());
    for (int t = 0; t < int(labels_.size()); ++t) costs_.push_back(costUnder(none, t));
    for (int h = 0; h < survey_.halfEdgeCount(); ++h)
        if (survey_.twins[h] > h) edgeCosts_[h] = edgeCosts_[survey_.twins[h]] = edgeCostBetween(none, none, h);
}

const std::vector<int>& Labelling::trianglesOf(int face) {
    std::vector<int>& triangles = faces_[face].triangles;
    if (int(triangles.size()) != faces_[face].size || !std::ranges::is_sorted(triangles)) {
        std::erase_if(triangles, [&](int t) { return labels_[t] != face; });
        makeSet(triangles);
    }
    return triangles;
}

double Labelling::burdenOf(int triangle) const {
    const int face = labels_[triangle];
    return costs_[triangle] + (face == none ? 0 : faces_[face].price / std::max(faces_[face].weight, 1.0));
}

int Labelling::addFace(const Surface& surface, double price, int shared) {
    faces_.push_back({surface, std::min(price, prohibitive), shared});
    return faceCount() - 1;
}

void Labelling::reprice(int face, double price) { faces_[face].price = std::min(price, prohibitive); }

void Labelling::recost() {
    for (int t = 0; t < int(labels_.size()); ++t) costs_[t] = costUnder(labels_[t], t);
}

double Labelling::costUnder(int face, int triangle) const {
    return face == none ? cost_.ofFreeTriangle()
                        : std::min(cost_.ofTriangle(faces_[face].surface, triangle), prohibitive);
}

double Labelling::edgeCostBetween(int own, int other, int halfEdge) const {
    if (own == other) return cost_.ofInnerEdge(own == none, halfEdge);
    // In one order from either side, so that rounding gives no gain.
    const auto [low, high] = std::minmax(own, other);
    return cost_.ofBorder(low == none ? nullptr : &faces_[low].surface, &faces_[high].surface, halfEdge);
}

double Labelling::relabel(int triangle, int face) {
    double prices = 0;
    if (const int old = std::exchange(labels_[triangle], face); old != none) {
        faces_[old].weight -= cost_.weightOf(triangle);
        if (--faces_[old].size == 0) prices -= faces_[old].price;
    }
    if (face == none) return prices;
    faces_[face].weight += cost_.weightOf(triangle);
    return prices + (faces_[face].size++ == 0 ? faces_[face].price : 0);
}

void Labelling::priceEdgesOf(int triangle) {
    for (int h = 3 * triangle; h < 3 * triangle + 3; ++h) {
        if (survey_.twins[h] < 0) continue;
        const double now = edgeCostBetween(labels_[triangle], labels_[survey_.beyond(h)], h);
        if (now == edgeCosts_[h]) continue;
        edgesBefore_.emplace_back(h, edgeCosts_[h]);
        change_ += now - edgeCosts_[h];
        edgeCosts_[h] = edgeCosts_[survey_.twins[h]] = now;
    }
}

void Labelling::assign(std::span<const std::pair<int, int>> moves) {
    for (const auto& [t, face] : moves) {
        trianglesBefore_.push_back({t, labels_[t], costs_[t]});
        const double now = costUnder(face, t);
        change_ += relabel(t, face) + cost_.weightOf(t) * (now - std::exchange(costs_[t], now));
    }
    for (const auto& [t, face] : moves) priceEdgesOf(t);
}

void Labelling::assign(std::span<const int> triangles, int face) {
    std::vector<std::pair<int, int>> moves;
    moves.reserve(triangles.size());
    for (const int t : triangles) moves.emplace_back(t, face);
    assign(moves);
}

double Labelling::gainOfMove(int triangle, int face) const {
    const int own = labels_[triangle];
    double gain = cost_.weightOf(triangle) * (costs_[triangle] - costUnder(face, triangle));
    if (own != none && faces_[own].size == 1) gain += faces_[own].price;
    for (int h = 3 * triangle; h < 3 * triangle + 3; ++h) gain += edgeCosts_[h];
    for (int h = 3 * triangle; h < 3 * triangle + 3 && gain > 0; ++h)
        if (survey_.twins[h] >= 0) gain -= edgeCostBetween(face, labels_[survey_.beyond(h)], h);
    return gain;
}

void Labelling::relaxBorders() {
    std::vector<int> queue;
    for (const Before& before : trianglesBefore_) {
        const size_t known = queue.size();
        for (int h = 3 * before.triangle; h < 3 * before.triangle + 3; ++h)
            if (survey_.twins[h] >= 0 && labels_[survey_.beyond(h)] != labels_[before.triangle])
                queue.push_back(survey_.beyond(h));
        if (queue.size() > known || costs_[before.triangle] >= prohibitive) queue.push_back(before.triangle);
    }
    relaxBorders(std::move(queue));
}

void Labelling::relaxBorders(std::vector<int> queue) {
    for (size_t head = 0; head < queue.size(); ++head) {
        const int t = queue[head];
        std::pair best{t, labels_[t]};
        double most = leastGain;
        auto weigh = [&](int face) {
            if (face == labels_[t] || face == best.second) return;
            if (const double gain = gainOfMove(t, face); gain > most) {
                best.second = face;
                most = gain;
            }
        };
        for (int h = 3 * t; h < 3 * t + 3; ++h)
            if (survey_.twins[h] >= 0) weigh(labels_[survey_.beyond(h)]);
        if (costs_[t] > cost_.ofFreeTriangle()) weigh(none);
        if (best.second == labels_[t]) continue;
        assign({&best, 1});
        for (int h = 3 * t; h < 3 * t + 3; ++h)
            if (survey_.twins[h] >= 0) queue.push_back(survey_.beyond(h));
    }
}

void Labelling::keep() {
    for (const Before& before : trianglesBefore_) {
        const int now = labels_[before.triangle];
        if (now != before.face && now != none) faces_[now].triangles.push_back(before.triangle);
    }
    trianglesBefore_.clear();
    edgesBefore_.clear();
    keptFaces_ = faces_.size();
    change_ = 0;
}

void Labelling::takeBack() {
    for (; !trianglesBefore_.empty(); trianglesBefore_.pop_back()) {
        const auto& [t, face, cost] = trianglesBefore_.back();
        relabel(t, face);
        costs_[t] = cost;
    }
    for (; !edgesBefore_.empty(); edgesBefore_.pop_back()) {
        const auto& [h, cost] = edgesBefore_.back();
        edgeCosts_[h] = edgeCosts_[survey_.twins[h]] = cost;
    }
    faces_.resize(keptFaces_);
    change_ = 0;
}

bool Labelling::keepIfCheaper(double by) {
    const bool cheaper = change_ < -std::max(by, leastGain);
    if (cheaper)
        keep();
    else
        takeBack();
    return cheaper;
}

}  // namespace brepair
