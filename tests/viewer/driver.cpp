#include "tests/viewer/driver.h"

#include <QAbstractButton>
#include <QFileDialog>
#include <QLabel>
#include <QLineEdit>
#include <QMenu>
#include <QMessageBox>
#include <QMimeData>
#include <QPushButton>
#include <QScrollArea>
#include <QTabWidget>
#include <QTest>
#include <QTreeWidget>
#include <clocale>

#include "viewer/app/conversions.h"

namespace brepair::test {
namespace {

QPoint inWindow(const QWidget& widget, const QPointF& position) {
    return widget.mapTo(widget.window(), position).toPoint();
}

QTreeWidgetItem& childOf(const QTreeWidgetItem& parent, const QString& words) {
    for (int i = 0; i < parent.childCount(); ++i)
        if (parent.child(i)->text(0).startsWith(words)) return *parent.child(i);
    throw std::runtime_error("there is no row " + words.toStdString());
}

}  // namespace

SandboxedApplication::SandboxedApplication(int& argc, char** argv) {
    for (const char* variable : {"XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"})
        qputenv(variable, home_.path().c_str());
    viewer::prepareApplication();
    QApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
    application_ = std::make_unique<QApplication>(argc, argv);
    std::setlocale(LC_NUMERIC, "C");
}

Driver::Driver() {
    // A dialog runs its own event loop, which only a timer gets into.
    QObject::connect(&attendant_, &QTimer::timeout, [this] { answerDialog(); });
    attendant_.start(5);
    window.show();
    if (!QTest::qWaitForWindowExposed(&window, 60'000)) throw std::runtime_error("the window did not appear");
}

void Driver::answerDialog() {
    auto* dialog = qobject_cast<QDialog*>(QApplication::activeModalWidget());
    if (dialog == nullptr) return;
    auto* box = qobject_cast<QMessageBox*>(dialog);
    if (box != nullptr) messages_ << box->text();
    if (replies_.empty()) return dialog->reject();
    const QString reply = replies_.front();
    replies_.pop_front();
    if (box == nullptr) {
        dialog->findChild<QLineEdit*>("fileNameEdit")->setText(reply);
        return dialog->accept();
    }
    for (QAbstractButton* button : box->buttons())
        if (button->text().remove('&') == reply) return button->click();
    dialog->reject();
}

void Driver::settle() {
    QCoreApplication::processEvents();
    while (!window.workspace().settled()) QCoreApplication::processEvents(QEventLoop::WaitForMoreEvents);
    QCoreApplication::processEvents();
    QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
}

void Driver::open(const std::filesystem::path& file) {
    QMimeData data;
    data.setUrls({QUrl::fromLocalFile(viewer::nameOfPath(file))});
    QDragEnterEvent enter(window.rect().center(), Qt::CopyAction, &data, Qt::LeftButton, {});
    QDropEvent drop(window.rect().center(), Qt::CopyAction, &data, Qt::LeftButton, {});
    QCoreApplication::sendEvent(&window, &enter);
    QCoreApplication::sendEvent(&window, &drop);
    settle();
}

std::vector<Decision> Driver::decisions(DecisionKind kind, Action action) {
    std::vector<Decision> found = scene().decisions();
    std::erase_if(found, [&](const Decision& d) { return d.id.kind != kind || d.chosen.action != action; });
    return found;
}

QString Driver::status() const { return window.findChild<QLabel*>("verdict")->text(); }

viewer::Viewport& Driver::view(viewer::Side side, QWidget* within) const {
    return *(within != nullptr ? within : window.centralWidget())->findChildren<viewer::Viewport*>().at(int(side));
}

void Driver::standBack() {
    QTest::mouseMove(window.windowHandle(), inWindow(view(viewer::Side::Input), {2, 2}));
    press({"Esc"});
}

void Driver::hover(viewer::Viewport& view, const Vec3& point) {
    QTest::mouseMove(window.windowHandle(), inWindow(view, view.positionOf(point)));
    settle();
}

void Driver::click(viewer::Viewport& view, const Vec3& point, QPointF miss, Qt::MouseButton button) {
    QTest::mouseClick(window.windowHandle(), button, {}, inWindow(view, view.positionOf(point) + miss));
    settle();
}

void Driver::drag(QWidget& widget, const std::vector<QPointF>& path, Qt::KeyboardModifiers modifiers) {
    QTest::mousePress(window.windowHandle(), Qt::LeftButton, modifiers, inWindow(widget, path.front()));
    for (const QPointF& position : path) QTest::mouseMove(window.windowHandle(), inWindow(widget, position));
    QTest::mouseRelease(window.windowHandle(), Qt::LeftButton, modifiers, inWindow(widget, path.back()));
    settle();
}

void Driver::addToSelection(viewer::Viewport& view, const Vec3& point) {
    drag(view, {view.positionOf(point)}, Qt::ControlModifier);
}

void Driver::stroke(viewer::Viewport& view, const std::vector<Vec3>& points) {
    std::vector<QPointF> path;
    path.reserve(points.size());
    for (const Vec3& point : points) path.push_back(view.positionOf(point));
    drag(view, path);
}

bool Driver::reveal(QWidget& control) {
    for (QWidget* around = control.parentWidget(); around != nullptr; around = around->parentWidget()) {
        if (auto* scroller = qobject_cast<QScrollArea*>(around)) scroller->ensureWidgetVisible(&control);
        if (auto* tabs = qobject_cast<QTabWidget*>(around))
            for (int tab = 0; tab < tabs->count(); ++tab)
                if (tabs->widget(tab)->isAncestorOf(&control)) tabs->setCurrentIndex(tab);
    }
    QCoreApplication::processEvents();
    return control.isVisible();
}

void Driver::push(const QString& button) {
    auto& found = control<QPushButton>(button);
    drag(found, {found.rect().center()});
}

void Driver::type(const QString& field, const QString& text) {
    auto& found = control<QLineEdit>(field);
    found.selectAll();
    QTest::keyClicks(&found, text + '\r');
    view(viewer::Side::Result).setFocus();
    settle();
}

QStringList Driver::rows(const QString& heading) const {
    const auto& tree = control<QTreeWidget>("Part");
    const QTreeWidgetItem& parent =
        heading.isEmpty() ? *tree.invisibleRootItem() : childOf(*tree.invisibleRootItem(), heading);
    QStringList texts;
    for (int i = 0; i < parent.childCount(); ++i) texts << parent.child(i)->text(0);
    return texts;
}

void Driver::pickRow(const QStringList& path, bool tick) {
    auto& tree = control<QTreeWidget>("Part");
    QTreeWidgetItem* item = tree.invisibleRootItem();
    for (const QString& words : path) {
        item->setExpanded(true);
        item = &childOf(*item, words);
    }
    tree.scrollToItem(item);
    const QRect row = tree.visualItemRect(item);
    drag(*tree.viewport(), {tick ? QPoint(row.left() + 9, row.center().y()) : row.center()});
}

void Driver::press(const QKeySequence& keys) {
    // No window manager hands the focus back after a dialog.
    window.activateWindow();
    if (!QTest::qWaitForWindowActive(&window, 60'000)) throw std::runtime_error("the window did not get the focus");
    QTest::keySequence(window.windowHandle(), keys);
    settle();
}

void Driver::choose(viewer::Viewport& view, const Vec3& point, const QString& entry) {
    click(view, point, {}, Qt::RightButton);
    auto* menu = qobject_cast<QMenu*>(QApplication::activePopupWidget());
    if (menu == nullptr) throw std::runtime_error("no menu opened");
    for (QAction* action : menu->actions()) {
        if (action->text() != entry) continue;
        QTest::mouseClick(menu, Qt::LeftButton, {}, menu->actionGeometry(action).center());
        return settle();
    }
    throw std::runtime_error("the menu has no entry " + entry.toStdString());
}

}  // namespace brepair::test
