#include "core/repair/crossings.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "core/decisions/decision_id.h"
#include "core/geometry/collect.h"

namespace brepair::repairing {
namespace {

uint64_t hashOf(const Corners& corners) {
    uint64_t sum = 0;
    for (const auto& [x, y, z] : corners)
        sum += scramble(std::bit_cast<uint64_t>(x) + std::rotl(std::bit_cast<uint64_t>(y), 21) +
                        std::rotl(std::bit_cast<uint64_t>(z), 42));
    return sum;
}

}  // namespace

CrossingFinder::CrossingFinder(const LinkedMesh& surface, std::shared_ptr<CrossingSurvey>& survey)
    : surface_(surface), mesh_(surface.mesh), survey_(survey) {
    if (!survey_ || !matchTriangles()) adopt(survey = std::make_shared<CrossingSurvey>(surface));
}

/// Each query goes through all edited triangles, so beyond about the root of the count a new tree is cheaper.
size_t CrossingFinder::editLimit() const { return size_t(8 * std::sqrt(mesh_.triangleCount())); }

void CrossingFinder::adopt(std::shared_ptr<CrossingSurvey> survey) {
    survey_ = std::move(survey);
    currentOf_.resize(mesh_.triangles.size());
    std::iota(currentOf_.begin(), currentOf_.end(), 0);
    surveyedAs_ = currentOf_;
    edited_.clear();
    editedBoxes_.clear();
}

bool CrossingFinder::matchTriangles() {
    const auto& items = survey_->tree.items();
    auto& table = survey_->table;
    const size_t mask = std::bit_ceil(2 * items.size() + 1) - 1;
    if (table.empty()) {
        table.assign(mask + 1, {0, -1});
        for (int i = 0; i < int(items.size()); ++i) {
            const uint64_t hash = hashOf(survey_->tree.cornersOf(items[i]));
            size_t probe = hash;
            while (table[probe & mask].second >= 0) ++probe;
            table[probe & mask] = {hash, i};
        }
    }
    currentOf_.assign(survey_->triangleCount, -1);
    surveyedAs_.assign(mesh_.triangles.size(), -1);
    for (int t = 0; t < mesh_.triangleCount() && edited_.size() <= editLimit(); ++t) {
        if (mesh_.triangles[t][0] < 0) continue;
        const Corners corners = cornersOf(mesh_, t);
        const uint64_t hash = hashOf(corners);
        for (size_t probe = hash; surveyedAs_[t] < 0 && table[probe & mask].second >= 0; ++probe) {
            if (table[probe & mask].first != hash) continue;
            const TriangleTree::Item& item = items[table[probe & mask].second];
            if (currentOf_[item.triangle] >= 0 || !std::ranges::is_permutation(survey_->tree.cornersOf(item), corners))
                continue;
            currentOf_[item.triangle] = t;
            surveyedAs_[t] = item.triangle;
        }
        if (surveyedAs_[t] < 0) edited_.push_back(t);
    }
    measureEdited();
    return edited_.size() <= editLimit();
}

void CrossingFinder::measureEdited() {
    editedBoxes_.clear();
    for (const int t : edited_) editedBoxes_.push_back(mesh_.triangles[t][0] < 0 ? Box() : boxOf(mesh_, t));
}

std::vector<TrianglePair> CrossingFinder::pairs() const {
    auto all = collect<TrianglePair>(int(edited_.size()), 64, [&](int i, std::vector<TrianglePair>& found) {
        const int t = edited_[i];
        if (mesh_.triangles[t][0] < 0) return;
        for (const int other : crossing(cornersOf(mesh_, t)))
            if (other > t || surveyedAs_[other] >= 0) found.push_back({std::min(t, other), std::max(t, other)});
    });
    for (const auto [a, b] : survey_->pairs) {
        const auto [low, high] = std::minmax(currentOf_[a], currentOf_[b]);
        if (low >= 0) all.push_back({low, high});
    }
    std::ranges::sort(all);
    return all;
}

std::vector<int> CrossingFinder::crossing(const Corners& triangle) const {
    std::vector<int> found;
    survey_->tree.findCrossing(triangle, found);
    for (int& t : found) t = currentOf_[t];
    std::erase(found, -1);
    Box box;
    for (const auto& [x, y, z] : triangle) box.add(Vec3(x, y, z));
    for (size_t i = 0; i < edited_.size(); ++i)
        if (box.overlaps(editedBoxes_[i]) && trianglesCross(triangle, cornersOf(mesh_, edited_[i])))
            found.push_back(edited_[i]);
    return found;
}

void CrossingFinder::update(const std::vector<int>& triangles) {
    for (const int t : triangles) {
        if (surveyedAs_[t] < 0) continue;
        currentOf_[std::exchange(surveyedAs_[t], -1)] = -1;
        edited_.push_back(t);
    }
    if (edited_.size() > 2 * editLimit()) adopt(std::make_shared<CrossingSurvey>(surface_));
    measureEdited();
}

}  // namespace brepair::repairing
