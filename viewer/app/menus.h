#pragma once

#include "viewer/app/file_flow.h"
#include "viewer/app/workspace.h"

class QAction;
class QMainWindow;
class QMenu;

namespace brepair::viewer {

/// What the panels of the window add to the menus.
struct PanelActions {
    QAction* blink = nullptr;
    QList<QAction*> toggles;
    std::function<void(int)> step;  ///< Through the list of decisions.
};

/// Gives `window` its menu bar and its tool bar, and keeps their actions in step with the document.
void addMenus(QMainWindow& window, Workspace& workspace, FileFlow& files, const PanelActions& panels);

/// Adds the answers to every decision under the pointer.
void addAnswers(QMenu& menu, Workspace& workspace, const Pick& picked);

}  // namespace brepair::viewer
