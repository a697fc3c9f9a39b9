#pragma once

#include <QTreeWidget>

#include "viewer/app/workspace.h"
#include "viewer/scene/outline.h"

namespace brepair::viewer {

/// The result as a tree. Its current row and the selection follow each other.
class OutlinePanel : public QTreeWidget {
    Q_OBJECT

public:
    explicit OutlinePanel(Workspace& workspace, QWidget* parent = nullptr);

    /// Flies to the item that is `by` further on: first those to review, then the repairs and the features.
    void step(int by);

Q_SIGNALS:
    void rowPicked(Row::Kind kind, int body);

private:
    void list();
    /// The children of an item are made when it is first opened.
    void fill(QTreeWidgetItem* parent, const std::vector<Row>& rows);
    void open(QTreeWidgetItem* item);
    void showSelection();
    void showBodies();
    void visit(QTreeWidgetItem* item);
    void tick(QTreeWidgetItem* item);

    Workspace& workspace_;
    std::vector<Row> rows_;
    std::map<const QTreeWidgetItem*, const Row*> rowOf_;
    std::map<QString, bool> opened_;  ///< What the user has opened or closed, by the words of its row.
    bool following_ = false;          ///< The tree is being changed from outside, and must not answer.
};

}  // namespace brepair::viewer
