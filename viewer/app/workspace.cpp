#include "viewer/app/workspace.h"

#include "viewer/app/conversions.h"
#include "viewer/scene/wording.h"

namespace brepair::viewer {

LinkedCamera::LinkedCamera() {
    flight_.setStartValue(0.0);
    flight_.setEndValue(1.0);
    flight_.setDuration(280);
    flight_.setEasingCurve(QEasingCurve::InOutQuad);
    connect(&flight_, &QVariantAnimation::valueChanged, this, [this](const QVariant& share) {
        camera_ = between(from_, to_, share.toDouble());
        Q_EMIT changed();
    });
}

void LinkedCamera::set(const Camera& camera) {
    flight_.stop();
    camera_ = camera;
    Q_EMIT changed();
}

void LinkedCamera::flyTo(const Camera& camera) {
    flight_.stop();
    from_ = camera_;
    to_ = camera;
    flight_.start();
}

Workspace::Workspace(Document& document) : document_(document) {
    connect(&document, &Document::sceneChanged, this, &Workspace::followScene);
    connect(&painter_, &Worker::busyChanged, this, &Workspace::painterChanged);
    connect(&painter_, &Worker::failed, this,
            [this](const QString& why) { Q_EMIT document_.failed("Cannot draw the model", why); });
    blink_.setInterval(600);
    connect(&blink_, &QTimer::timeout, this, [this] {
        showsGhosts_ = !showsGhosts_;
        if (style_.focus) Q_EMIT changed();
    });
}

void Workspace::followScene() {
    if (std::exchange(input_, &scene()->input()) != &scene()->input()) {
        pictures_ = {};
        selection_ = {};
        anchor_.reset();
    }
    selection_ = markOf(selection_.id);
    hover_ = {};
    paint();
    Q_EMIT selectionChanged();
}

void Workspace::paint() {
    if (scene() == nullptr) return;
    painter_.submit([this, scene = document_.scene(), style = style_](const Message_ProgressRange& /*progress*/,
                                                                      const Worker::Post& post) {
        const std::array pictures{std::make_shared<const Picture>(pictureOf(*scene, Side::Input, style)),
                                  std::make_shared<const Picture>(pictureOf(*scene, Side::Result, style))};
        post([this, pictures] {
            const bool first = pictures_[0] == nullptr;
            pictures_ = pictures;
            if (first) camera_.set(fitted({}));
            Q_EMIT changed();
        });
    });
}

void Workspace::setStyle(const Style& style) {
    if (style == style_) return;
    style_ = style;
    paint();
    Q_EMIT styleChanged();
}

void Workspace::setBlinking(bool blinking) {
    blinking ? blink_.start() : blink_.stop();
    showsGhosts_ = !blinking;
    Q_EMIT changed();
}

void Workspace::setSection(const std::optional<Cut>& section) {
    section_ = section;
    Q_EMIT changed();
}

Workspace::Mark Workspace::markOf(const std::optional<DecisionId>& id) const {
    if (!id) return {};
    auto on = [&](Side side) { return std::make_shared<const std::vector<Batch>>(highlightOf(*scene(), side, *id)); };
    return {id, {on(Side::Input), on(Side::Result)}};
}

const Decision* Workspace::selected() const {
    return selection_.id ? scene()->outcome().find(*selection_.id) : nullptr;
}

void Workspace::select(const std::optional<DecisionId>& id) {
    anchor_.reset();
    if (id == selection_.id) return;
    selection_ = id == hover_.id ? hover_ : markOf(id);
    Q_EMIT selectionChanged();
    Q_EMIT changed();
}

void Workspace::setHover(const std::optional<DecisionId>& id) {
    if (id == hover_.id) return;
    hover_ = markOf(id);
    Q_EMIT changed();
}

void Workspace::setTool(Tool tool) {
    tool_ = tool;
    anchor_.reset();
}

Click Workspace::clickAt(const Probe& probe) const {
    return clickOn(*scene(), pick(*scene(), style_, probe), tool_, document_.edit().overrides, anchor_);
}

void Workspace::carryOut(const Click& click) {
    select(click.subject);
    if (click.anchors) anchor_ = click.subject;
    if (click.overruling) document_.overrule(*click.overruling);
}

Camera Workspace::cameraOn(const CloseUp& closeUp) const {
    Camera camera = camera_.destination();
    if (norm(closeUp.outward) > 0) {
        const Probe probe{Side::Input, {closeUp.centre, camera.direction}};
        const bool faces = dot(camera.direction, closeUp.outward) < -std::cos(60 * degree);
        if (!faces || isHidden(*scene(), style_, probe, closeUp.centre, closeUp.extent))
            camera = camera.facing(closeUp.outward.Reversed());
    }
    constexpr double margin = 1.3;
    camera.centre = closeUp.centre;
    camera.span = margin * closeUp.extent;
    return camera;
}

void Workspace::flyTo(const CloseUp& closeUp) {
    // The main windows keep enough around a small fault to tell where it is.
    constexpr double leastShare = 0.2;
    Camera camera = cameraOn(closeUp);
    camera.span = std::max(camera.span, leastShare * scene()->input().box.diagonal());
    camera_.flyTo(camera);
}

Camera Workspace::fitted(const Camera& camera) const {
    return camera.fitted(scene()->figure(Side::Input).tessellation.mesh.points, camera_.aspect);
}

int Workspace::addZoom(const LinkedCamera& camera) {
    int number = 1;
    while (zooms_.contains(number)) ++number;
    zooms_[number] = &camera;
    connect(&camera, &LinkedCamera::changed, this, &Workspace::changed);
    return number;
}

void Workspace::removeZoom(int number) {
    zooms_.erase(number);
    Q_EMIT changed();
}

void Workspace::openZoomOn(const Decision& decision) {
    Q_EMIT zoomRequested(cameraOn(scene()->closeUpOf(decision, true)), true,
                         textOf(titleOf(decision.id.kind) + ", " + lengthText(decision.size)));
}

}  // namespace brepair::viewer
