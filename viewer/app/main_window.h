#pragma once

#include <QMainWindow>

#include "viewer/app/file_flow.h"
#include "viewer/app/workspace.h"

class QLabel;
class QProgressBar;
class QStackedWidget;

namespace brepair::viewer {

class MainWindow : public QMainWindow {
    Q_OBJECT

public:
    /// \param attended someone is there to answer dialogs, and the layout is theirs to keep.
    explicit MainWindow(bool attended = true);
    ~MainWindow() override;

    Document& document() { return document_; }
    Workspace& workspace() { return workspace_; }
    FileFlow& files() { return files_; }

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void addPanels();
    void addStatusBar();
    void showModel();
    void showStatus();
    void openZoom(const Camera& camera, bool clearsView, const QString& subject);
    void closeZooms();

    bool attended_;
    Document document_;
    Workspace workspace_;
    FileFlow files_;
    QStackedWidget* pages_;
    QList<QDockWidget*> panels_;
    QLabel* verdict_ = nullptr;
    QLabel* remark_ = nullptr;
    QWidget* work_ = nullptr;
    QLabel* activity_ = nullptr;
    QProgressBar* progress_ = nullptr;
    QTimer patience_;  ///< Short work shows no progress bar.
};

/// The settings that the viewer needs before there is a QApplication.
void prepareApplication();

}  // namespace brepair::viewer
