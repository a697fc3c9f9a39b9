#include "viewer/app/outline_panel.h"

#include <QRegularExpression>
#include <QScopedValueRollback>
#include <QScrollBar>

#include "viewer/app/conversions.h"
#include "viewer/scene/wording.h"

namespace brepair::viewer {
namespace {

using Path = std::vector<int>;

/// A row stays the same while its counts change.
QString keyOf(const QTreeWidgetItem& item) {
    static const QRegularExpression counts(R"(^\d+ | \(.*)");
    return (item.parent() != nullptr ? keyOf(*item.parent()) : "") + '/' + item.text(0).remove(counts);
}

/// The way to the first row for which `fits` holds; empty if there is none.
Path pathTo(const std::vector<Row>& rows, const std::function<bool(const Row&)>& fits) {
    for (int r = 0; r < int(rows.size()); ++r) {
        if (fits(rows[r])) return {r};
        if (Path path = pathTo(rows[r].children, fits); !path.empty()) {
            path.insert(path.begin(), r);
            return path;
        }
    }
    return {};
}

void addLeaves(const Row& row, std::vector<Selection>& stops) {
    if (row.children.empty() && !row.selection.empty() && std::ranges::count(stops, row.selection) == 0)
        stops.push_back(row.selection);
    for (const Row& child : row.children) addLeaves(child, stops);
}

}  // namespace

OutlinePanel::OutlinePanel(Workspace& workspace, QWidget* parent) : QTreeWidget(parent), workspace_(workspace) {
    setAccessibleName("Part");
    setHeaderHidden(true);
    setUniformRowHeights(true);
    setIndentation(14);
    setStyleSheet("QTreeView::item { padding: 2px 0; }");
    setFrameShape(QFrame::NoFrame);
    setExpandsOnDoubleClick(false);
    connect(&workspace.document(), &Document::sceneChanged, this, &OutlinePanel::list);
    connect(&workspace, &Workspace::styleChanged, this, &OutlinePanel::showBodies);
    // After the rows have followed a new scene.
    connect(&workspace, &Workspace::selectionChanged, this, &OutlinePanel::showSelection, Qt::QueuedConnection);
    connect(this, &QTreeWidget::currentItemChanged, this, &OutlinePanel::visit);
    connect(this, &QTreeWidget::itemChanged, this, &OutlinePanel::tick);
    connect(this, &QTreeWidget::itemExpanded, this, [this](QTreeWidgetItem* item) {
        if (!following_) opened_[keyOf(*item)] = true;
        open(item);
    });
    connect(this, &QTreeWidget::itemCollapsed, this,
            [this](const QTreeWidgetItem* item) { opened_[keyOf(*item)] = false; });
    connect(this, &QTreeWidget::itemDoubleClicked, this, [this](QTreeWidgetItem* item) {
        if (!rowOf_.at(item)->children.empty()) return item->setExpanded(!item->isExpanded());
        if (const Decision* decision = workspace_.selected()) workspace_.openZoomOn(*decision);
    });
}

void OutlinePanel::list() {
    const QScopedValueRollback following(following_, true);
    const int scrolled = verticalScrollBar()->value();
    clear();
    rowOf_.clear();
    rows_ = outlineOf(*workspace_.scene(), workspace_.document().edit().overrides);
    fill(invisibleRootItem(), rows_);
    doItemsLayout();
    verticalScrollBar()->setValue(scrolled);
}

void OutlinePanel::fill(QTreeWidgetItem* parent, const std::vector<Row>& rows) {
    const QScopedValueRollback following(following_, true);
    const Scene& scene = *workspace_.scene();
    QFont bold = font();
    bold.setBold(true);
    for (const Row& row : rows) {
        auto* item = new QTreeWidgetItem(parent, {textOf(row.text)});
        rowOf_[item] = &row;
        const bool isHeading = row.kind != Row::Kind::Item;
        const auto id = row.selection.id();
        const Decision* decision = id ? scene.outcome().find(*id) : nullptr;
        if (isHeading) item->setFont(0, bold);
        item->setToolTip(0, plainTip(textOf(decision != nullptr ? summaryOf(*decision, scene.step()) : row.text)));
        if (decision != nullptr && decision->id.kind == DecisionKind::Regularity && !decision->alternatives.empty())
            item->setCheckState(0, decision->chosen.action == Action::Reject ? Qt::Unchecked : Qt::Checked);
        if (row.body >= 0)
            item->setCheckState(0, workspace_.style().hiddenBodies.contains(row.body) ? Qt::Unchecked : Qt::Checked);
        if (row.children.empty()) continue;
        item->setChildIndicatorPolicy(QTreeWidgetItem::ShowIndicator);
        const auto said = opened_.find(keyOf(*item));
        item->setExpanded(said != opened_.end() ? said->second : isHeading && row.kind != Row::Kind::Regularities);
    }
}

void OutlinePanel::open(QTreeWidgetItem* item) {
    if (item->childCount() == 0) fill(item, rowOf_.at(item)->children);
}

void OutlinePanel::showSelection() {
    const Selection& selection = workspace_.selection();
    const Row* current = currentItem() != nullptr ? rowOf_.at(currentItem()) : nullptr;
    if (current != nullptr && current->selection == selection) return;
    auto holdsFace = [&](const Row& row) {
        return row.children.empty() && selection.faces.size() == 1 &&
               std::ranges::count(row.selection.faces, selection.faces[0]) > 0;
    };
    Path path = selection.empty() ? Path() : pathTo(rows_, [&](const Row& row) { return row.selection == selection; });
    if (path.empty()) path = pathTo(rows_, holdsFace);
    const QScopedValueRollback following(following_, true);
    QTreeWidgetItem* item = nullptr;
    for (const int index : path) {
        // A long list of alike rows stays folded, and its first row stands for it.
        if (item != nullptr && item->parent() != nullptr && !item->isExpanded()) break;
        if (item != nullptr) item->setExpanded(true);
        item = item == nullptr ? topLevelItem(index) : item->child(index);
    }
    setCurrentItem(item);
    if (!selection.empty()) Q_EMIT rowPicked(Row::Kind::Item, -1);
}

void OutlinePanel::showBodies() {
    const QScopedValueRollback following(following_, true);
    for (QTreeWidgetItemIterator item(this); *item != nullptr; ++item)
        if (const int body = rowOf_.at(*item)->body; body >= 0)
            (*item)->setCheckState(0, workspace_.style().hiddenBodies.contains(body) ? Qt::Unchecked : Qt::Checked);
}

void OutlinePanel::visit(QTreeWidgetItem* item) {
    if (following_ || item == nullptr) return;
    const Row& row = *rowOf_.at(item);
    const QTreeWidgetItem* heading = item;
    while (heading->parent() != nullptr) heading = heading->parent();
    if (isHandTool(workspace_.tool())) workspace_.setTool(Tool::Select);
    workspace_.select(row.selection);
    Q_EMIT rowPicked(rowOf_.at(heading)->kind, row.body);
    if (!row.selection.empty()) workspace_.flyToSelection();
}

void OutlinePanel::tick(QTreeWidgetItem* item) {
    if (following_) return;
    const Row& row = *rowOf_.at(item);
    if (row.body >= 0) {
        Style style = workspace_.style();
        if (style.hiddenBodies.erase(row.body) == 0) style.hiddenBodies.insert(row.body);
        return workspace_.setStyle(style);
    }
    Document& document = workspace_.document();
    if (const Decision* decision = document.scene()->outcome().find(row.selection.ids.at(0)))
        document.overrule(answersTo(*decision, document.edit().overrides).at(0));
}

void OutlinePanel::step(int by) {
    std::vector<Selection> stops;
    for (const Row& heading : rows_) {
        if (heading.kind == Row::Kind::Review || heading.kind == Row::Kind::Repairs) addLeaves(heading, stops);
        if (heading.kind == Row::Kind::Features)
            for (const Row& alike : heading.children) stops.push_back(alike.selection);
    }
    const int count = int(stops.size());
    if (count == 0) return;
    const int current = int(std::ranges::find(stops, Selection(workspace_.selection())) - stops.begin());
    workspace_.select(stops[current < count ? (current + by + count) % count : by > 0 ? 0 : count - 1]);
    workspace_.flyToSelection();
}

}  // namespace brepair::viewer
