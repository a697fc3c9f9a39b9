#include "core/mesh/contacts.h"

#include <algorithm>
#include <limits>
#include <map>
#include <optional>
#include <set>
#include <utility>

#include "core/geometry/single_precision.h"
#include "core/mesh/adjacency.h"
#include "core/mesh/patch.h"
#include "core/mesh/weld.h"

namespace brepair {
namespace {

using Triangle = std::array<Vec3, 3>;
using patching::Loop;

/// The part of a polygon that stands over or under a triangle (Sutherland and Hodgman).
Loop clipped(Loop polygon, const Triangle& triangle) {
    const Vec3 normal = cross(triangle[1] - triangle[0], triangle[2] - triangle[0]);
    for (int k = 0; k < 3; ++k) {
        const Vec3 inward = cross(normal, triangle[(k + 1) % 3] - triangle[k]);
        const Loop whole = std::exchange(polygon, {});
        for (size_t i = 0; i < whole.size(); ++i) {
            const Vec3& next = whole[(i + 1) % whole.size()];
            const double here = dot(whole[i] - triangle[k], inward);
            const double there = dot(next - triangle[k], inward);
            if (here >= 0) polygon.push_back(whole[i]);
            if (here * there < 0) polygon.push_back(whole[i] + (next - whole[i]) * (here / (here - there)));
        }
    }
    return polygon;
}

/// Whether the middle of a convex polygon is well clear of its sides.
bool isWide(const Loop& polygon, double slack) {
    return polygon.size() > 2 && norm(patching::areaVectorOf(polygon)) > 2 * slack * patching::perimeterOf(polygon);
}

Vec3 middleOf(const Loop& polygon) {
    Vec3 sum;
    for (const Vec3& point : polygon) sum += point;
    return sum / double(polygon.size());
}

/// Where two triangles lie on each other; empty if they do not.
Loop wallOf(const Mesh& mesh, const TrianglePair& pair, double slack) {
    const Triangle first = mesh.corners(pair[0]);
    const Loop wall = clipped({first.begin(), first.end()}, mesh.corners(pair[1]));
    const Vec3 normal = unit(mesh.areaVector(pair[1]));
    auto isOn = [&](const Vec3& point) { return std::abs(dot(point - mesh.corner(pair[1], 0), normal)) <= slack; };
    return norm(normal) > 0 && isWide(wall, slack) && std::ranges::all_of(wall, isOn) ? wall : Loop();
}

/// Triangles that have an edge in one place without being neighbours. They need not cross to be in contact.
std::vector<TrianglePair> pairsAtSharedEdges(const Mesh& mesh) {
    std::vector<TrianglePair> pairs;
    const Mesh welded = weld(mesh);
    if (welded.points.size() == mesh.points.size()) return pairs;
    for (const std::vector<int>& fan : sharedEdgesOf(welded).crowded)
        for (const int g : fan)
            for (const int h : fan)
                if (g / 3 < h / 3 && (mesh.from(g) != mesh.to(h) || mesh.to(g) != mesh.from(h)))
                    pairs.push_back({g / 3, h / 3});
    std::ranges::sort(pairs);
    pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
    return pairs;
}

class ContactFinder {
public:
    ContactFinder(const Mesh& mesh, const std::vector<MeshShell>& shells, double slack)
        : mesh_(mesh), shells_(shells), slack_(slack), shellOf_(mesh.triangles.size()), extremes_(shells.size()) {
        interiors_.reserve(shells.size());
        for (int s = 0; s < int(shells.size()); ++s) {
            interiors_.emplace_back(mesh, shells[s]);
            for (const int t : shells[s].triangles) shellOf_[t] = s;
        }
    }

    std::vector<Contact> find(const std::vector<TrianglePair>& crossings) {
        for (const TrianglePair& pair : crossings) add(pair);
        for (const TrianglePair& pair : pairsAtSharedEdges(mesh_)) {
            if (std::ranges::binary_search(crossings, pair)) continue;
            if (shellOf_[pair[0]] != shellOf_[pair[1]] || !wallOf(mesh_, pair, slack_).empty()) add(pair);
        }
        addEnclosed();
        std::vector<Contact> contacts;
        for (auto& [shells, contact] : contacts_) {
            classify(contact);
            if (contact.kind != Contact::Kind::Touching || !contact.pairs.empty())
                contacts.push_back(std::move(contact));
        }
        return contacts;
    }

private:
    /// What the probes of one shell say of another.
    struct Reach {
        bool into = false;
        bool outOf = false;
    };

    Contact& between(int a, int b) {
        const auto [first, second] = std::minmax(a, b);
        return contacts_.try_emplace({first, second}, Contact{.first = first, .second = second}).first->second;
    }

    void add(TrianglePair pair) {
        if (shellOf_[pair[0]] > shellOf_[pair[1]]) std::swap(pair[0], pair[1]);
        if (shells_[shellOf_[pair[0]]].closed && shells_[shellOf_[pair[1]]].closed)
            between(shellOf_[pair[0]], shellOf_[pair[1]]).pairs.push_back(pair);
    }

    /// Adds the shells of which one has its box within that of the other.
    void addEnclosed() {
        std::vector<int> closed;
        std::vector<Box> boxes;
        for (int s = 0; s < int(shells_.size()); ++s) {
            if (!shells_[s].closed) continue;
            closed.push_back(s);
            boxes.push_back(shells_[s].box.grown(slack_));
        }
        const BoxTree tree(boxes);
        for (const int inner : closed) {
            auto surrounds = [&within = shells_[inner].box](const Box& box) {
                return box.squaredDistanceTo(within.low) == 0 && box.squaredDistanceTo(within.high) == 0;
            };
            tree.forEachAccepted(surrounds, [&](int i) {
                if (closed[i] != inner) between(closed[i], inner);
            });
        }
    }

    /// The triangles of a shell that lie furthest along each axis.
    const std::vector<int>& extremesOf(int shell) {
        std::vector<int>& extremes = extremes_[shell];
        for (int k = int(extremes.size()); k < 6; ++k)
            extremes.push_back(std::ranges::max(shells_[shell].triangles, {}, [&](int t) {
                return coordinate(mesh_.centroid(t), k / 2) * (k % 2 == 0 ? 1 : -1);
            }));
        return extremes;
    }

    /// Tries a point just under triangle `t`, in its own shell's material, against another shell.
    void probe(int t, const Vec3& point, int other, Reach& reach) {
        if (reach.into && reach.outOf) return;
        const double depth = shells_[shellOf_[t]].volume > 0 ? slack_ : -slack_;
        (interiors_[other].holds(point - unit(mesh_.areaVector(t)) * depth) ? reach.into : reach.outOf) = true;
    }

    void probeMiddle(int t, int other, Reach& reach) {
        const Triangle corners = mesh_.corners(t);
        if (isWide({corners.begin(), corners.end()}, slack_)) probe(t, mesh_.centroid(t), other, reach);
    }

    void classify(Contact& contact) {
        using enum Contact::Kind;
        const std::array shells{contact.first, contact.second};
        if (contact.pairs.empty()) {
            const bool firstIsLarger = std::abs(shells_[shells[0]].volume) >= std::abs(shells_[shells[1]].volume);
            if (!firstIsLarger) std::swap(contact.first, contact.second);
            const Vec3 point = mesh_.centroid(shells_[contact.second].triangles.front());
            contact.kind = interiors_[contact.first].holds(point) ? Enclosing : Touching;
            return;
        }
        contact.kind = Crossing;
        auto isDeep = [&](const TrianglePair& pair) {
            return penetrationOf(mesh_.corners(pair[0]), mesh_.corners(pair[1])) > slack_;
        };
        if (shells[0] == shells[1] || std::ranges::any_of(contact.pairs, isDeep)) return;

        std::array<Reach, 2> reaches;
        std::set<int> probed;
        for (const TrianglePair& pair : contact.pairs) {
            const Loop wall = wallOf(mesh_, pair, slack_ / 2);
            if (!wall.empty()) contact.walls.emplace_back(pair, norm(patching::areaVectorOf(wall)));
            for (int k = 0; k < 2; ++k) {
                if (isWide(wall, slack_)) probe(pair[k], middleOf(wall), shells[1 - k], reaches[k]);
                if (probed.insert(pair[k]).second) probeMiddle(pair[k], shells[1 - k], reaches[k]);
            }
        }
        for (int k = 0; k < 2; ++k)
            for (const int t : extremesOf(shells[k])) probeMiddle(t, shells[1 - k], reaches[k]);

        if (!reaches[0].into && !reaches[1].into)
            contact.kind = Touching;
        else if (!reaches[0].outOf && !reaches[1].outOf)
            contact.kind = Coinciding;
        else if (!reaches[0].outOf || !reaches[1].outOf)
            contact.kind = Enclosing;
        if (contact.kind != Enclosing || reaches[0].outOf) return;
        std::swap(contact.first, contact.second);
        for (TrianglePair& pair : contact.pairs) std::swap(pair[0], pair[1]);
        for (auto& [pair, area] : contact.walls) std::swap(pair[0], pair[1]);
    }

    const Mesh& mesh_;
    const std::vector<MeshShell>& shells_;
    double slack_;
    std::vector<int> shellOf_;
    std::vector<Interior> interiors_;
    std::vector<std::vector<int>> extremes_;
    std::map<std::pair<int, int>, Contact> contacts_;
};

}  // namespace

double hairOf(const Mesh& mesh) {
    constexpr double roundings = 4;
    const Box box = boxOf(mesh);
    auto isSingle = [](const Vec3& p) {
        return toSingle(p.X()) == p.X() && toSingle(p.Y()) == p.Y() && toSingle(p.Z()) == p.Z();
    };
    // Whole numbers far from the origin pass for single precision without having been through it.
    constexpr double coarsestShare = 3e-5;
    const double step = std::min(singleStepOf(box), coarsestShare * box.diagonal());
    return roundings *
           (step > resolutionOf(box) && std::ranges::all_of(mesh.points, isSingle) ? step : resolutionOf(box));
}

std::vector<Contact> contactsOf(const Mesh& mesh, const std::vector<MeshShell>& shells,
                                const std::vector<TrianglePair>& crossings, double hair) {
    return ContactFinder(mesh, shells, hairsPerTouch * hair).find(crossings);
}

std::vector<std::vector<int>> enclosersOf(const std::vector<Contact>& contacts, size_t count) {
    std::vector<std::vector<int>> enclosers(count);
    for (const Contact& contact : contacts) {
        const bool coincide = contact.kind == Contact::Kind::Coinciding;
        if (coincide || contact.kind == Contact::Kind::Enclosing) enclosers[contact.second].push_back(contact.first);
        if (coincide) enclosers[contact.first].push_back(contact.second);
    }
    return enclosers;
}

std::vector<std::array<Vec3, 2>> linesOf(const Mesh& mesh, const Contact& contact) {
    std::vector<std::array<Vec3, 2>> lines;
    for (const auto [a, b] : contact.pairs) {
        const Vec3 normal = mesh.areaVector(b);
        Loop cut;
        for (int k = 0; k < 3; ++k) {
            const Vec3 &from = mesh.corner(a, k), &to = mesh.corner(a, (k + 1) % 3);
            const double here = dot(from - mesh.corner(b, 0), normal);
            const double there = dot(to - mesh.corner(b, 0), normal);
            if (here == 0) cut.push_back(from);
            if (here * there < 0) cut.push_back(from + (to - from) * (here / (here - there)));
        }
        if (cut.size() != 2) continue;
        cut = clipped(std::move(cut), mesh.corners(b));
        if (cut.empty()) continue;
        const Vec3 end = std::ranges::max(cut, {}, [&](const Vec3& point) { return distance(point, cut[0]); });
        if (distance(cut[0], end) > 0) lines.push_back({cut[0], end});
    }
    if (!lines.empty()) return lines;
    for (const TrianglePair& pair : contact.pairs)
        for (int k = 0; k < 3; ++k) lines.push_back({mesh.corner(pair[1], k), mesh.corner(pair[1], (k + 1) % 3)});
    return lines;
}

double penetrationOf(const Triangle& a, const Triangle& b) {
    std::vector<Vec3> axes = {cross(a[1] - a[0], a[2] - a[0]), cross(b[1] - b[0], b[2] - b[0])};
    for (int i = 0; i < 3; ++i)
        for (int j = 0; j < 3; ++j) axes.push_back(cross(a[(i + 1) % 3] - a[i], b[(j + 1) % 3] - b[j]));
    double depth = Box::huge;
    for (const Vec3& axis : axes) {
        if (norm(axis) == 0) continue;
        const auto [lowA, highA] = std::minmax({dot(a[0], axis), dot(a[1], axis), dot(a[2], axis)});
        const auto [lowB, highB] = std::minmax({dot(b[0], axis), dot(b[1], axis), dot(b[2], axis)});
        depth = std::min(depth, std::min(highA - lowB, highB - lowA) / norm(axis));
    }
    return depth;
}

}  // namespace brepair
