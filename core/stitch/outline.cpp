#include "core/stitch/outline.h"

namespace brepair::stitching {

Outline::Outline(const BorderSet& input)
    : Borders(input.componentCount), input_(input), partners_(2 * input.edges.size()) {
    buckets_.reserve(input.points.size());
    stretches_.reserve(input.edges.size());
    links_.reserve(2 * (input.edges.size() + input.chords.size()));
    for (const Vec3& point : input.points) addPoint(point, Standing::Loose);
    for (const int point : input.firmPoints) buckets_[point].vote.standing = Standing::Firm;
    std::vector<int> firstEnd(input.points.size(), -1);
    for (const BorderEdge& edge : input.edges) {
        const int stretch = int(stretches_.size());
        stretches_.push_back({.edge = stretch, .points = edge.points});
        link(edge.points[0], edge.points[1]);
        for (const int end : {2 * stretch, 2 * stretch + 1}) {
            int& first = firstEnd[pointAt(end)];
            if (first < 0) first = end;
            partners_[end] = first;
            partners_[first] = end;
        }
    }
    for (const auto [a, b] : input.chords) link(a, b);
}

int Outline::addPoint(const Vec3& home, Standing standing) {
    const int point = pointCount();
    homes_.push_back(home);
    bucketOf_.push_back(point);
    nextMember_.push_back(point);
    firstLink_.push_back(-1);
    buckets_.push_back({home, {standing, home}, 0, {home, home}});
    return point;
}

void Outline::link(int a, int b) {
    for (const auto& [from, to] : {std::pair(a, b), std::pair(b, a)}) {
        links_.push_back({to, firstLink_[from]});
        firstLink_[from] = int(links_.size()) - 1;
        ++buckets_[bucketOf_[from]].links;
    }
}

std::vector<int> Outline::openStretches() const {
    std::vector<int> open;
    for (int s = 0; s < int(stretches_.size()); ++s)
        if (stretches_[s].isOpen()) open.push_back(s);
    return open;
}

std::vector<std::vector<int>> Outline::openLoops() const {
    std::vector<bool> seen(stretches_.size());
    std::vector<std::vector<int>> loops;
    for (int first = 0; first < stretchCount(); ++first) {
        if (seen[first] || !stretches_[first].isOpen()) continue;
        loops.emplace_back();
        for (int end = 2 * first; !seen[end / 2]; end = partner(end ^ 1)) {
            seen[end / 2] = true;
            loops.back().push_back(end / 2);
        }
    }
    return loops;
}

Borders::Origin Outline::originOf(int stretch) const {
    const Stretch& own = stretches_[stretch];
    return {own.edge, own.range, edgeOf(stretch).border, edgeOf(stretch).component, own.isOpen()};
}

Box Outline::boxOf(int stretch) const {
    Box box;
    for (int k = 0; k < 2; ++k) box.add(positionAt(2 * stretch + k));
    return box;
}

int Outline::stretchAt(int edge, double along) const {
    if (along <= stretches_[edge].range[1] || stretches_[edge].range[1] == 1) return edge;
    return std::prev(laterStretches_.upper_bound({edge, along}))->second;
}

bool Outline::areJoined(int a, int b) const {
    if (buckets_[bucketOf_[a]].links > buckets_[bucketOf_[b]].links) std::swap(a, b);
    int member = a;
    do {
        for (int l = firstLink_[member]; l >= 0; l = links_[l].next)
            if (inOneBucket(links_[l].point, b)) return true;
        member = nextMember_[member];
    } while (member != a);
    return false;
}

bool Outline::reaches(int point, const Vec3& place, double tolerance) const {
    const Box& homes = buckets_[bucketOf_[point]].homes;
    if (distance(place, homes.centre()) + homes.diagonal() / 2 <= tolerance) return true;
    int member = point;
    do {
        if (distance(homes_[member], place) > tolerance) return false;
        member = nextMember_[member];
    } while (member != point);
    return true;
}

std::optional<Vec3> Outline::meetingPlace(int a, int b, double tolerance) const {
    const Bucket& first = buckets_[bucketOf_[a]];
    const Bucket& second = buckets_[bucketOf_[b]];
    Box homes = first.homes;
    homes.add(second.homes);
    // The mean of equal numbers can round to another one.
    if (homes.diagonal() == 0) return homes.low;
    const Vote vote = first.vote.with(second.vote);
    for (const Vec3& place : {vote.sum / vote.count, homes.centre()})
        if (reaches(a, place, tolerance) && reaches(b, place, tolerance)) return place;
    return {};
}

Vec3 Outline::homeAlong(int stretch, double along) const {
    const auto [from, to] = stretches_[stretch].points;
    return homes_[from] + (homes_[to] - homes_[from]) * along;
}

std::optional<Vec3> Outline::meetingPlace(int point, int stretch, double along, double tolerance) const {
    const Vec3 cut = homeAlong(stretch, along);
    for (const Vec3& place : {position(point), (position(point) + cut) / 2})
        if (distance(place, cut) <= tolerance && reaches(point, place, tolerance)) return place;
    return {};
}

int Outline::split(int stretch, double along) {
    const int point = addPoint(homeAlong(stretch, along), Standing::Split);
    const int after = int(stretches_.size());
    Stretch rest = stretches_[stretch];
    rest.range[0] = stretches_[stretch].range[1] = std::lerp(rest.range[0], rest.range[1], along);
    rest.points[0] = stretches_[stretch].points[1] = point;
    stretches_.push_back(rest);
    splits_.push_back({stretch, homes_[point]});
    laterStretches_[{rest.edge, rest.range[0]}] = after;

    const int beyond = partners_[2 * stretch + 1];
    partners_.push_back(2 * stretch + 1);
    partners_.push_back(beyond);
    partners_[2 * stretch + 1] = 2 * after;
    partners_[beyond] = 2 * after + 1;
    for (const int neighbour : {stretches_[stretch].points[0], rest.points[1], edgeOf(stretch).apex})
        if (neighbour >= 0) link(point, neighbour);
    return after;
}

void Outline::joinEnds(int a, int b, const Vec3& place) {
    if (partners_[a] == b) return;
    partners_[partners_[a]] = partners_[b];
    partners_[partners_[b]] = partners_[a];

    int kept = bucketOf_[pointAt(a)];
    int emptied = bucketOf_[pointAt(b)];
    if (buckets_[kept].links < buckets_[emptied].links) std::swap(kept, emptied);
    for (int member = emptied; bucketOf_[member] != kept; member = nextMember_[member]) bucketOf_[member] = kept;
    std::swap(nextMember_[kept], nextMember_[emptied]);
    Bucket& bucket = buckets_[kept];
    bucket.position = place;
    bucket.vote = bucket.vote.with(buckets_[emptied].vote);
    bucket.links += buckets_[emptied].links;
    bucket.homes.add(buckets_[emptied].homes);
}

int Outline::trim(int stretch, const std::array<double, 2>& range) {
    if (range[1] < 1) split(stretch, range[1]);
    return range[0] > 0 ? split(stretch, range[0] / range[1]) : stretch;
}

std::array<int, 2> Outline::merge(const Pairing& pair, const Match& match, std::vector<Pairing>& followers) {
    const bool turned = pair.turned;
    const int a = trim(pair.stretches[0], match.rangeOf(0, turned));
    const int b = trim(pair.stretches[1], match.rangeOf(1, turned));
    const std::array next = {partner(2 * a), partner(2 * a + 1), partner(2 * b + (turned ? 0 : 1)),
                             partner(2 * b + (turned ? 1 : 0))};
    for (int k = 0; k < 2; ++k) joinEnds(2 * a + k, 2 * b + (turned ? k : 1 - k), match.ends[k].place);
    stretches_[a].mate = b;
    stretches_[b].mate = a;
    // The stretches that now meet at either end score better than they did.
    for (const int end : next) {
        const int other = partner(end);
        if (end <= other && end / 2 != other / 2 && stretches_[end / 2].isOpen())
            followers.push_back({{end / 2, other / 2}, end % 2 == other % 2});
    }
    return {a, b};
}

}  // namespace brepair::stitching
