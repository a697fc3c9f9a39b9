#pragma once

#include <gtest/gtest.h>

#include <QComboBox>
#include <QProcess>
#include <QSettings>

#include "core/mesh/mesh_shape.h"
#include "occt_ext/exchange/exchange.h"
#include "tests/support/parts.h"
#include "tests/support/stl_text.h"
#include "tests/viewer/driver.h"
#include "viewer/app/conversions.h"

inline void PrintTo(const QString& text, std::ostream* stream) {  // NOLINT(readability-identifier-naming)
    *stream << text.toStdString();
}

namespace brepair::test {

using namespace viewer;

/// Whether a pixel has the hue and about the saturation of `colour`, however brightly it is lit.
inline bool looksLike(const QColor& pixel, viewer::Colour colour) {
    const QColor wanted(colour);
    return std::abs(pixel.hue() - wanted.hue()) <= 4 && std::abs(pixel.saturation() - wanted.saturation()) < 70;
}

inline int pixelsOf(Viewport& view, viewer::Colour colour) {
    const QImage image = view.grabFramebuffer();
    int count = 0;
    for (int y = 0; y < image.height(); ++y)
        for (int x = 0; x < image.width(); ++x) count += int(looksLike(image.pixelColor(x, y), colour));
    return count;
}
inline int pixelsOf(Viewport& view, Layer layer) { return pixelsOf(view, lookOf(layer).colour); }

inline QColor pixelAt(Viewport& view, const Vec3& point) {
    const QPointF position = view.positionOf(point);
    return view.grabFramebuffer().pixelColor(int(position.x()), int(position.y()));
}
inline bool shows(Viewport& view, const Vec3& point, Layer layer) {
    // The edge of a face may be drawn over the middle of a line.
    const QImage image = view.grabFramebuffer();
    const QPoint pixel(int(view.positionOf(point).x()), int(view.positionOf(point).y()));
    return std::ranges::any_of(std::array{-1, 0, 1}, [&](int down) {
        return looksLike(image.pixelColor(pixel + QPoint(0, down)), lookOf(layer).colour);
    });
}

struct Exit {
    int status = -1;
    QString output;
};

inline Exit run(const QString& program, const QStringList& arguments) {
    QProcess process;
    process.setProcessChannelMode(QProcess::MergedChannels);
    process.start(program, arguments);
    process.waitForFinished(-1);
    return {process.exitStatus() == QProcess::NormalExit ? process.exitCode() : -1, process.readAll()};
}

class Viewer : public testing::Test {
protected:
    void SetUp() override { QSettings().clear(); }
    void TearDown() override {
        user.answer("Discard");
        user.window.close();
    }

    void open(const Mesh& mesh, bool convert = false, const std::string& name = "crate.stl") {
        FileFlow::setConvertsByDefault(convert);
        user.open(scratch.write(name, binaryStl(mesh)));
        ASSERT_TRUE(user.window.document().scene()) << user.messages().join('\n').toStdString();
    }
    Viewport& input() const { return user.view(Side::Input); }
    Viewport& result() const { return user.view(Side::Result); }
    Mesh resultMesh() { return meshOf(user.scene().outcome().shape); }
    bool isSound() const { return user.status().contains("Closed valid solid"); }
    size_t overrides() { return user.window.document().edit().overrides.size(); }
    void choose(const QString& box, const QString& entry) {
        user.control<QComboBox>(box).setCurrentText(entry);
        user.settle();
    }

    TopoDS_Shape exported(const std::string& name) {
        user.answer(nameOfPath(scratch / name));
        user.press({"Ctrl+E"});
        return readModel(scratch / name).shape;
    }

    Scratch scratch;
    Driver user;
};

}  // namespace brepair::test
