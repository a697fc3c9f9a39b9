#pragma once

#include <QDockWidget>

#include "viewer/app/workspace.h"

namespace brepair::viewer {

/// A close-up of before and after, with a camera of its own. The main windows outline what it shows.
class ZoomWindow : public QDockWidget {
    Q_OBJECT

public:
    ZoomWindow(Workspace& workspace, const Camera& camera, bool clearsView, const QString& subject, QWidget* parent);
    ~ZoomWindow() override;

private:
    Workspace& workspace_;
    LinkedCamera camera_;
    int number_;
};

/// The input and the result side by side, seen through one camera.
QWidget* makeViewportPair(Workspace& workspace, LinkedCamera& camera);

}  // namespace brepair::viewer
