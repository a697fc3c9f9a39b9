#include "viewer/app/overlay.h"

#include <QLocale>
#include <QPainter>

#include "viewer/app/conversions.h"
#include "viewer/scene/wording.h"

namespace brepair::viewer {
namespace {

constexpr int margin = 10;
constexpr int padding = 6;
constexpr QColor ink(0xf0, 0xf3, 0xf6);

/// A dark plate, which keeps text legible over any colour.
void paintPlate(QPainter& painter, const QRectF& content, int opacity = 170) {
    painter.setPen(Qt::NoPen);
    painter.setBrush(QColor(0x14, 0x18, 0x1e, opacity));
    painter.drawRoundedRect(content.adjusted(-padding, -padding + 2, padding, padding - 2), 4, 4);
    painter.setBrush(Qt::NoBrush);
    painter.setPen(ink);
}

QString countOf(const Tessellation& shape) {
    const int count = shape.elementCount();
    return QString("%1 %2%3").arg(QLocale(QLocale::English).toString(count), shape.hasFaces() ? "face" : "triangle",
                                  count == 1 ? "" : "s");
}

}  // namespace

QPointF positionOf(const Vec3& point, const Camera& camera, const QSize& size) {
    const auto [x, y] = camera.project(point);
    const double shorter = std::min(size.width(), size.height());
    return {size.width() / 2.0 + x * shorter, size.height() / 2.0 - y * shorter};
}

Overlay::Overlay(Workspace& workspace, const LinkedCamera& camera, Side side, QWidget* parent)
    : QWidget(parent), workspace_(workspace), camera_(camera), side_(side) {
    setAttribute(Qt::WA_TransparentForMouseEvents);
}

void Overlay::setHint(const QString& hint, const QPointF& position) {
    if (hint.isEmpty() && hint_.isEmpty()) return;
    hint_ = hint;
    hintPosition_ = position;
    update();
}

void Overlay::setBand(const QRectF& band) {
    band_ = band;
    update();
}

void Overlay::setRing(const QPointF& centre, double radius) {
    if (radius == 0 && ring_.isNull()) return;
    ring_ = {centre - QPointF(radius, radius), QSizeF(radius, radius) * 2};
    update();
}

void Overlay::paintEvent(QPaintEvent* /*event*/) {
    const auto& picture = workspace_.picture(side_);
    if (!picture) return;
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    const bool isMain = &camera_ == &workspace_.camera();
    if (isMain) {
        paintZooms(painter);
        paintLegend(painter, picture->legend);
    }
    paintCaption(painter, isMain);
    paintRuler(painter);
    if (!band_.isNull()) {
        painter.setPen(QPen(ink, 1, Qt::DashLine));
        painter.setBrush(QColor(255, 255, 255, 30));
        painter.drawRect(band_);
    }
    painter.setPen(QPen(ink, 1.5));
    painter.setBrush(Qt::NoBrush);
    if (!ring_.isNull()) painter.drawEllipse(ring_);
    paintHint(painter);
}

void Overlay::paintCaption(QPainter& painter, bool isMain) const {
    const Scene& scene = *workspace_.scene();
    QString text = side_ == Side::Input ? "Before" : "After";
    if (isMain)
        text = QString(side_ == Side::Input ? "Input"
                       : scene.converted()  ? "Converted"
                                            : "Repaired") +
               "  ·  " + countOf(scene.figure(side_).tessellation);
    const QRectF box(QPointF(margin + padding, margin + 2), fontMetrics().size(0, text));
    paintPlate(painter, box);
    painter.drawText(box, Qt::AlignCenter, text);
}

void Overlay::paintRuler(QPainter& painter) const {
    constexpr double longest = 110;
    const double pixel = camera_.get().span / std::min(width(), height());
    const double decade = std::pow(10, std::floor(std::log10(longest * pixel)));
    const double most = longest * pixel / decade;
    const double length = decade * (most >= 5 ? 5 : most >= 2 ? 2 : 1);
    const QString text = textOf(lengthText(length));
    const QSizeF size(length / pixel + padding + fontMetrics().horizontalAdvance(text), fontMetrics().height());
    const QRectF box(QPointF(margin + padding, height() - margin - 2 - size.height()), size);
    paintPlate(painter, box);
    const QPointF start(box.left(), box.center().y() + 2);
    const QPointF end = start + QPointF(length / pixel, 0);
    painter.drawPolyline(QPolygonF{start - QPointF(0, 5), start, end, end - QPointF(0, 5)});
    painter.drawText(box, Qt::AlignRight | Qt::AlignVCenter, text);
}

void Overlay::paintLegend(QPainter& painter, const Legend& legend) const {
    constexpr int ticks = 5;
    constexpr int swatch = 12;
    auto entries = legend.entries;
    for (int i = ticks - 1; legend.scaleTop && i >= 0; --i)
        entries.emplace_back(scaleColour(i / (ticks - 1.0)), lengthText(*legend.scaleTop * i / (ticks - 1)));
    if (entries.empty()) return;
    const int line = fontMetrics().height() + 2;
    int widest = fontMetrics().horizontalAdvance(textOf(legend.title));
    for (const auto& [colour, name] : entries)
        widest = std::max(widest, swatch + padding + fontMetrics().horizontalAdvance(textOf(name)));
    QRectF box(0, 0, widest, line * double(entries.size() + 1));
    box.moveBottomRight(QPointF(width() - margin - padding, height() - margin - 2));
    paintPlate(painter, box);
    QRectF row(box.topLeft(), QSizeF(widest, line));
    painter.drawText(row, Qt::AlignVCenter, textOf(legend.title));
    const QRectF bar(box.left(), box.top() + 1.5 * line, swatch, line * (ticks - 1));
    QLinearGradient gradient(bar.topLeft(), bar.bottomLeft());
    for (size_t i = 0; i < entries.size(); ++i) {
        row.translate(0, line);
        if (legend.scaleTop)
            gradient.setColorAt(double(i) / (ticks - 1), QColor(entries[i].first));
        else
            painter.fillRect(QRectF(row.left(), row.center().y() - swatch / 2.0, swatch, swatch), entries[i].first);
        painter.drawText(row.adjusted(swatch + padding, 0, 0, 0), Qt::AlignVCenter, textOf(entries[i].second));
    }
    if (legend.scaleTop) painter.fillRect(bar, gradient);
}

void Overlay::paintZooms(QPainter& painter) const {
    constexpr double smallest = 16;
    for (const auto& [number, linked] : workspace_.zooms()) {
        const Camera& zoom = linked->get();
        const double x = std::max(linked->aspect, 1.0) / 2;
        const double y = std::max(1 / linked->aspect, 1.0) / 2;
        QPolygonF outline;
        for (const Vec3& corner : {zoom.pointAt(-x, y), zoom.pointAt(x, y), zoom.pointAt(x, -y), zoom.pointAt(-x, -y)})
            outline << positionOf(corner, camera_.get(), size());
        if (const QRectF bounds = outline.boundingRect(); std::max(bounds.width(), bounds.height()) < smallest)
            outline = QRectF(bounds.center() - QPointF(smallest, smallest) / 2, QSizeF(smallest, smallest));
        painter.setBrush(Qt::NoBrush);
        for (const QPen& pen : {QPen(QColor(0x14, 0x18, 0x1e), 3.5), QPen(ink, 1.5)}) {
            painter.setPen(pen);
            painter.drawPolygon(outline);
        }
        const QString text = QString::number(number);
        QRectF tag(QPointF(), fontMetrics().size(0, text));
        tag.moveBottomRight(outline.first() - QPointF(padding, padding - 2));
        paintPlate(painter, tag, 230);
        painter.drawText(tag, Qt::AlignCenter, text);
    }
}

void Overlay::paintHint(QPainter& painter) const {
    if (hint_.isEmpty()) return;
    constexpr int offset = 22;
    const QRect room = rect().adjusted(margin, margin, -margin, -margin);
    QRectF box = fontMetrics().boundingRect(QRect(0, 0, std::min(340, room.width()), 0), Qt::TextWordWrap, hint_);
    box.moveTopLeft(hintPosition_ + QPointF(offset, offset));
    if (box.right() > room.right()) box.moveRight(room.right());
    if (box.bottom() > room.bottom()) box.moveBottom(hintPosition_.y() - offset);
    paintPlate(painter, box, 235);
    painter.drawText(box, Qt::TextWordWrap, hint_);
}

}  // namespace brepair::viewer
