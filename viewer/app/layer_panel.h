#pragma once

#include <QWidget>

#include "viewer/app/workspace.h"

class QCheckBox;
class QComboBox;
class QSlider;
class QTreeWidget;

namespace brepair::viewer {

/// The legend, whose entries are also the switches of the layers; the colouring, the focus and the section plane.
class LayerPanel : public QWidget {
    Q_OBJECT

public:
    /// \param blink the action that the check box stands for.
    LayerPanel(Workspace& workspace, QAction* blink, QWidget* parent = nullptr);

private:
    void showStyle();
    void applyStyle();
    void applySection();
    void countLayers();

    Workspace& workspace_;
    QTreeWidget* layers_;
    QComboBox* colouring_;
    QComboBox* focus_;
    QCheckBox* blink_;
    QComboBox* axis_;
    QSlider* position_;
    QCheckBox* reversed_;
};

}  // namespace brepair::viewer
