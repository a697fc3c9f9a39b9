#include "viewer/app/layer_panel.h"

#include <QAction>
#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QGridLayout>
#include <QHeaderView>
#include <QLabel>
#include <QListView>
#include <QSlider>
#include <QTreeWidget>

#include "viewer/app/icons.h"

namespace brepair::viewer {

LayerPanel::LayerPanel(Workspace& workspace, QAction* blink, QWidget* parent)
    : QWidget(parent),
      workspace_(workspace),
      layers_(new QTreeWidget),
      colouring_(new QComboBox),
      focus_(new QComboBox),
      blink_(new QCheckBox("Blink")),
      axis_(new QComboBox),
      position_(new QSlider(Qt::Horizontal)),
      reversed_(new QCheckBox("Flip")) {
    layers_->setColumnCount(2);
    layers_->setHeaderHidden(true);
    layers_->setRootIsDecorated(false);
    layers_->setSelectionMode(QAbstractItemView::NoSelection);
    layers_->header()->setStretchLastSection(false);
    layers_->header()->setSectionResizeMode(0, QHeaderView::Stretch);
    layers_->header()->setSectionResizeMode(1, QHeaderView::ResizeToContents);
    focus_->addItem("Everything", -1);
    for (int layer = 0; layer < int(layerCount); ++layer) {
        const LayerLook& look = lookOf(Layer(layer));
        auto* item = new QTreeWidgetItem(layers_, {look.name});
        item->setIcon(0, swatchOf(Layer(layer)));
        item->setToolTip(0, look.meaning);
        item->setTextAlignment(1, Qt::AlignRight | Qt::AlignVCenter);
        if (look.canFocus) focus_->addItem(item->icon(0), look.name, layer);
    }
    for (const char* name : colouringNames) colouring_->addItem(name);
    focus_->setToolTip("Shade one kind and ghost the rest");
    blink_->setToolTip("Switch the ghosts on and off in turn");
    axis_->addItems({"None", "Across X", "Across Y", "Across Z"});
    position_->setRange(0, 1000);
    position_->setValue(500);
    position_->setPageStep(50);
    position_->setAccessibleName("Section position");

    auto* grid = new QGridLayout;
    auto addRow = [&](int row, const QString& name, QComboBox* box, QWidget* beside) {
        box->setAccessibleName(name);
        box->setMinimumContentsLength(8);
        box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
        grid->addWidget(new QLabel(name), row, 0);
        grid->addWidget(box, row, 1, 1, beside != nullptr ? 1 : 2);
        if (beside != nullptr) grid->addWidget(beside, row, 2);
    };
    addRow(0, "Colour", colouring_, nullptr);
    addRow(1, "Focus", focus_, blink_);
    addRow(2, "Section", axis_, reversed_);
    grid->addWidget(position_, 3, 1, 1, 2);
    grid->setColumnStretch(1, 1);
    auto* layout = new QVBoxLayout(this);
    layout->addWidget(layers_, 1);
    layout->addLayout(grid);
    showStyle();
    applySection();

    connect(layers_, &QTreeWidget::itemChanged, this, &LayerPanel::applyStyle);
    connect(colouring_, &QComboBox::currentIndexChanged, this, &LayerPanel::applyStyle);
    connect(focus_, &QComboBox::currentIndexChanged, this, &LayerPanel::applyStyle);
    connect(blink_, &QCheckBox::toggled, blink, &QAction::setChecked);
    connect(blink, &QAction::toggled, blink_, &QCheckBox::setChecked);
    connect(axis_, &QComboBox::currentIndexChanged, this, &LayerPanel::applySection);
    connect(position_, &QSlider::valueChanged, this, &LayerPanel::applySection);
    connect(reversed_, &QCheckBox::toggled, this, &LayerPanel::applySection);
    connect(&workspace, &Workspace::styleChanged, this, &LayerPanel::showStyle);
    connect(&workspace.document(), &Document::sceneChanged, this, &LayerPanel::countLayers);
    connect(&workspace.document(), &Document::opened, this, [this] { axis_->setCurrentIndex(0); });
}

void LayerPanel::showStyle() {
    const Style& style = workspace_.style();
    const std::array blockers{QSignalBlocker(layers_), QSignalBlocker(colouring_), QSignalBlocker(focus_)};
    for (int layer = 0; layer < int(layerCount); ++layer)
        layers_->topLevelItem(layer)->setCheckState(0, style.hidden[layer] ? Qt::Unchecked : Qt::Checked);
    colouring_->setCurrentIndex(int(style.colouring));
    focus_->setCurrentIndex(focus_->findData(style.focus ? int(*style.focus) : -1));
    colouring_->setEnabled(!style.focus);
    blink_->setEnabled(style.focus.has_value());
}

void LayerPanel::applyStyle() {
    Style style{.colouring = Colouring(colouring_->currentIndex()), .hiddenBodies = workspace_.style().hiddenBodies};
    for (int layer = 0; layer < int(layerCount); ++layer)
        style.hidden[layer] = layers_->topLevelItem(layer)->checkState(0) == Qt::Unchecked;
    if (const int layer = focus_->currentData().toInt(); layer >= 0) style.focus = Layer(layer);
    workspace_.setStyle(style);
}

void LayerPanel::applySection() {
    const int axis = axis_->currentIndex();
    position_->setEnabled(axis > 0);
    reversed_->setEnabled(axis > 0);
    if (axis == 0 || workspace_.scene() == nullptr) return workspace_.setSection({});
    const gp_Trsf& placement = workspace_.scene()->placement();
    Box box;
    for (const Segment& edge : edgesOf(workspace_.scene()->input().box))
        for (const Vec3& corner : edge) box.add(gp_Pnt(corner).Transformed(placement).XYZ());
    Vec3 normal;
    // The half that the first view looks at is the one to take away.
    normal.SetCoord(axis, (Camera().direction.Coord(axis) > 0) != reversed_->isChecked() ? 1 : -1);
    const gp_Pnt point(box.low + (box.high - box.low) * position_->value() / position_->maximum());
    workspace_.setSection(
        Cut{point.Transformed(placement.Inverted()).XYZ(), gp_Vec(normal).Transformed(placement.Inverted()).XYZ()});
}

void LayerPanel::countLayers() {
    const auto counts = layerCountsOf(*workspace_.scene());
    const QSignalBlocker blocker(layers_);
    auto* choices = qobject_cast<QListView*>(focus_->view());
    for (int layer = 0; layer < int(layerCount); ++layer) {
        layers_->topLevelItem(layer)->setHidden(counts[layer] == 0);
        if (layer < int(Layer::BackFaces)) layers_->topLevelItem(layer)->setText(1, QString::number(counts[layer]));
        if (const int entry = focus_->findData(layer); entry >= 0) choices->setRowHidden(entry, counts[layer] == 0);
    }
}

}  // namespace brepair::viewer
