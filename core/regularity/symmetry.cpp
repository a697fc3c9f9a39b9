#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "core/regularity/detectors.h"
#include "core/regularity/motions.h"

namespace brepair::regular {
namespace {

using enum SurfaceKind;

/// The image of the first operand is the second. The centre and the operands of the heading follow them.
Clause imageOf(const Scene& scene, int patch, int image, int centre, const Heading& heading, Motion motion) {
    const Surface& target = scene.surfaces[image];
    const Vec3 u = perpendicular(target.axis);
    Clause clause{{patch, image, centre}, freedomsOf(target.kind)};
    clause.operands.insert(clause.operands.end(), heading.operands.begin(), heading.operands.end());
    clause.residuals = [motion, direction = heading.of, u, v = cross(target.axis, u),
                        size = scene.size](Operands s) -> Clause::Residuals {
        const Axis axis{s[2].origin, direction(s.subspan(3))};
        const Surface& b = s[1];
        const Vec3 offset = motion.point(s[0].origin, axis) - b.origin;
        const Vec3 turned = motion.direction(s[0].axis, axis.direction);
        const Vec3 tilt = cross(turned, b.axis) * size;
        const Vec3 aside = across(offset, b.axis);
        const double height = dot(offset, b.axis);
        const double wider = s[0].radius - b.radius - height * std::tan(b.halfAngle);
        if (b.kind == Sphere) return {offset.X(), offset.Y(), offset.Z(), s[0].radius - b.radius};
        if (b.kind == Plane) return {dot(tilt, u), dot(tilt, v), height};
        const double opening = size * (s[0].halfAngle * (dot(turned, b.axis) < 0 ? -1 : 1) - b.halfAngle);
        return {dot(tilt, u),
                dot(tilt, v),
                dot(aside, u),
                dot(aside, v),
                wider,
                b.kind == Cone ? opening : height,
                s[0].majorRadius - b.majorRadius};
    };
    return clause;
}

/// The symmetries so far and all that follow from them, each as what it does to the patches.
class Group {
public:
    explicit Group(int patchCount) {
        Element identity{false, std::vector<int>(patchCount)};
        std::iota(identity.second.begin(), identity.second.end(), 0);
        elements_.insert(std::move(identity));
    }

    bool contains(Motion motion, const std::vector<int>& images) const {
        return elements_.contains({motion.order == 0, images});
    }

    /// No true group is this large; the images that made it so were near misses.
    bool isFull() const { return elements_.size() > mostElements; }

    void add(Motion motion, const std::vector<int>& images) {
        generators_.emplace_back(motion.order == 0, images);
        for (std::vector<Element> pending(elements_.begin(), elements_.end()); !pending.empty() && !isFull();) {
            const Element last = std::move(pending.back());
            pending.pop_back();
            for (const auto& [mirrored, next] : generators_) {
                Element product{last.first != mirrored, last.second};
                for (int& patch : product.second) patch = next[patch];
                if (elements_.insert(product).second) pending.push_back(std::move(product));
            }
        }
    }

private:
    using Element = std::pair<bool, std::vector<int>>;  ///< Whether it mirrors, and the image of each patch.
    static constexpr size_t mostElements = 120;

    std::vector<Element> generators_;
    std::set<Element> elements_;
};

class Finder {
public:
    explicit Finder(const Scene& scene) : scene_(scene), search_(scene), group_(scene.patchCount()) {}

    /// Those about the main directions are all named, as an engineer would, though some follow from others.
    void addMain() {
        const std::vector<int> main = scene_.mainBearings();
        std::vector<Heading> axes;
        axes.reserve(3);
        for (const int bearing : main) axes.push_back(along(scene_, bearing));
        if (main.size() == 2) axes.push_back(squareTo(scene_, main[0], main[1]));
        for (const Heading& axis : axes) {
            add({}, axis, search_.imagesUnder({}, axis.now));
            for (int order = Motion::highestOrder; order >= 2; --order)
                if (add({order}, axis, search_.imagesUnder({order}, axis.now))) break;
        }
    }

    void addOthers() {
        for (const Suggestion& suggestion : search_.suggestions()) {
            const auto axis = group_.isFull() ? std::nullopt : search_.headingFor(suggestion);
            if (!axis) continue;
            const std::vector<int> images = search_.imagesUnder(suggestion.motion, axis->now);
            if (!group_.contains(suggestion.motion, images)) add(suggestion.motion, *axis, images);
        }
    }

    Regularities found() && { return std::move(found_); }

private:
    /// \returns whether the motion is a symmetry.
    bool add(Motion motion, const Heading& axis, const std::vector<int>& images) {
        if (images.empty()) return false;
        group_.add(motion, images);
        Regularity symmetry{motion.order == 0 ? RegularityKind::Mirror : RegularityKind::Rotation};
        symmetry.predicate =
            motion.order == 0 ? "mirror-symmetric" : fmt::format("with {}-fold rotational symmetry", motion.order);
        symmetry.references = axis.operands;
        symmetry.patches.resize(images.size());
        std::iota(symmetry.patches.begin(), symmetry.patches.end(), 0);
        // A part of revolution has every order, and its axis says so already.
        if (motion.order > 0 && images == symmetry.patches) return true;
        const int centre = scene_.addPoint(search_.centre());
        for (int patch = 0; patch < scene_.patchCount(); ++patch)
            if (scene_.active[patch] && scene_.active[images[patch]] && (motion.order > 2 || patch <= images[patch]))
                symmetry.clauses.push_back(imageOf(scene_, patch, images[patch], centre, axis, motion));
        if (!symmetry.clauses.empty()) found_.push_back(std::move(symmetry));
        return true;
    }

    const Scene& scene_;
    MotionSearch search_;
    Group group_;
    Regularities found_;
};

}  // namespace

Regularities findSymmetries(const Scene& scene) {
    Finder finder(scene);
    finder.addMain();
    finder.addOthers();
    return std::move(finder).found();
}

}  // namespace brepair::regular
