#include "viewer/app/hand_tools.h"

#include "viewer/app/conversions.h"
#include "viewer/scene/wording.h"

namespace brepair::viewer {

HandTools::HandTools(Document& document) : document_(document) {
    connect(&document, &Document::editChanged, this, &HandTools::clear);
    connect(&document, &Document::sceneChanged, this, [this] {
        if (!touches_.empty()) clear();
    });
    connect(&worker_, &Worker::busyChanged, this, [this] {
        if (stale_ && !worker_.busy()) preview();
    });
    connect(&worker_, &Worker::failed, this,
            [this](const QString& why) { Q_EMIT document_.failed("The tool has failed", why); });
}

double HandTools::brushRadius() const { return brushShare_ * document_.scene()->input().box.diagonal(); }

void HandTools::setBrushShare(double share) {
    brushShare_ = share;
    if (!painting_.radius) return;
    painting_.radius = brushRadius();
    preview();
}

std::shared_ptr<Easel> HandTools::easel() {
    const TopoDS_Shape& mesh = document_.scene()->repair().shape;
    const std::optional<double>& tolerance = document_.edit().options.repair.tolerance;
    if (!easel_ || !easel_->isFor(mesh, tolerance)) easel_ = std::make_shared<Easel>(mesh, tolerance);
    return easel_;
}

void HandTools::dab(const Vec3& point) {
    if (!painting_.radius) painting_ = {{}, brushRadius()};
    auto isNear = [&](const Vec3& other) { return distance(other, point) < brushRadius() / 3; };
    if (std::ranges::any_of(painting_.dabs, isNear)) return;
    painting_.dabs.push_back(point);
    preview();
}

void HandTools::growFrom(const Vec3& point) {
    painting_ = {{point}};
    preview();
}

// A preview that is under way is let finish, or a steady stroke would show none.
void HandTools::preview() {
    stale_ = worker_.busy();
    if (stale_) return;
    worker_.submit([this, easel = easel(), painting = painting_](const Message_ProgressRange& /*progress*/,
                                                                 const Worker::Post& post) {
        post([this, made = easel->previewOf(painting)] {
            fit_ = made.fit;
            sketch(made.sketches[0], made.sketches[1]);
        });
    });
}

void HandTools::applyPaint(Action action) {
    if (!hasPaint()) return;
    const Choice choice{action, {}, painting_.radius};
    document_.instruct(choice, painting_.dabs, textOf(commandFor(DecisionKind::Instruction, choice)));
}

void HandTools::draw(const Vec3& point) {
    stroke_.push_back(point);
    Sketch line;
    for (size_t i = 1; i < stroke_.size(); ++i) line.lines.push_back({stroke_[i - 1], stroke_[i]});
    sketch(line, line);
}

void HandTools::applyStroke() {
    const std::vector<Vec3> stroke = stroke_;
    clear();
    if (stroke.size() > 1) document_.instruct({Action::Split}, stroke, "Split the face");
}

void HandTools::touch(const Touch& touch) {
    if (touches_.size() == 2) touches_.clear();
    touches_.push_back(touch);
    worker_.submit([this, easel = easel(), scene = document_.scene(), touches = touches_](
                       const Message_ProgressRange& /*progress*/, const Worker::Post& post) {
        post([this, made = measure(*scene, *easel, touches)] {
            measurement_ = made;
            sketch(made.sketch, made.sketch);
        });
    });
}

void HandTools::sketch(const Sketch& input, const Sketch& result) {
    for (const Side side : {Side::Input, Side::Result})
        highlights_[size_t(side)] = std::make_shared<const std::vector<Batch>>(
            highlightOf(*document_.scene(), side == Side::Input ? input : result));
    Q_EMIT changed();
}

void HandTools::clear() {
    stale_ = false;
    worker_.cancel();
    painting_ = {};
    fit_.reset();
    stroke_.clear();
    touches_.clear();
    measurement_ = {};
    highlights_ = {};
    Q_EMIT changed();
}

}  // namespace brepair::viewer
