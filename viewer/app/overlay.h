#pragma once

#include <QWidget>

#include "viewer/app/workspace.h"

namespace brepair::viewer {

/// Where `point` appears in a window of `size`.
QPointF positionOf(const Vec3& point, const Camera& camera, const QSize& size);

/// The text and the flat marks over one window. They change without the model being drawn again.
class Overlay : public QWidget {
public:
    Overlay(Workspace& workspace, const LinkedCamera& camera, Side side, QWidget* parent);

    void setHint(const QString& hint, const QPointF& position);
    const QString& hint() const { return hint_; }
    /// The rectangle that is being dragged; null if none is.
    void setBand(const QRectF& band);

    /// The rim of the brush; none if the radius is 0.
    void setRing(const QPointF& centre, double radius);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    void paintCaption(QPainter& painter, bool isMain) const;
    void paintRuler(QPainter& painter) const;
    void paintLegend(QPainter& painter, const Legend& legend) const;
    void paintZooms(QPainter& painter) const;
    void paintHint(QPainter& painter) const;

    Workspace& workspace_;
    const LinkedCamera& camera_;
    Side side_;
    QString hint_;
    QPointF hintPosition_;
    QRectF band_, ring_;
};

}  // namespace brepair::viewer
