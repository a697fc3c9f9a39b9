#include "viewer/app/menus.h"

#include <QActionGroup>
#include <QComboBox>
#include <QCoreApplication>
#include <QFileInfo>
#include <QMainWindow>
#include <QMenuBar>
#include <QMessageBox>
#include <QToolBar>
#include <QToolButton>

#include "occt_ext/exchange/units.h"
#include "viewer/app/conversions.h"
#include "viewer/app/icons.h"
#include "viewer/scene/wording.h"

namespace brepair::viewer {
namespace {

constexpr const char* mouseHelp = R"(<table cellspacing=6>
<tr><td><b>Click</b></td><td>Use the tool; the hint by the pointer says what it will do</td></tr>
<tr><td><b>Ctrl click</b></td><td>Add a face to the selection</td></tr>
<tr><td><b>Right click</b></td><td>Every answer to what is under the pointer</td></tr>
<tr><td><b>Drag</b></td><td>Turn</td></tr>
<tr><td><b>Right, middle or Ctrl drag</b></td><td>Pan</td></tr>
<tr><td><b>Wheel</b></td><td>Zoom at the pointer</td></tr>
<tr><td><b>Shift drag</b></td><td>Open a zoom window on a rectangle</td></tr>
</table>)";

class MenuBuilder {
public:
    MenuBuilder(QMainWindow& window, Workspace& workspace)
        : window_(window), workspace_(workspace), document_(workspace.document()), bar_(*window.addToolBar("Tools")) {
        bar_.setObjectName("tools");
        bar_.setMovable(false);
        bar_.setIconSize({20, 20});
        bar_.toggleViewAction()->setVisible(false);
    }

    void addFileMenu(FileFlow& files) {
        QMenu* menu = window_.menuBar()->addMenu("&File");
        QAction* open = menu->addAction("&Open…", QKeySequence::Open, &files, &FileFlow::askToOpen);
        QMenu* recent = menu->addMenu("Open &Recent");
        auto listRecent = [recent, &files] {
            recent->clear();
            for (const QString& file : FileFlow::recentFiles())
                recent->addAction(plainLabel(file), &files, [&files, file] { files.open(file); });
            recent->setEnabled(!recent->isEmpty());
        };
        listRecent();
        QObject::connect(&files, &FileFlow::recentFilesChanged, recent, listRecent);
        addReadings(menu->addMenu("Rea&d As"), files);
        menu->addSeparator();
        QAction* save = add(menu, "&Save Session", QKeySequence::Save, [&files] { files.save(); });
        add(menu, "Save Session &As…", {"Ctrl+Shift+S"}, [&files] { files.saveAs(); });
        QAction* write = menu->addAction("&Export…", {"Ctrl+E"}, &files, &FileFlow::askToExport);
        enableWhen(write, [&document = document_] { return document.verdict() && document.activity().isEmpty(); });
        menu->addSeparator();
        menu->addAction("&Quit", {"Ctrl+Q"}, &window_, &QWidget::close);
        place(open, Icon::Open);
        place(save, Icon::Save);
        place(write, Icon::Export, true);
    }

    void addEditMenu() {
        QMenu* menu = window_.menuBar()->addMenu("&Edit");
        QAction* undo = document_.history().createUndoAction(menu, "&Undo:");
        QAction* redo = document_.history().createRedoAction(menu, "&Redo:");
        undo->setShortcut(QKeySequence::Undo);
        redo->setShortcuts({{"Ctrl+Shift+Z"}, {"Ctrl+Y"}});
        menu->addActions({undo, redo});
        add(menu, "Remove &All Overrides", {}, [&document = document_] {
            document.change({document.edit().options, {}, document.edit().unit}, "Remove all overrides");
        });
        menu->addSeparator();
        add(menu, "&Deselect", {"Esc"}, [&workspace = workspace_] {
            workspace.select({});
            workspace.hands().clear();
        });
        bar_.addSeparator();
        place(undo, Icon::Undo);
        place(redo, Icon::Redo);
    }

    void addRepairMenu(const PanelActions& panels) {
        QMenu* menu = window_.menuBar()->addMenu("&Repair");
        addGoals(menu);
        QAction* run = menu->addAction("Run &Again", {"F5"}, &document_, &Document::run);
        enableWhen(run, [&document = document_] {
            return document.scene() && !document.verdict() && document.activity().isEmpty();
        });
        menu->addSeparator();
        addTools(menu);
        menu->addSeparator();
        bar_.addSeparator();
        place(add(menu, "&Previous Item", {"P"}, [step = panels.step] { step(-1); }), Icon::Previous);
        place(add(menu, "&Next Item", {"N"}, [step = panels.step] { step(1); }), Icon::Next);
    }

    void addViewMenu(const PanelActions& panels) {
        QMenu* menu = window_.menuBar()->addMenu("&View");
        Workspace& workspace = workspace_;
        place(add(menu, "&Fit", {"F"},
                  [&workspace] { workspace.camera().flyTo(workspace.fitted(workspace.camera().destination())); }),
              Icon::Fit);
        QMenu* views = menu->addMenu("Standard &Views");
        const std::array<std::pair<const char*, Vec3>, 7> directions{{{"Isometric", {-1, 1, -1}},
                                                                      {"Front", {0, 1, 0}},
                                                                      {"Top", {0, 0, -1}},
                                                                      {"Right", {-1, 0, 0}},
                                                                      {"Back", {0, -1, 0}},
                                                                      {"Bottom", {0, 0, 1}},
                                                                      {"Left", {1, 0, 0}}}};
        for (int i = 0; i < int(directions.size()); ++i)
            add(views, directions[i].first, {QString::number(i)},
                [&workspace, direction = directions[i].second] { workspace.lookAlong(direction); });
        QAction* zoom = add(menu, "&Zoom Window", {"Z"}, [&workspace] {
            if (const Decision* decision = workspace.selected()) return workspace.openZoomOn(*decision);
            const Camera& camera = workspace.camera().destination();
            Q_EMIT workspace.zoomRequested(camera.zoomed(camera.centre, 0.25), false, {});
        });
        zoom->setToolTip("Open a zoom window on the selection; or Shift-drag a rectangle");
        place(zoom, Icon::Zoom, true);
        menu->addSeparator();
        add(menu, "Next &Colouring", {"C"}, [&workspace] {
            Style style = workspace.style();
            style.colouring = Colouring((size_t(style.colouring) + 1) % colouringNames.size());
            workspace.setStyle(style);
        });
        menu->addAction(panels.blink);
        menu->addSeparator();
        for (QAction* toggle : panels.toggles) {
            menu->addAction(toggle);
            enableWhen(toggle, [&document = document_] { return document.scene() != nullptr; });
        }
    }

    void addHelpMenu() {
        QMenu* menu = window_.menuBar()->addMenu("&Help");
        QWidget* parent = &window_;
        menu->addAction("&Mouse", QKeySequence::HelpContents, parent,
                        [parent] { QMessageBox::about(parent, "Mouse", mouseHelp); });
        menu->addAction("&About", parent, [parent] {
            QMessageBox::about(parent, "About",
                               "brepair " + QCoreApplication::applicationVersion() +
                                   "\nTurns broken or faceted CAD data into the solid its designer meant.");
        });
    }

private:
    template <class Control>
    void enableWhen(Control* control, const std::function<bool()>& condition) {
        auto follow = [control, condition] { control->setEnabled(condition()); };
        follow();
        QObject::connect(&document_, &Document::statusChanged, control, follow);
    }

    /// An action that needs an open file.
    QAction* add(QMenu* menu, const QString& text, const QKeySequence& keys, const std::function<void()>& work) {
        QAction* action = menu->addAction(text, keys, &window_, work);
        enableWhen(action, [&document = document_] { return document.scene() != nullptr; });
        return action;
    }

    void place(QAction* action, Icon icon, bool withText = false) {
        action->setIcon(iconOf(icon));
        if (icon != Icon::Undo && icon != Icon::Redo)
            action->setToolTip(action->toolTip() + " (" + action->shortcut().toString(QKeySequence::NativeText) + ")");
        action->setIconText(action->iconText().remove("…"));
        if (icon == Icon::Undo || icon == Icon::Redo) action->setIconText({});
        bar_.addAction(action);
        if (withText)
            qobject_cast<QToolButton*>(bar_.widgetForAction(action))->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    }

    /// The units that the open file may be in, and the fields that it may be warped by.
    void addReadings(QMenu* menu, FileFlow& files) {
        enableWhen(menu->menuAction(),
                   [&document = document_] { return document.scene() && !document.scene()->input().model.statesUnit; });
        QObject::connect(menu, &QMenu::aboutToShow, menu, [menu, &files, &document = document_] {
            const Input& input = document.scene()->input();
            auto offer = [&](const QString& text, bool chosen, const ReadOptions& read) {
                QAction* action = menu->addAction(text, &files, [&files, read] { files.readAgain(read); });
                action->setCheckable(true);
                action->setChecked(chosen);
            };
            menu->clear();
            for (const LengthUnit& unit : lengthUnits)
                offer(textOf(capitalised(std::string(unit.plural))),
                      input.read.unit.value_or(input.model.suggestedUnit.value_or(1)) == unit.millimetres,
                      {.unit = unit.millimetres, .warp = input.read.warp});
            menu->addSeparator();
            for (const std::string& field : input.model.vectorFields) {
                const bool chosen = field == input.read.warp.field;
                offer(plainLabel("Warped by " + textOf(field)), chosen,
                      {.unit = input.read.unit, .warp{chosen ? "" : field, input.read.warp.scale}});
            }
        });
    }

    void addGoals(QMenu* menu) {
        auto* box = new QComboBox;
        box->addItems({"Repair only", "Repair and convert"});
        box->setAccessibleName("Goal");
        box->setToolTip("Keep the facets, or go on to find the planes, cylinders and other surfaces");
        box->setFocusPolicy(Qt::TabFocus);
        box->setCurrentIndex(int(FileFlow::convertsByDefault()));
        QAction* convert = menu->addAction("&Convert to True Surfaces", {"Ctrl+T"});
        convert->setCheckable(true);
        convert->setChecked(FileFlow::convertsByDefault());
        auto display = [box, convert](bool converts) {
            box->setCurrentIndex(int(converts));
            convert->setChecked(converts);
        };
        auto choose = [&document = document_, display](bool converts) {
            FileFlow::setConvertsByDefault(converts);
            display(converts);
            Edit edit = document.edit();
            edit.options.goal = converts ? Goal::AnalyticSolid : Goal::Mesh;
            document.change(edit, converts ? "Convert" : "Repair only");
        };
        QObject::connect(box, &QComboBox::activated, box, [choose](int index) { choose(index == 1); });
        QObject::connect(convert, &QAction::triggered, box, choose);
        QObject::connect(&document_, &Document::editChanged, box,
                         [&document = document_, display] { display(document.edit().converts()); });
        bar_.addSeparator();
        bar_.addWidget(box);
    }

    void addTools(QMenu* menu) {
        struct Entry {
            Tool tool;
            Icon icon;
            const char *text, *key, *tip;
        };
        auto* group = new QActionGroup(menu);
        auto* box = new QToolBar("Toolbox");
        box->setObjectName("toolbox");
        box->setMovable(false);
        box->setIconSize({22, 22});
        box->setToolButtonStyle(Qt::ToolButtonTextUnderIcon);
        box->toggleViewAction()->setVisible(false);
        window_.addToolBar(Qt::LeftToolBarArea, box);
        box->hide();
        QObject::connect(&document_, &Document::opened, box, &QWidget::show);
        for (const Entry& entry : {
                 Entry{Tool::Select, Icon::Select, "&Select", "S", "A click selects and changes nothing"},
                 {Tool::Overrule, Icon::Overrule, "&Overrule", "O",
                  "A click on a fault line, a hole or a loose piece takes its next answer"},
                 {Tool::Merge, Icon::Merge, "&Merge", "M", "Click two borders, two holes or two neighbouring faces"},
                 {Tool::Discard, Icon::Discard, "&Discard", "D", "A click discards a component, or restores it"},
                 {Tool::Flip, Icon::Flip, "F&lip", "L", "A click turns a shell inside out"},
                 {Tool::Brush, Icon::Brush, "B&rush", "R", "Paint the mesh, and make that one face or have it ignored"},
                 {Tool::Grow, Icon::Grow, "&Grow", "G", "A click grows a face over all that fits it"},
                 {Tool::Split, Icon::Split, "Spli&t", "T", "A stroke across a face divides it"},
                 {Tool::Measure, Icon::Measure, "M&easure", "E",
                  "Distance, angle, diameter and wall thickness; and the scale"},
             }) {
            if (entry.tool == Tool::Brush) box->addSeparator();
            QAction* action = menu->addAction(iconOf(entry.icon), entry.text, {entry.key}, &window_,
                                              [&workspace = workspace_, entry] { workspace.setTool(entry.tool); });
            const bool needsMesh = isHandTool(entry.tool) && entry.tool != Tool::Measure;
            enableWhen(action, [&document = document_, needsMesh] {
                return document.scene() && !(needsMesh && document.scene()->input().hasFaces());
            });
            action->setCheckable(true);
            auto follow = [action, &workspace = workspace_, entry] {
                action->setChecked(entry.tool == workspace.tool());
            };
            follow();
            QObject::connect(&workspace_, &Workspace::toolChanged, action, follow);
            action->setToolTip(QString("%1 (%2)").arg(entry.tip, entry.key));
            group->addAction(action);
            box->addAction(action);
            box->widgetForAction(action)->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
        }
    }

    QMainWindow& window_;
    Workspace& workspace_;
    Document& document_;
    QToolBar& bar_;
};

}  // namespace

void addMenus(QMainWindow& window, Workspace& workspace, FileFlow& files, const PanelActions& panels) {
    MenuBuilder builder(window, workspace);
    builder.addFileMenu(files);
    builder.addEditMenu();
    builder.addRepairMenu(panels);
    builder.addViewMenu(panels);
    builder.addHelpMenu();
}

void addAnswers(QMenu& menu, Workspace& workspace, const Pick& picked) {
    const Scene& scene = *workspace.scene();
    Document& document = workspace.document();
    const int hole = picked.hole != picked.line ? picked.hole : -1;
    const bool onTJoint = picked.line >= 0 && scene.decisions()[picked.line].id.kind == DecisionKind::TJoint;
    const int seam = onTJoint ? scene.indexOf({DecisionKind::Seam, scene.decisions()[picked.line].id.hash}) : -1;
    for (const int index : {picked.line, seam, hole, picked.region, picked.piece, orientationOf(scene, picked.piece)}) {
        if (index < 0) continue;
        const Decision& decision = scene.decisions()[index];
        menu.addSection(textOf(titleOf(decision)));
        for (const Overruling& answer : answersTo(decision, document.edit().overrides))
            menu.addAction(textOf(answer.name), &workspace, [&workspace, answer, id = decision.id] {
                workspace.carryOut({id, answer});
            });
        if (index == picked.line || index == seam || index == hole)
            menu.addAction("Open a zoom window on it", &workspace,
                           [&workspace, decision] { workspace.openZoomOn(decision); });
    }
    menu.addSeparator();
}

}  // namespace brepair::viewer
