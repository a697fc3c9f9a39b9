#pragma once

#include <QScrollArea>

#include "viewer/app/controls.h"
#include "viewer/app/file_flow.h"
#include "viewer/app/workspace.h"
#include "viewer/scene/outline.h"

namespace brepair::viewer {

/// What there is to know and to do about the selection, or with the tool in hand.
class DetailsPanel : public QScrollArea {
    Q_OBJECT

public:
    DetailsPanel(Workspace& workspace, FileFlow& files, QWidget* parent = nullptr);

    /// The row of the tree that the user has picked, which stands in for an empty selection.
    void setRow(Row::Kind kind, int body);

private:
    void follow();
    Sheet* makeSheet();
    Sheet* makeDecisionSheet(const Decision& decision);
    Sheet* makeGroupSheet();
    Sheet* makeBodySheet();

    Workspace& workspace_;
    FileFlow& files_;
    Row::Kind heading_ = Row::Kind::Item;
    int body_ = -1;
};

}  // namespace brepair::viewer
