#include "viewer/app/workspace.h"

#include <gp_Quaternion.hxx>

#include "viewer/app/conversions.h"
#include "viewer/scene/wording.h"

namespace brepair::viewer {

namespace {

bool haveSameTurn(const gp_Trsf& a, const gp_Trsf& b) {
    return std::abs(a.GetRotation().Dot(b.GetRotation())) > std::cos(0.01 * degree);
}

}  // namespace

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

Workspace::Workspace(Document& document) : document_(document), hands_(document) {
    connect(&hands_, &HandTools::changed, this, &Workspace::changed);
    connect(&document, &Document::opened, this, [this] {
        camera_.set(fitted({}));
        if (isHandTool(tool_)) setTool(Tool::Overrule);
    });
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
    const std::shared_ptr<const Scene> last = std::exchange(marked_, document_.scene());
    const bool isNew = !last || &last->input() != &scene()->input();
    if (isNew) {
        pictures_ = {};
        painted_ = {};
        anchor_.reset();
        revealing_.reset();
    }
    if (isNew || last->bodies().size() != scene()->bodies().size()) style_.hiddenBodies.clear();
    selection_ = isNew ? Mark() : markOf(carriedOver(selection_, *last, *scene()));
    hover_ = {};
    paint();
    Q_EMIT selectionChanged();
}

void Workspace::paint() {
    if (scene() == nullptr) return;
    // An edit of the faces leaves the input as it looks.
    const auto& [before, styleBefore] = painted_;
    const bool keepsInput = before && styleBefore == style_ && style_.hiddenBodies.empty() &&
                            !scene()->input().hasFaces() && before->outcome().scanned == scene()->outcome().scanned &&
                            before->repair().shape.IsSame(scene()->repair().shape) &&
                            haveSameTurn(before->placement(), scene()->placement());
    painter_.submit([this, scene = document_.scene(), style = style_, kept = keepsInput ? pictures_[0] : nullptr](
                        const Message_ProgressRange& /*progress*/, const Worker::Post& post) {
        const std::array pictures{kept ? kept : std::make_shared<const Picture>(pictureOf(*scene, Side::Input, style)),
                                  std::make_shared<const Picture>(pictureOf(*scene, Side::Result, style))};
        post([this, pictures, scene, style] {
            const bool first = pictures_[0] == nullptr;
            const bool turned = !first && !haveSameTurn(pictures_[0]->placement, scene->placement());
            pictures_ = pictures;
            painted_ = {scene, style};
            if (first) camera_.set(fitted(camera_.get()));
            if (turned && scene->placement().Form() != gp_Identity) lookAlong(Camera().direction);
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

Workspace::Mark Workspace::markOf(const Selection& selection) const {
    if (selection.empty()) return {};
    auto on = [&](Side side) {
        return std::make_shared<const std::vector<Batch>>(highlightOf(*scene(), side, selection));
    };
    return {selection, {on(Side::Input), on(Side::Result)}};
}

const Decision* Workspace::selected() const {
    const auto id = selection_.id();
    return id ? scene()->outcome().find(*id) : nullptr;
}

void Workspace::select(const Selection& selection) {
    anchor_.reset();
    if (selection.empty() && std::exchange(revealing_, {})) Q_EMIT changed();
    if (selection == selection_) return;
    selection_ = selection == hover_ ? hover_ : markOf(selection);
    Q_EMIT selectionChanged();
    Q_EMIT changed();
}

void Workspace::setHover(const Selection& hover) {
    if (hover == hover_) return;
    hover_ = markOf(hover);
    Q_EMIT changed();
}

void Workspace::toggleFace(int face) {
    std::vector<int> faces = selection_.faces;
    if (std::erase(faces, face) == 0) faces.push_back(face);
    select(selectionOf(*scene(), std::move(faces)));
}

Selection Workspace::selectionBy(const Click& click) const {
    return click.face >= 0 ? selectionOf(*scene(), std::vector{click.face}) : selectionOf(*scene(), click.subject);
}

void Workspace::setTool(Tool tool) {
    tool_ = tool;
    anchor_.reset();
    hands_.clear();
    if (isHandTool(tool)) select({});
    Q_EMIT toolChanged();
}

Click Workspace::clickAt(const Probe& probe) const {
    return clickOn(*scene(), pick(*scene(), style_, probe), tool_, document_.edit().overrides, anchor_);
}

void Workspace::carryOut(const Click& click) {
    select(selectionBy(click));
    if (click.anchors) anchor_ = click.subject;
    if (click.overruling) document_.overrule(*click.overruling);
}

Camera Workspace::cameraOn(const CloseUp& closeUp) const {
    Camera camera = camera_.destination();
    if (norm(closeUp.outward) > 0) {
        const Probe probe{Side::Input, {closeUp.centre, camera.direction}};
        const bool faces = dot(camera.direction, closeUp.outward) < -std::cos(60 * degree);
        if (!faces || isHidden(*scene(), style_, probe, closeUp.centre, closeUp.extent))
            camera = facing(camera, closeUp.outward.Reversed());
    }
    constexpr double margin = 1.3;
    camera.centre = closeUp.centre;
    camera.span = margin * closeUp.extent;
    return camera;
}

void Workspace::fly(const CloseUp& closeUp, const std::function<Vantage(const Vec3&)>& vantageAlong) {
    // The main windows keep enough around a small fault to tell where it is.
    constexpr double leastShare = 0.2;
    Camera camera = cameraOn(closeUp);
    const Vantage vantage = vantageAlong(camera.direction);
    if (distance(vantage.direction, camera.direction) > 0) camera = facing(camera, vantage.direction);
    revealing_ = vantage.cut;
    camera.span = std::max(camera.span, leastShare * scene()->input().box.diagonal());
    camera_.flyTo(camera);
}

void Workspace::flyTo(const Place& place) {
    fly(scene()->closeUpOf(place), [&](const Vec3& wished) { return vantageOn(*scene(), style_, place, wished); });
}

void Workspace::flyToSelection() {
    fly(closeUpOf(*scene(), selection_),
        [&](const Vec3& wished) { return vantageOn(*scene(), style_, selection_, wished); });
}

Camera Workspace::facing(const Camera& camera, const Vec3& direction) const {
    const gp_Trsf& placement = scene()->placement();
    return camera.moved(placement).facing(gp_Vec(direction).Transformed(placement).XYZ()).moved(placement.Inverted());
}

void Workspace::lookAlong(const Vec3& direction) {
    revealing_.reset();
    camera_.flyTo(fitted(Camera().facing(direction).moved(scene()->placement().Inverted())));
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
