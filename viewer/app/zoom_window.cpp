#include "viewer/app/zoom_window.h"

#include <QBoxLayout>

#include "viewer/app/viewport.h"

namespace brepair::viewer {

QWidget* makeViewportPair(Workspace& workspace, LinkedCamera& camera) {
    auto* pair = new QWidget;
    auto* layout = new QHBoxLayout(pair);
    layout->setContentsMargins({});
    layout->setSpacing(2);
    for (const Side side : {Side::Input, Side::Result}) layout->addWidget(new Viewport(workspace, camera, side), 1);
    return pair;
}

ZoomWindow::ZoomWindow(Workspace& workspace, const Camera& camera, bool clearsView, const QString& subject,
                       QWidget* parent)
    : QDockWidget(parent), workspace_(workspace), number_(workspace.addZoom(camera_)) {
    setWindowTitle(QString("Zoom %1").arg(number_) + (subject.isEmpty() ? "" : ": " + subject));
    setObjectName(QString("zoom%1").arg(number_));
    setAttribute(Qt::WA_DeleteOnClose);
    camera_.clearsView = clearsView;
    camera_.set(camera);
    setWidget(makeViewportPair(workspace, camera_));
}

ZoomWindow::~ZoomWindow() {
    delete widget();  // Its viewports use the camera.
    workspace_.removeZoom(number_);
}

}  // namespace brepair::viewer
