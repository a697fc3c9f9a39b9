#include "viewer/app/decision_panel.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QGridLayout>
#include <QHeaderView>
#include <QLabel>
#include <QPushButton>
#include <QScopedValueRollback>
#include <QTreeView>

#include "viewer/app/conversions.h"
#include "viewer/app/regularity_controls.h"
#include "viewer/scene/wording.h"

namespace brepair::viewer {
namespace {

/// Entries of the filter beside the kinds.
constexpr int allKinds = -1;
constexpr int overruledOnly = -2;

bool isRegularity(const Decision& decision) { return decision.id.kind == DecisionKind::Regularity; }

/// The entry of the filter that a decision comes under: its kind or, for a regularity, its answer.
int groupOf(const Decision& decision) {
    return isRegularity(decision) ? int(decision.chosen.action) : int(decision.id.kind);
}

}  // namespace

class DecisionPanel::Model : public QAbstractTableModel {
public:
    explicit Model(DecisionPanel& panel) : QAbstractTableModel(&panel), panel_(panel) {}

    void list(std::shared_ptr<const Scene> scene, int filter) {
        beginResetModel();
        scene_ = std::move(scene);
        rows_.clear();
        for (const Decision& decision : scene_->decisions())
            if (panel_.isOwn(decision) &&
                (filter == allKinds || filter == groupOf(decision) || (filter == overruledOnly && decision.overridden)))
                rows_.push_back(&decision);
        std::ranges::stable_sort(rows_, {}, &Decision::confidence);
        endResetModel();
    }

    const Decision& at(int row) const { return *rows_[row]; }
    QModelIndex indexOf(const Decision* decision) const {
        return index(int(std::ranges::find(rows_, decision) - rows_.begin()), 0);
    }

    int rowCount(const QModelIndex& parent) const override { return parent.isValid() ? 0 : int(rows_.size()); }
    int columnCount(const QModelIndex& /*parent*/) const override { return 3; }

    QVariant headerData(int column, Qt::Orientation /*orientation*/, int role) const override {
        if (role == Qt::TextAlignmentRole) return alignmentOf(column);
        if (role == Qt::ToolTipRole && column == 1)
            return "The width of a gap, the extent of a hole or a piece, or the error of a fit";
        return role == Qt::DisplayRole ? std::array{"Decision", "mm", "Sure"}.at(column) : QVariant();
    }

    QVariant data(const QModelIndex& index, int role) const override {
        const Decision& decision = at(index.row());
        if (role == Qt::TextAlignmentRole) return alignmentOf(index.column());
        if (role == Qt::ToolTipRole) return plainTip(textOf(summaryOf(decision)));
        if (role == Qt::FontRole && decision.overridden) {
            QFont bold;
            bold.setBold(true);
            return bold;
        }
        if (role == Qt::CheckStateRole && index.column() == 0 && isRegularity(decision))
            return decision.chosen.action == Action::Reject ? Qt::Unchecked : Qt::Checked;
        if (role == Qt::SizeHintRole && isRegularity(decision))
            return QSize(0, 2 * panel_.fontMetrics().lineSpacing() + 6);
        if (role != Qt::DisplayRole) return {};
        if (index.column() == 0)
            return textOf(isRegularity(decision) ? capitalised(decision.reason) : titleOf(decision));
        if (index.column() == 1) return textOf(lengthText(decision.size)).chopped(3);
        return decision.overridden ? "yours" : QString("%1%").arg(int(100 * decision.confidence));
    }

    Qt::ItemFlags flags(const QModelIndex& index) const override {
        return QAbstractTableModel::flags(index) | Qt::ItemIsUserCheckable;
    }

    /// A click on the check box of a regularity takes its first answer.
    bool setData(const QModelIndex& index, const QVariant& /*value*/, int role) override {
        Document& document = panel_.workspace_.document();
        const auto answers = answersTo(at(index.row()), document.edit().overrides);
        if (role != Qt::CheckStateRole || answers.empty()) return false;
        document.overrule(answers.front());
        return true;
    }

private:
    static int alignmentOf(int column) {
        return int((column == 0 ? Qt::AlignLeft : Qt::AlignRight) | Qt::AlignVCenter);
    }

    DecisionPanel& panel_;
    std::shared_ptr<const Scene> scene_;
    std::vector<const Decision*> rows_;
};

DecisionPanel::DecisionPanel(Workspace& workspace, Lists lists, QWidget* parent)
    : QWidget(parent),
      workspace_(workspace),
      lists_(lists),
      model_(new Model(*this)),
      filter_(new QComboBox),
      list_(new QTreeView),
      title_(new QLabel),
      reason_(new QLabel),
      details_(new QVBoxLayout),
      answers_(new QWidget) {
    filter_->setAccessibleName("Kind of decision");
    list_->setModel(model_);
    list_->setRootIsDecorated(false);
    list_->setUniformRowHeights(true);
    list_->setAlternatingRowColors(true);
    list_->header()->setStretchLastSection(false);
    list_->header()->setSectionResizeMode(0, QHeaderView::Stretch);
    list_->setColumnWidth(1, fontMetrics().horizontalAdvance("0.000000") + 16);
    list_->setColumnWidth(2, fontMetrics().horizontalAdvance("yours") + 20);
    QFont bold = font();
    bold.setBold(true);
    title_->setFont(bold);
    for (QLabel* label : {title_, reason_}) {
        label->setTextFormat(Qt::PlainText);
        label->setWordWrap(true);
        details_->addWidget(label);
    }
    reason_->setMinimumHeight(3 * fontMetrics().lineSpacing());
    reason_->setAlignment(Qt::AlignTop);
    details_->addWidget(answers_);

    auto* layout = new QVBoxLayout(this);
    if (lists == Lists::Regularities) {
        layout->addWidget(makeRegularityOptions(workspace.document()));
        list_->setHeaderHidden(true);
        list_->setWordWrap(true);
        for (const int column : {1, 2}) list_->hideColumn(column);
    }
    layout->addWidget(filter_);
    layout->addWidget(list_, 1);
    layout->addLayout(details_);

    connect(&workspace.document(), &Document::sceneChanged, this, &DecisionPanel::listKinds);
    connect(filter_, &QComboBox::currentIndexChanged, this, &DecisionPanel::listDecisions);
    connect(&workspace, &Workspace::selectionChanged, this, &DecisionPanel::showSelection);
    connect(list_->selectionModel(), &QItemSelectionModel::selectionChanged, this, [this](const QItemSelection& rows) {
        if (!following_ && !rows.isEmpty()) visit(rows.first().top());
    });
    connect(list_, &QTreeView::doubleClicked, this,
            [this](const QModelIndex& index) { workspace_.openZoomOn(model_->at(index.row())); });
    showSelection();
}

bool DecisionPanel::isOwn(const Decision& decision) const {
    return isRegularity(decision) == (lists_ == Lists::Regularities);
}

void DecisionPanel::listKinds() {
    std::map<int, int> counts{{allKinds, 0}, {overruledOnly, 0}};
    for (const Decision& decision : workspace_.scene()->decisions()) {
        if (!isOwn(decision)) continue;
        ++counts[allKinds];
        ++counts[groupOf(decision)];
        counts[overruledOnly] += int(decision.overridden);
    }
    const int chosen = filter_->count() > 0 ? filter_->currentData().toInt() : allKinds;
    counts.try_emplace(chosen, 0);
    const bool repairs = lists_ == Lists::Repairs;
    auto add = [&](int group, const std::string& name) {
        filter_->addItem(QString("%1 (%2)").arg(textOf(name)).arg(counts[group]), group);
    };
    {
        const QSignalBlocker blocker(filter_);
        filter_->clear();
        add(allKinds, repairs ? "All decisions" : "All regularities");
        for (const auto& [group, count] : counts)
            if (group >= 0)
                add(group, repairs ? titleOf(DecisionKind(group))
                                   : titleOf(Decision{{DecisionKind::Regularity}, {Action(group)}}));
        add(overruledOnly, "Overruled by you");
        filter_->setCurrentIndex(filter_->findData(chosen));
    }
    listDecisions();
}

void DecisionPanel::listDecisions() {
    model_->list(workspace_.document().scene(), filter_->currentData().toInt());
    showSelection();
}

void DecisionPanel::showSelection() {
    const Decision* decision = workspace_.selected();
    const QScopedValueRollback following(following_, true);
    list_->selectionModel()->setCurrentIndex(model_->indexOf(decision),
                                             QItemSelectionModel::ClearAndSelect | QItemSelectionModel::Rows);
    // One of its buttons may be what brought us here.
    answers_->hide();
    answers_->deleteLater();
    answers_ = new QWidget;
    details_->addWidget(answers_);
    if (decision == nullptr) {
        const auto& id = workspace_.selection().id;
        const bool isBorder = id && id->kind == DecisionKind::Border;
        title_->setText(isBorder ? "Border" : "Nothing selected");
        reason_->setText(
            isBorder ? "With the Merge tool, two borders picked in turn are joined."
            : lists_ == Lists::Repairs
                ? "Press N to fly to each decision in turn, least certain first."
                : "A conversion finds the regularities. Select one to see its faces and axes; tick it to force it.");
        return;
    }
    title_->setText(textOf(titleOf(*decision)) + (decision->overridden ? ", by you" : ""));
    reason_->setText(textOf(capitalised(decision->reason)));
    listAnswers(*decision);
}

void DecisionPanel::listAnswers(const Decision& decision) {
    Document& document = workspace_.document();
    auto* grid = new QGridLayout(answers_);
    grid->setContentsMargins({});
    grid->setSpacing(4);
    if (QWidget* editor = makeValueEditor(document, decision)) grid->addWidget(editor, 0, 0);
    const int columns = decision.id.kind == DecisionKind::Region ? 2 : 1;
    auto add = [&](const Overruling& answer) {
        auto* button = new QPushButton(textOf(answer.name));
        connect(button, &QPushButton::clicked, &document, [&document, answer] { document.overrule(answer); });
        grid->addWidget(button, grid->count() / columns, grid->count() % columns);
    };
    for (const Overruling& answer : answersTo(decision, document.edit().overrides)) add(answer);
}

void DecisionPanel::visit(int row) {
    const Decision& decision = model_->at(row);
    workspace_.select(decision.id);
    workspace_.flyTo(workspace_.scene()->closeUpOf(decision, false));
}

void DecisionPanel::step(int rows) {
    const int count = model_->rowCount({});
    if (count == 0) return;
    const QModelIndex current = model_->indexOf(workspace_.selected());
    visit(current.isValid() ? (current.row() + rows + count) % count : rows > 0 ? 0 : count - 1);
}

}  // namespace brepair::viewer
