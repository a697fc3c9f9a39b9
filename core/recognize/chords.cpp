#include "core/recognize/chords.h"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <tuple>

#include "core/geometry/disjoint_sets.h"
#include "core/geometry/parallel.h"

namespace brepair {
namespace {

/// Bends that differ by less than this share are steps of one arc, and it takes this many to prove one.
constexpr double evenShare = 0.03;
constexpr int fewestSteps = 4;
/// A face is divided into whole steps, so one exporter's steps may differ twofold, and its chord heights fourfold. A
/// polygon of the design is coarser than that, and stands out from all else by twice as much.
constexpr double coarserStep = 2;
constexpr double higherChord = 8;
/// Nobody draws a polygon of more than 24 sides.
constexpr double finestPolygon = 14.9 * degree;
/// Uneven bends between wide flats are as likely design as chords, so they count only up to this share of the size.
constexpr double highestUnevenShare = 1e-3;

/// A gentle bend between two flats.
struct Ridge {
    std::array<int, 2> flats{};
    std::span<const int> halfEdges;
    double bend = 0;  ///< Negative where it is hollow.
    double chordHeight = 0;
};

/// Ridges that follow each other at one angle.
struct Arc {
    std::vector<int> ridges;
    double step = 0;
    double chordHeight = 0;
};

class ChordMeter {
public:
    explicit ChordMeter(const Survey& survey) : survey_(survey), flatOf_(survey.areas.size()) {
        findFlats();
        findRidges();
    }

    Chords measure(double highest) const {
        Chords chords{.flatShare = flatShare_};
        std::vector<bool> isDesign(ridges_.size());
        const std::vector<Arc> arcs = findArcs();
        for (size_t a = 0, polygons = countPolygons(arcs); a < arcs.size(); ++a) {
            const bool design = a < polygons || arcs[a].chordHeight > highest;
            for (const int r : arcs[a].ridges) isDesign[r] = design;
            if (design) continue;
            chords.height = std::max(chords.height, arcs[a].chordHeight);
            chords.step = std::max(chords.step, arcs[a].step);
        }
        for (size_t r = 0; r < ridges_.size(); ++r) {
            const Ridge& ridge = ridges_[r];
            if (isDesign[r] || ridge.chordHeight > highest) {
                for (const int h : ridge.halfEdges) chords.creases.insert(chords.creases.end(), {h, survey_.twins[h]});
            } else if (ridge.chordHeight > chords.height && goesOn(int(r))) {
                chords.height = std::max(chords.height, std::min(ridge.chordHeight, highestUnevenShare * survey_.size));
            }
        }
        return chords;
    }

private:
    /// Lists by key, as `starts` into `items`.
    struct Lists {
        std::vector<int> starts;
        std::vector<int> items;

        Lists() = default;
        Lists(size_t keys, const std::vector<std::pair<int, int>>& entries) : starts(keys + 1), items(entries.size()) {
            for (const auto& [key, item] : entries) ++starts[key];
            std::partial_sum(starts.begin(), starts.end(), starts.begin());
            for (auto entry = entries.rbegin(); entry != entries.rend(); ++entry)
                items[--starts[entry->first]] = entry->second;
        }
        std::span<const int> operator[](int key) const {
            return {items.data() + starts[key], items.data() + starts[key + 1]};
        }
    };

    double narrowerWidthAt(int h) const { return std::min(survey_.widths[h / 3], survey_.widths[survey_.beyond(h)]); }

    void findFlats() {
        DisjointSets flats(flatOf_.size());
        for (int h = 0; h < int(survey_.twins.size()); ++h)
            if (survey_.twins[h] > h && survey_.isFlat(h)) flats.unite(h / 3, survey_.beyond(h));
        std::vector<std::pair<int, int>> entries;
        entries.reserve(flatOf_.size());
        for (const int t : survey_.bySize) entries.emplace_back(flatOf_[t] = flats.find(t), t);
        trianglesOf_ = Lists(flatOf_.size(), entries);
        double flat = 0;
        for (size_t t = 0; t < flatOf_.size(); ++t)
            if (trianglesOf_[flatOf_[t]].size() > 1) flat += survey_.areas[t];
        flatShare_ = flat / std::reduce(survey_.areas.begin(), survey_.areas.end());
    }

    /// How far a flat reaches from the line of a half-edge, by its largest triangles.
    double widthOf(int flat, int h) const {
        constexpr size_t enough = 16;
        const Vec3 along = unit(survey_.end(h) - survey_.start(h));
        double width = 0;
        for (const int t : trianglesOf_[flat].first(std::min(enough, trianglesOf_[flat].size())))
            for (int k = 0; k < 3; ++k)
                width = std::max(width, norm(across(survey_.mesh.corner(t, k) - survey_.start(h), along)));
        return width;
    }

    void findRidges() {
        auto flatsAt = [&](int h) { return std::array{flatOf_[h / 3], flatOf_[survey_.beyond(h)]}; };
        bent_ = indicesWhere(int(survey_.twins.size()),
                             [&](int h) { return survey_.isSmooth(h) && flatsAt(h)[0] < flatsAt(h)[1]; });
        tbb::parallel_sort(bent_, [&](int g, int h) { return std::pair(flatsAt(g), g) < std::pair(flatsAt(h), h); });
        for (size_t first = 0, end = 0; first < bent_.size(); first = end) {
            while (end < bent_.size() && flatsAt(bent_[end]) == flatsAt(bent_[first])) ++end;
            ridges_.push_back({flatsAt(bent_[first]), std::span(bent_).subspan(first, end - first)});
        }
        forEachIndex(int(ridges_.size()), [&](int r) {
            Ridge& ridge = ridges_[r];
            // The widest pair of triangles gives the surest angle.
            const int h = std::ranges::max(ridge.halfEdges, {}, [&](int g) { return narrowerWidthAt(g); });
            const Vec3 turn = cross(survey_.normals[h / 3], survey_.normals[survey_.beyond(h)]);
            ridge.bend = std::copysign(survey_.bends[h], dot(turn, survey_.end(h) - survey_.start(h)));
            const std::array widths{widthOf(ridge.flats[0], h), widthOf(ridge.flats[1], h)};

            ridge.chordHeight = std::min(widths[0], widths[1]) / 2 * std::tan(survey_.bends[h] / 4);
        });
        std::vector<std::pair<int, int>> entries;
        for (int r = 0; r < int(ridges_.size()); ++r)
            for (const int flat : ridges_[r].flats) entries.emplace_back(flat, r);
        ridgesOf_ = Lists(flatOf_.size(), entries);
    }

    /// Whether the bending goes on beyond each of a ridge's flats, in the same sense and with a like chord.
    bool goesOn(int r) const {
        constexpr double like = 4;
        auto isLike = [&](int next) {
            return next != r && like * ridges_[next].bend / ridges_[r].bend >= 1 &&
                   like * ridges_[next].chordHeight >= ridges_[r].chordHeight;
        };
        return std::ranges::all_of(ridges_[r].flats,
                                   [&](int flat) { return std::ranges::any_of(ridgesOf_[flat], isLike); });
    }

    /// The highest first.
    std::vector<Arc> findArcs() const {
        constexpr size_t mostSides = 8;  // A facet has four, and a few more where another face cuts it.
        auto areEven = [](double a, double b) { return std::abs(a - b) <= evenShare * std::abs(a); };
        DisjointSets sets(ridges_.size());
        for (int flat = 0; flat < int(flatOf_.size()); ++flat) {
            if (ridgesOf_[flat].size() > mostSides) continue;
            for (const int r : ridgesOf_[flat])
                for (const int next : ridgesOf_[flat])
                    if (areEven(ridges_[r].bend, ridges_[next].bend)) sets.unite(r, next);
        }
        std::vector<int> counts(ridges_.size());
        for (int r = 0; r < int(ridges_.size()); ++r) ++counts[sets.find(r)];
        std::map<int, Arc> bySet;
        for (int r = 0; r < int(ridges_.size()); ++r)
            if (counts[sets.find(r)] >= fewestSteps) bySet[sets.find(r)].ridges.push_back(r);

        std::vector<Arc> arcs;
        for (auto& [first, arc] : bySet) {
            // Other faces narrow some facets, and a tangent flat may pass for one.
            const auto middle = arc.ridges.begin() + std::ssize(arc.ridges) / 2;
            std::ranges::nth_element(arc.ridges, middle, {}, [&](int r) { return ridges_[r].chordHeight; });
            arc.step = std::abs(ridges_[*middle].bend);
            arc.chordHeight = ridges_[*middle].chordHeight;
            arcs.push_back(std::move(arc));
        }
        std::ranges::stable_sort(arcs, std::greater(), &Arc::chordHeight);
        return arcs;
    }

    /// How many of the highest arcs are polygons of the design.
    static size_t countPolygons(const std::vector<Arc>& arcs) {
        if (arcs.empty() || arcs.front().step < finestPolygon) return 0;
        size_t count = 1;
        while (count < arcs.size() && arcs[count - 1].chordHeight <= higherChord * arcs[count].chordHeight) ++count;
        const double step = std::ranges::min_element(arcs.begin(), arcs.begin() + long(count), {}, &Arc::step)->step;
        auto isFineRound = [&](const Arc& arc) {
            return coarserStep * arc.step < step && arc.step * double(arc.ridges.size()) >= pi;
        };
        return std::any_of(arcs.begin() + long(count), arcs.end(), isFineRound) ? count : 0;
    }

    const Survey& survey_;
    std::vector<int> flatOf_;  ///< For each triangle, the first of those in its plane that it is joined to.
    Lists trianglesOf_;        ///< By flat, the largest first.
    double flatShare_ = 0;
    std::vector<int> bent_;
    std::vector<Ridge> ridges_;
    Lists ridgesOf_;  ///< By flat.
};

}  // namespace

Chords measureChords(const Survey& survey, std::optional<double> highest) {
    return ChordMeter(survey).measure(highest.value_or(Box::huge));
}

}  // namespace brepair
