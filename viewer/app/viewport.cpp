#include "viewer/app/viewport.h"

#include <QApplication>
#include <QMenu>
#include <QMouseEvent>
#include <QOpenGLContext>

#include "core/geometry/failure.h"
#include "viewer/app/menus.h"

namespace brepair::viewer {

Viewport::Viewport(Workspace& workspace, LinkedCamera& camera, Side side, QWidget* parent)
    : QOpenGLWidget(parent),
      workspace_(workspace),
      camera_(camera),
      side_(side),
      overlay_(new Overlay(workspace, camera, side, this)) {
    setAccessibleName(side == Side::Input ? "Input" : "Result");
    setMouseTracking(true);
    setFocusPolicy(Qt::ClickFocus);
    setContextMenuPolicy(Qt::PreventContextMenu);
    setMinimumSize(120, 120);
    // One pick for however many moves are waiting.
    hoverTimer_.setSingleShot(true);
    connect(&hoverTimer_, &QTimer::timeout, this, &Viewport::hover);
    connect(&workspace, &Workspace::changed, this, &Viewport::redraw);
    connect(&camera, &LinkedCamera::changed, this, &Viewport::redraw);
    connect(&camera, &LinkedCamera::changed, this, &Viewport::endHover);
    connect(&workspace.document(), &Document::sceneChanged, this, [this] { hoverTimer_.start(0); });
}

Viewport::~Viewport() {
    if (context() != nullptr) context()->disconnect(this);
    releaseStage();
}

void Viewport::releaseStage() {
    if (!stage_) return;
    makeCurrent();
    stage_.reset();
    doneCurrent();
}

void Viewport::guarded(const std::function<void()>& work) {
    std::string why;
    try {
        return work();
    } catch (const std::exception& error) {
        why = error.what();
    } catch (const Standard_Failure& failure) {
        why = describe(failure);
    }
    stage_.reset();
    // No dialog may open while a window is being painted.
    QTimer::singleShot(0, this, [this, why] {
        Q_EMIT workspace_.document().failed("Cannot draw with OpenGL", QString::fromStdString(why));
    });
}

void Viewport::initializeGL() {
    // A window that is floated or docked gets a new context.
    connect(context(), &QOpenGLContext::aboutToBeDestroyed, this, &Viewport::releaseStage);
    guarded([this] {
        stage_ = std::make_unique<Stage>(window()->winId(), devicePixelRatioF(), isMain() && side_ == Side::Result);
    });
    makeCurrent();
}

void Viewport::paintGL() {
    if (!stage_) return;
    const auto index = size_t(side_);
    guarded([&] {
        const Highlight& sketch = workspace_.hands().highlight(side_);
        stage_->draw({workspace_.picture(side_), sketch ? sketch : workspace_.selection().highlights[index],
                      workspace_.hover().highlights[index], camera_.get(), cuts(), workspace_.showsGhosts()});
    });
}

void Viewport::redraw() {
    update();
    overlay_->update();
}

void Viewport::resizeEvent(QResizeEvent* event) {
    QOpenGLWidget::resizeEvent(event);
    overlay_->setGeometry(rect());
    camera_.aspect = double(width()) / height();
    if (!isMain()) Q_EMIT workspace_.changed();
}

std::vector<Cut> Viewport::cuts() const {
    std::vector<Cut> cuts;
    if (const auto& section = workspace_.section()) cuts.push_back(*section);
    if (const auto& cut = workspace_.revealing(); cut && isMain()) cuts.push_back(*cut);
    // Far enough in front that a surface through the centre, even a steep one, leaves the window first.
    constexpr double spansAhead = 4;
    const Camera& camera = camera_.get();
    if (camera_.clearsView)
        cuts.push_back({camera.centre - camera.direction * (spansAhead * camera.span), camera.direction});
    return cuts;
}

Probe Viewport::probeAt(const QPointF& position) const {
    const Camera& camera = camera_.get();
    const double shorter = std::min(width(), height());
    const Vec3 origin =
        camera.pointAt((position.x() - width() / 2.0) / shorter, (height() / 2.0 - position.y()) / shorter);
    return {side_, {origin, camera.direction}, camera.span / shorter, cuts()};
}

Vec3 Viewport::pointAt(const QPointF& position) const {
    const Probe probe = probeAt(position);
    return pick(*workspace_.scene(), workspace_.style(), probe).point.value_or(probe.ray.origin);
}

std::optional<Vec3> Viewport::touchCube(const QPointF& position) {
    if (!stage_) return {};
    const QPoint pixel = (position * devicePixelRatioF()).toPoint();
    const auto direction = stage_->touchCube(pixel.x(), pixel.y());
    if (std::exchange(onCube_, direction.has_value()) || onCube_) update();
    return direction;
}

void Viewport::hover() {
    if (!pointer_ || gesture_ || !isReady()) return;
    const QPointF position = *pointer_;
    const Click click = touchCube(position) ? Click() : workspace_.clickAt(probeAt(position));
    // A plain body would light up whole whenever the pointer crossed it.
    const bool acts = click.overruling || click.anchors;
    const bool isIdleBody = !acts && click.subject && click.subject->kind == DecisionKind::Piece;
    workspace_.setHover(isIdleBody ? Selection() : workspace_.selectionBy(click));
    if (workspace_.tool() == Tool::Brush)
        overlay_->setRing(position, workspace_.hands().brushRadius() / probeAt(position).pixel);
    overlay_->setHint(QString::fromStdString(click.hint), position);
    setCursor(acts || onCube_                 ? Qt::PointingHandCursor
              : isHandTool(workspace_.tool()) ? Qt::CrossCursor
                                              : Qt::ArrowCursor);
}

void Viewport::endHover() {
    pointer_.reset();
    workspace_.setHover({});
    overlay_->setHint({}, {});
    overlay_->setRing({}, 0);
}

void Viewport::leaveEvent(QEvent* /*event*/) {
    endHover();
    touchCube({-1, -1});
}

void Viewport::mousePressEvent(QMouseEvent* event) {
    if (gesture_ && (event->buttons() & gesture_->button) != 0 && event->button() != gesture_->button) {
        gesture_->mayClick = false;
        return;
    }
    if (!isReady()) return;
    gesture_ = Gesture{event->button(), event->modifiers(), event->position(), event->position()};
    const auto point = pick(*workspace_.scene(), workspace_.style(), probeAt(event->position())).point;
    gesture_->pivot = isMain() && point ? *point : camera_.get().centre;
    const Tool tool = workspace_.tool();
    if ((tool == Tool::Brush || tool == Tool::Split) && event->button() == Qt::LeftButton &&
        event->modifiers() == Qt::NoModifier && !touchCube(event->position()))
        gesture_->strokes = strokeAt(event->position());
}

bool Viewport::strokeAt(const QPointF& position) {
    Probe probe = probeAt(position);
    probe.side = Side::Input;
    const auto point = surfacePoint(*workspace_.scene(), workspace_.style(), probe);
    if (!point) return false;
    HandTools& hands = workspace_.hands();
    workspace_.tool() == Tool::Brush ? hands.dab(*point) : hands.draw(*point);
    return true;
}

void Viewport::strokeTo(const QPointF& from, const QPointF& to) {
    constexpr double stride = 4;  // Pixels.
    const int steps = int(std::ceil(QLineF(from, to).length() / stride));
    for (int i = 1; i <= steps; ++i) strokeAt(from + (to - from) * i / steps);
    if (workspace_.tool() == Tool::Brush) overlay_->setRing(to, workspace_.hands().brushRadius() / probeAt(to).pixel);
}

// Two quick clicks are two clicks, as when a piece is taken through its states.
void Viewport::mouseDoubleClickEvent(QMouseEvent* event) { mousePressEvent(event); }

void Viewport::mouseMoveEvent(QMouseEvent* event) {
    if (gesture_) return drag(event->position());
    pointer_ = event->position();
    hoverTimer_.start(0);
}

void Viewport::drag(const QPointF& position) {
    constexpr double steadyHand = 4;  // How far a click may slip, in pixels.
    if (!gesture_) return;
    Gesture& gesture = *gesture_;
    if (!gesture.dragged && (position - gesture.start).manhattanLength() <= steadyHand) return;
    gesture.dragged = true;
    endHover();
    const QPointF last = std::exchange(gesture.last, position);
    const bool left = gesture.button == Qt::LeftButton;
    Camera camera = camera_.get();
    if (gesture.strokes) {
        strokeTo(last, position);
    } else if (left && gesture.modifiers.testFlag(Qt::ShiftModifier)) {
        overlay_->setBand(QRectF(gesture.start, position).normalized());
    } else if (left && !gesture.modifiers.testFlag(Qt::ControlModifier)) {
        constexpr double turnPerPixel = 0.45 * degree;
        const QPointF turn = (last - position) * turnPerPixel;
        camera_.set(camera.orbited(gesture.pivot, turn.x(), turn.y()));
    } else {
        camera.centre += probeAt(last).ray.origin - probeAt(position).ray.origin;
        camera_.set(camera);
    }
}

void Viewport::mouseReleaseEvent(QMouseEvent* event) {
    if (!gesture_ || event->button() != gesture_->button) return;
    drag(event->position());
    const Gesture gesture = std::exchange(gesture_, {}).value_or(Gesture());
    overlay_->setBand({});
    if (!isReady()) return;
    const bool left = gesture.button == Qt::LeftButton;
    if (gesture.strokes) {
        if (workspace_.tool() == Tool::Split) workspace_.hands().applyStroke();
    } else if (gesture.dragged) {
        if (left && gesture.modifiers.testFlag(Qt::ShiftModifier))
            zoomOn(QRectF(gesture.start, gesture.last).normalized());
    } else if (gesture.mayClick && left) {
        click(gesture.start, gesture.modifiers);
    } else if (gesture.mayClick && gesture.button == Qt::RightButton) {
        showMenu(gesture.start);
    }
}

void Viewport::wheelEvent(QWheelEvent* event) {
    if (!isReady()) return;
    // Single precision holds the picture together down to about this share of the part's size.
    constexpr double closest = 2e-6;
    constexpr double furthest = 50;
    constexpr double perNotch = 0.8;
    const double size = workspace_.picture(side_)->size;
    const Camera& camera = camera_.get();
    const double span =
        std::clamp(camera.span * std::pow(perNotch, event->angleDelta().y() / 120.0), closest * size, furthest * size);
    camera_.set(camera.zoomed(pointAt(event->position()), span / camera.span));
}

void Viewport::click(const QPointF& position, Qt::KeyboardModifiers modifiers) {
    if (const auto direction = touchCube(position)) return workspace_.lookAlong(*direction);
    Probe probe = probeAt(position);
    const Tool tool = workspace_.tool();
    if (tool == Tool::Grow) probe.side = Side::Input;
    const Pick picked = pick(*workspace_.scene(), workspace_.style(), probe);
    if (isHandTool(tool)) {
        if (picked.point && tool == Tool::Grow) workspace_.hands().growFrom(*picked.point);
        if (picked.point && tool == Tool::Measure) workspace_.hands().touch({side_, picked.triangle, *picked.point});
    } else if (modifiers == Qt::NoModifier) {
        workspace_.carryOut(workspace_.clickAt(probe));
    } else if (picked.face >= 0) {
        workspace_.toggleFace(picked.face);
    }
    pointer_ = position;
    hoverTimer_.start(0);
}

void Viewport::zoomOn(const QRectF& band) {
    Camera camera = camera_.get();
    camera.centre = pointAt(band.center());
    camera.span = std::max(band.width(), band.height()) * probeAt({}).pixel;
    Q_EMIT workspace_.zoomRequested(camera, camera_.clearsView, {});
}

void Viewport::showMenu(const QPointF& position) {
    endHover();
    auto* menu = new QMenu(this);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    addAnswers(*menu, workspace_, pick(*workspace_.scene(), workspace_.style(), probeAt(position)));
    menu->addAction("Open a zoom window here", this, [this, position] {
        constexpr double side = 40;
        zoomOn(QRectF(position - QPointF(side, side) / 2, QSizeF(side, side)));
    });
    menu->popup(mapToGlobal(position.toPoint()));
}

}  // namespace brepair::viewer
