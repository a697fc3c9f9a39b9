#pragma once

#include <QApplication>
#include <QDialog>
#include <deque>

#include "tests/support/scratch.h"
#include "viewer/app/main_window.h"
#include "viewer/app/viewport.h"

namespace brepair::test {

/// An application whose settings and unsaved sessions are kept apart from the user's.
class SandboxedApplication {
public:
    SandboxedApplication(int& argc, char** argv);

private:
    Scratch home_;
    std::unique_ptr<QApplication> application_;
};

/// Works the viewer as a person would, by events that enter where the window system's do. A step that cannot be taken
/// throws.
class Driver {
public:
    Driver();

    viewer::MainWindow window;

    /// Drops a file on the window, and waits.
    void open(const std::filesystem::path& file);
    /// Waits until the result, its pictures and the camera are at rest.
    void settle();

    const viewer::Scene& scene() { return *window.document().scene(); }
    /// The decisions of a kind that were answered with `action`.
    std::vector<Decision> decisions(DecisionKind kind, Action action);
    QString status() const;
    /// \param within a zoom window; null for the main pair.
    viewer::Viewport& view(viewer::Side side, QWidget* within = nullptr) const;

    /// Takes the pointer off the model and clears the selection, so that no highlight covers it.
    void standBack();
    void hover(viewer::Viewport& view, const Vec3& point);
    void click(viewer::Viewport& view, const Vec3& point, QPointF miss = {}, Qt::MouseButton button = Qt::LeftButton);
    void drag(QWidget& widget, const std::vector<QPointF>& path, Qt::KeyboardModifiers modifiers = {});
    void press(const QKeySequence& keys);
    /// Picks from the menu of a right click.
    void choose(viewer::Viewport& view, const Vec3& point, const QString& entry);

    /// With Ctrl held.
    void addToSelection(viewer::Viewport& view, const Vec3& point);
    /// Drags over points of the model.
    void stroke(viewer::Viewport& view, const std::vector<Vec3>& points);
    void push(const QString& button);
    /// Types over a field, and presses Enter.
    void type(const QString& field, const QString& text);
    /// The rows of the tree under a heading, or all its headings.
    QStringList rows(const QString& heading = {}) const;
    /// Opens the rows that start with these words in turn, and clicks the last on its text or its check box.
    void pickRow(const QStringList& path, bool tick = false);

    /// Lines up the answer to the next dialog: the text of a button, or the file for a file dialog.
    void answer(const QString& reply) { replies_.push_back(reply); }
    /// The text of each message box so far.
    const QStringList& messages() const { return messages_; }

    /// The control with an accessible name or, for a button, that text.
    template <class Control>
    Control& control(const QString& name) const {
        for (Control* candidate : window.findChildren<Control*>())
            if ((candidate->accessibleName() == name || candidate->property("text") == name) && reveal(*candidate))
                return *candidate;
        throw std::runtime_error("there is no control named " + name.toStdString());
    }

private:
    void answerDialog();
    /// Turns to the tab that a control is on, and scrolls to it. \returns whether it then shows.
    static bool reveal(QWidget& control);

    std::deque<QString> replies_;
    QStringList messages_;
    QTimer attendant_;
};

}  // namespace brepair::test
