#pragma once

#include <QWidget>

#include "viewer/app/workspace.h"

class QBoxLayout;
class QComboBox;
class QLabel;
class QTreeView;

namespace brepair::viewer {

/// The decisions, least certain first, and under them the reason and the alternatives of the selected one.
class DecisionPanel : public QWidget {
    Q_OBJECT

public:
    /// Regularities are sentences, and so many that they would bury the rest; they have a panel of their own.
    enum class Lists : uint8_t { Repairs, Regularities };

    DecisionPanel(Workspace& workspace, Lists lists, QWidget* parent = nullptr);

    /// Selects the decision `rows` further down the list, and flies to it.
    void step(int rows);

private:
    class Model;

    bool isOwn(const Decision& decision) const;
    void listKinds();
    void listDecisions();
    void showSelection();
    void listAnswers(const Decision& decision);
    void visit(int row);

    Workspace& workspace_;
    Lists lists_;
    Model* model_;
    QComboBox* filter_;
    QTreeView* list_;
    QLabel* title_;
    QLabel* reason_;
    QBoxLayout* details_;
    QWidget* answers_;
    bool following_ = false;  ///< The list is being set to the selection, and must not answer.
};

}  // namespace brepair::viewer
