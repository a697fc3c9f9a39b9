#include "viewer/app/icons.h"

#include <QGuiApplication>
#include <QPainter>
#include <QPalette>

namespace brepair::viewer {
namespace {

/// Polylines on a grid of 24, parted by semicolons, in the order of `Icon`.
constexpr std::array strokes{
    "12 2 21 7 21 17 12 22 3 17 3 7 12 2;3 7 12 12 21 7;12 12 10 15 14 18 12 22",
    "19 10 19 7 11 7 9 5 3 5 3 19 19 19 22 10 6 10 3 19",
    "4 4 17 4 20 7 20 20 4 20 4 4;8 4 8 9 15 9 15 4;8 20 8 14 16 14 16 20",
    "4 14 4 20 20 20 20 14;12 15 12 3;8 7 12 3 16 7",
    "9 5 4 10 9 15;4 10 15 10 18 11 20 14 19 18 16 20 12 20",
    "15 5 20 10 15 15;20 10 9 10 6 11 4 14 5 18 8 20 12 20",
    "6 3 6 19 10 15 13 21 16 20 13 14 19 14 6 3",
    "4 20 5 15 16 4 20 8 9 19 4 20;13 7 17 11",
    "12 4 12 20;2 12 9 12;6 9 9 12 6 15;22 12 15 12;18 9 15 12 18 15",
    "4 7 20 7;9 7 9 4 15 4 15 7;6 7 7 21 17 21 18 7;10 11 10 17;14 11 14 17",
    "8 20 8 4;4 8 8 4 12 8;16 4 16 20;12 16 16 20 20 16",
    "21 3 11 11 13 13 21 3;11 11 7 12 6 17 3 20 9 19 12 17 13 13",
    "10 10 14 10 14 14 10 14 10 10;12 7 12 2;9 5 12 2 15 5;12 17 12 22;9 19 12 22 15 19;7 12 2 12;5 9 2 12 5 15;17 12 "
    "22 12;19 9 22 12 19 15",
    "12 5 3 5 3 19 7 19;17 5 21 5 21 19 12 19;16 2 8 22",
    "2 8 22 8 22 16 2 16 2 8;6 8 6 12;10 8 10 11;14 8 14 12;18 8 18 11",
    "3 8 3 3 8 3;16 3 21 3 21 8;21 16 21 21 16 21;8 21 3 21 3 16;8 8 16 8 16 16 8 16 8 8",
    "3 3 17 3 17 17 3 17 3 3;17 17 22 22;10 7 10 13;7 10 13 10",
    "15 5 8 12 15 19",
    "9 5 16 12 9 19",
};
static_assert(strokes.size() == size_t(Icon::Next) + 1);

QIcon drawn(const std::function<void(QPainter&)>& draw) {
    QIcon icon;
    for (const int size : {16, 20, 32, 40, 64}) {
        QPixmap pixmap(size, size);
        pixmap.fill(Qt::transparent);
        QPainter painter(&pixmap);
        painter.setRenderHint(QPainter::Antialiasing);
        painter.scale(size / 24.0, size / 24.0);
        draw(painter);
        painter.end();
        icon.addPixmap(pixmap);
    }
    return icon;
}

}  // namespace

QIcon iconOf(Icon icon) {
    const QColor colour = icon == Icon::Application ? QColor(0x0072b2) : QGuiApplication::palette().text().color();
    return drawn([&](QPainter& painter) {
        painter.setOpacity(0.8);
        painter.setPen(QPen(colour, 1.7, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
        for (const QString& stroke : QString(strokes[size_t(icon)]).split(';')) {
            const QStringList numbers = stroke.split(' ');
            QPolygonF line;
            for (int i = 0; i + 1 < numbers.size(); i += 2) line << QPointF(numbers[i].toInt(), numbers[i + 1].toInt());
            painter.drawPolyline(line);
        }
    });
}

QIcon swatchOf(Layer layer) {
    const LayerLook& look = lookOf(layer);
    return drawn([&](QPainter& painter) {
        painter.setPen(Qt::NoPen);
        painter.setBrush(QColor(look.colour));
        if (layer == Layer::TJoints)
            painter.drawEllipse(QPointF(12, 12), 6, 6);
        else
            painter.drawRoundedRect(look.isLine ? QRectF(1, 9.5, 22, 5) : QRectF(2, 2, 20, 20), 3, 3);
    });
}

}  // namespace brepair::viewer
