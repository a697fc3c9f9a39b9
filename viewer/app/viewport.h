#pragma once

#include <QOpenGLWidget>

#include "viewer/app/overlay.h"
#include "viewer/scene/stage.h"

namespace brepair::viewer {

/// One window on the input or the result. It turns the mouse into moves of the camera, hovers and clicks.
class Viewport : public QOpenGLWidget {
    Q_OBJECT

public:
    Viewport(Workspace& workspace, LinkedCamera& camera, Side side, QWidget* parent = nullptr);
    ~Viewport() override;

    QPointF positionOf(const Vec3& point) const { return viewer::positionOf(point, camera_.get(), size()); }
    /// What is written beside the pointer.
    const QString& hint() const { return overlay_->hint(); }

protected:
    void initializeGL() override;
    void paintGL() override;
    void resizeEvent(QResizeEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void leaveEvent(QEvent* event) override;

private:
    /// From a button going down until it comes up.
    struct Gesture {
        Qt::MouseButton button = Qt::NoButton;
        Qt::KeyboardModifiers modifiers;
        QPointF start, last;
        Vec3 pivot;
        bool mayClick = true;
        bool dragged = false;
        bool strokes = false;  ///< It paints or splits.
    };

    bool isMain() const { return &camera_ == &workspace_.camera(); }
    bool isReady() const { return workspace_.picture(side_) != nullptr; }
    void redraw();
    void releaseStage();
    /// Runs `work`, and reports a failure of OCCT's or OpenGL's.
    void guarded(const std::function<void()>& work);

    std::vector<Cut> cuts() const;
    Probe probeAt(const QPointF& position) const;
    /// On the surface at `position`, else at the depth of the camera's centre.
    Vec3 pointAt(const QPointF& position) const;
    std::optional<Vec3> touchCube(const QPointF& position);

    void hover();
    void endHover();
    void drag(const QPointF& position);
    /// \returns whether there is a surface at `position` for the brush or the knife.
    bool strokeAt(const QPointF& position);
    void strokeTo(const QPointF& from, const QPointF& to);
    void click(const QPointF& position, Qt::KeyboardModifiers modifiers);
    void zoomOn(const QRectF& band);
    void showMenu(const QPointF& position);

    Workspace& workspace_;
    LinkedCamera& camera_;
    Side side_;
    std::unique_ptr<Stage> stage_;
    Overlay* overlay_;
    std::optional<Gesture> gesture_;
    std::optional<QPointF> pointer_;
    QTimer hoverTimer_;
    bool onCube_ = false;
};

}  // namespace brepair::viewer
