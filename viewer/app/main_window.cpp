#include "viewer/app/main_window.h"

#include <QAction>
#include <QBoxLayout>
#include <QCloseEvent>
#include <QCoreApplication>
#include <QLabel>
#include <QMimeData>
#include <QProgressBar>
#include <QScreen>
#include <QSettings>
#include <QStackedWidget>
#include <QStatusBar>
#include <QSurfaceFormat>
#include <QTabWidget>
#include <QToolButton>

#include "viewer/app/conversions.h"
#include "viewer/app/details_panel.h"
#include "viewer/app/fault_panel.h"
#include "viewer/app/icons.h"
#include "viewer/app/layer_panel.h"
#include "viewer/app/menus.h"
#include "viewer/app/outline_panel.h"
#include "viewer/app/regularity_controls.h"
#include "viewer/app/tolerance_panel.h"
#include "viewer/app/welcome_page.h"
#include "viewer/app/zoom_window.h"

namespace brepair::viewer {
namespace {

/// A layout that was saved with other panels is not restored.
constexpr int layoutVersion = 1;

QString droppedFile(const QMimeData& data) {
    return data.urls().size() == 1 ? data.urls().first().toLocalFile() : QString();
}

}  // namespace

void prepareApplication() {
    QCoreApplication::setOrganizationName("brepair");
    QCoreApplication::setApplicationName("brepair-viewer");
    // Debian's OCCT draws through GLX alone, so a Wayland desktop shows the viewer through XWayland.
    qputenv("QT_QPA_PLATFORM", "xcb");
    qputenv("QT_XCB_GL_INTEGRATION", "xcb_glx");
    QSurfaceFormat format;
    format.setDepthBufferSize(24);
    format.setStencilBufferSize(8);
    format.setProfile(QSurfaceFormat::CompatibilityProfile);  // The core profile has no wide lines.
    QSurfaceFormat::setDefaultFormat(format);
}

MainWindow::MainWindow(bool attended)
    : attended_(attended), workspace_(document_), files_(document_, *this), pages_(new QStackedWidget) {
    setWindowIcon(iconOf(Icon::Application));
    setAcceptDrops(true);
    pages_->addWidget(makeWelcomePage(files_));
    pages_->addWidget(makeViewportPair(workspace_, workspace_.camera()));
    setCentralWidget(pages_);
    addPanels();
    addStatusBar();
    resize(QSize(1500, 900).boundedTo(screen()->availableSize()));
    if (attended) restoreGeometry(QSettings().value("geometry").toByteArray());

    connect(&document_, &Document::opened, this, &MainWindow::showModel);
    connect(&document_, &Document::statusChanged, this, &MainWindow::showStatus);
    connect(&document_, &Document::editChanged, this, [this] { remark_->clear(); });
    connect(&workspace_, &Workspace::zoomRequested, this, &MainWindow::openZoom);
    if (attended)
        connect(
            &document_, &Document::failed, this,
            [this](const QString& title, const QString& message) { showFailure(this, title, message); },
            Qt::QueuedConnection);
    showStatus();
}

MainWindow::~MainWindow() {
    // They refer to members, which go before the children do.
    closeZooms();
    qDeleteAll(panels_);
    delete pages_;
}

void MainWindow::addPanels() {
    auto* blink = new QAction("&Blink the Ghosts", this);
    blink->setCheckable(true);
    blink->setShortcut({"B"});
    connect(blink, &QAction::toggled, &workspace_, &Workspace::setBlinking);
    auto* outline = new OutlinePanel(workspace_);
    auto* details = new DetailsPanel(workspace_, files_);
    connect(outline, &OutlinePanel::rowPicked, details, &DetailsPanel::setRow);
    auto* part = new QWidget;
    auto* column = new QVBoxLayout(part);
    column->setContentsMargins({});
    column->setSpacing(2);
    column->addWidget(makeDetailSlider(workspace_));
    column->addWidget(new FaultPanel(workspace_));
    column->addWidget(outline, 1);
    auto* tabs = new QTabWidget;
    tabs->setDocumentMode(true);
    tabs->addTab(part, "Part");
    tabs->addTab(new LayerPanel(workspace_, blink), "Layers");
    tabs->addTab(new TolerancePanel(document_), "Tolerance");

    PanelActions actions{blink, {}, [outline](int by) { outline->step(by); }};
    auto add = [&](const QString& name, QWidget* panel, Qt::DockWidgetArea area) {
        auto* dock = new QDockWidget(name);
        dock->setObjectName(name);
        dock->setWidget(panel);
        addDockWidget(area, dock);
        dock->hide();
        panels_ << dock;
        actions.toggles << dock->toggleViewAction();
        return dock;
    };
    // Its tabs say what it is.
    add("Part", tabs, Qt::RightDockWidgetArea)->setTitleBarWidget(new QWidget);
    add("Details", details, Qt::RightDockWidgetArea);
    setCorner(Qt::BottomLeftCorner, Qt::LeftDockWidgetArea);
    setCorner(Qt::BottomRightCorner, Qt::RightDockWidgetArea);
    addMenus(*this, workspace_, files_, actions);
}

void MainWindow::addStatusBar() {
    verdict_ = new QLabel;
    verdict_->setObjectName("verdict");
    remark_ = new QLabel;
    remark_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    for (QLabel* label : {verdict_, remark_}) {
        label->setTextFormat(Qt::PlainText);
        label->setMinimumWidth(1);
    }
    activity_ = new QLabel;
    progress_ = new QProgressBar;
    progress_->setFixedSize(160, fontMetrics().height());
    progress_->setTextVisible(false);
    auto* cancel = new QToolButton;
    cancel->setText("Cancel");
    work_ = new QWidget;
    auto* row = new QHBoxLayout(work_);
    row->setContentsMargins({});
    for (QWidget* widget : std::initializer_list<QWidget*>{activity_, progress_, cancel}) row->addWidget(widget);
    statusBar()->addPermanentWidget(verdict_);
    statusBar()->addPermanentWidget(remark_, 1);
    statusBar()->addPermanentWidget(work_);
    statusBar()->setMinimumHeight(cancel->sizeHint().height() + 6);
    work_->hide();

    patience_.setSingleShot(true);
    patience_.setInterval(200);
    connect(&patience_, &QTimer::timeout, work_, &QWidget::show);
    connect(cancel, &QToolButton::clicked, &document_, &Document::cancel);
    connect(&files_, &FileFlow::remarked, remark_, &QLabel::setText, Qt::QueuedConnection);
    connect(&document_, &Document::progressed, this, [this](double share) {
        progress_->setRange(0, 100);
        progress_->setValue(int(100 * share));
    });
}

void MainWindow::showModel() {
    closeZooms();
    if (pages_->currentIndex() == 1) return;
    pages_->setCurrentIndex(1);
    pages_->currentWidget()->setFocus();
    if (attended_ && restoreState(QSettings().value("layout").toByteArray(), layoutVersion)) return;
    for (QDockWidget* panel : panels_) panel->show();
    const int unit = fontMetrics().height();
    resizeDocks({panels_.first()}, {21 * unit}, Qt::Horizontal);
    resizeDocks(panels_, {height() * 11 / 20, height() * 7 / 20}, Qt::Vertical);
}

void MainWindow::showStatus() {
    const Status status = statusOf(document_);
    constexpr std::array marks{"", "✔  ", "✖  "};
    constexpr std::array looks{"", "color: white; background: #00694d;", "color: white; background: #b04000;"};
    verdict_->setText(marks[size_t(status.kind)] + status.text);
    verdict_->setStyleSheet(QString("padding: 2px 8px; border-radius: 3px;") + looks[size_t(status.kind)]);

    const QString activity = document_.activity();
    if (activity.isEmpty()) {
        patience_.stop();
        work_->hide();
    } else if (work_->isHidden() && !patience_.isActive()) {
        patience_.start();
    }
    if (activity_->text() != activity) progress_->setRange(0, 0);
    activity_->setText(activity);

    const auto& scene = document_.scene();
    // Qt takes [*] for the place of the mark of unsaved changes, unless it is doubled.
    QString name = scene ? nameOfPath(scene->input().path.filename()).replace("[*]", "[*][*]") + "[*] — " : "[*]";
    setWindowTitle(name + "brepair");
    setWindowModified(document_.modified());
}

void MainWindow::openZoom(const Camera& camera, bool clearsView, const QString& subject) {
    QList<QDockWidget*> docked;
    for (ZoomWindow* other : findChildren<ZoomWindow*>())
        if (dockWidgetArea(other) == Qt::BottomDockWidgetArea && !other->isFloating()) docked << other;
    auto* zoom = new ZoomWindow(workspace_, camera, clearsView, subject, this);
    addDockWidget(Qt::BottomDockWidgetArea, zoom);
    // Two fit side by side; more take turns.
    if (docked.size() >= 2) tabifyDockWidget(docked.last(), zoom);
    zoom->show();
    zoom->raise();
    if (docked.isEmpty()) resizeDocks({zoom}, {height() * 3 / 10}, Qt::Vertical);
    if (docked.size() == 1) resizeDocks({docked.first(), zoom}, {1, 1}, Qt::Horizontal);
}

void MainWindow::closeZooms() { qDeleteAll(findChildren<ZoomWindow*>()); }

void MainWindow::closeEvent(QCloseEvent* event) {
    if (!attended_) return;
    if (!files_.mayClose()) return event->ignore();
    closeZooms();
    QSettings settings;
    settings.setValue("geometry", saveGeometry());
    if (document_.scene()) settings.setValue("layout", saveState(layoutVersion));
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    if (!droppedFile(*event->mimeData()).isEmpty()) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
    // The program that the file came from waits until this returns, so any question comes later.
    QTimer::singleShot(0, this, [this, file = droppedFile(*event->mimeData())] { files_.open(file); });
    event->acceptProposedAction();
}

}  // namespace brepair::viewer
