#include "viewer/app/tolerance_panel.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QMouseEvent>
#include <QPainter>
#include <QToolTip>

#include "viewer/app/conversions.h"
#include "viewer/scene/wording.h"

namespace brepair::viewer {
namespace {

constexpr int binsPerDecade = 6;
constexpr int fewestDecades = 4;
constexpr int mostDecades = 8;

using UniteChoice = std::pair<const char*, std::optional<bool>>;
constexpr std::array<UniteChoice, 3> uniteChoices{{{"Overlapping", {}}, {"Touching too", true}, {"None", false}}};

/// Says beside its field what is wrong with a length.
bool acceptsLength(const QWidget& field, std::optional<double> length) {
    if (!length || (std::isfinite(*length) && *length > 0)) return true;
    QToolTip::showText(field.mapToGlobal(field.rect().bottomLeft()), "Give a length above 0, such as 0.05");
    return false;
}

}  // namespace

GapHistogram::GapHistogram() {
    setMinimumHeight(6 * fontMetrics().height());
    setCursor(Qt::SplitHCursor);
    setAccessibleName("Gaps");
    setToolTip("How many edges have a gap of each width. Drag the line to set the tolerance.");
}

void GapHistogram::display(const std::vector<double>& gaps, double tolerance) {
    tolerance_ = tolerance;
    // Borders that lie on each other have no place on a scale of decades.
    const auto first = std::ranges::upper_bound(gaps, 0.0);
    const double some = tolerance > 0 ? tolerance : 1e-3;
    const bool any = first != gaps.end();
    highDecade_ = int(std::floor(std::log10(2 * std::max(some, any ? gaps.back() : 0)))) + 1;
    lowDecade_ = std::clamp(int(std::floor(std::log10(std::min(some, any ? *first : some)))), highDecade_ - mostDecades,
                            highDecade_ - fewestDecades);
    bins_.assign(size_t(highDecade_ - lowDecade_) * binsPerDecade, 0);
    for (auto gap = first; gap != gaps.end(); ++gap)
        ++bins_[std::clamp(int((std::log10(*gap) - lowDecade_) * binsPerDecade), 0, int(bins_.size()) - 1)];
    update();
}

QRectF GapHistogram::plot() const { return QRectF(rect()).adjusted(0.5, 0.5, -0.5, -fontMetrics().height() - 4.5); }

double GapHistogram::xOf(double length) const {
    const double share = length > 0 ? (std::log10(length) - lowDecade_) / (highDecade_ - lowDecade_) : 0;
    return plot().left() + std::clamp(share, 0.0, 1.0) * plot().width();
}

void GapHistogram::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    const QRectF box = plot();
    painter.setPen(palette().mid().color());
    painter.setBrush(palette().base());
    painter.drawRect(box);
    const int tallest = bins_.empty() ? 0 : std::ranges::max(bins_);
    const double line = xOf(tolerance_);
    for (int bin = 0; bin < int(bins_.size()); ++bin) {
        if (bins_[bin] == 0) continue;
        // The root keeps a few wide gaps in sight beside thousands of narrow ones.
        const double tall = std::max(2.0, (box.height() - 6) * std::sqrt(double(bins_[bin]) / tallest));
        const double wide = box.width() / double(bins_.size());
        const QRectF bar(box.left() + bin * wide + 0.5, box.bottom() - tall, wide - 1, tall);
        painter.fillRect(bar, QColor(lookOf(bar.left() < line ? Layer::MergedEdges : Layer::FaultLines).colour));
    }
    painter.setPen(palette().placeholderText().color());
    if (tallest == 0) painter.drawText(box, Qt::AlignCenter, "No gaps");
    painter.setPen(palette().windowText().color());
    const int stride = highDecade_ - lowDecade_ > 5 ? 2 : 1;
    for (int decade = highDecade_ - 1; decade > lowDecade_; decade -= stride) {
        const double x = xOf(std::pow(10, decade));
        painter.drawLine(QLineF(x, box.bottom(), x, box.bottom() + 3));
        painter.drawText(QRectF(x - 40, box.bottom() + 3, 80, fontMetrics().height()), Qt::AlignCenter,
                         QString::number(std::pow(10, decade), 'f', std::max(0, -decade)));
    }
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(palette().text(), 1.5));
    painter.setBrush(palette().text());
    painter.drawLine(QLineF(line, box.top(), line, box.bottom()));
    painter.drawPolygon(QPolygonF{{line - 4, box.top()}, {line + 4, box.top()}, {line, box.top() + 6}});
}

void GapHistogram::mousePressEvent(QMouseEvent* event) { mouseMoveEvent(event); }

void GapHistogram::mouseMoveEvent(QMouseEvent* event) {
    if (event->buttons() != Qt::LeftButton) return;
    const double share = std::clamp((event->position().x() - plot().left()) / plot().width(), 0.0, 1.0);
    const QString rounded = QString::number(std::pow(10, std::lerp(lowDecade_, highDecade_, share)), 'g', 2);
    tolerance_ = rounded.toDouble();
    QToolTip::showText(event->globalPosition().toPoint(), rounded + " mm", this);
    update();
}

void GapHistogram::mouseReleaseEvent(QMouseEvent* event) {
    if (event->button() == Qt::LeftButton) Q_EMIT chosen(tolerance_);
}

TolerancePanel::TolerancePanel(Document& document, QWidget* parent)
    : QWidget(parent),
      document_(document),
      value_(new QLineEdit),
      estimated_(new QCheckBox("Estimate")),
      histogram_(new GapHistogram),
      maxDeviation_(new QLineEdit),
      unite_(new QComboBox) {
    value_->setAccessibleName("Tolerance");
    value_->setToolTip("The furthest that a vertex may move, or lie from its surface");
    value_->setAlignment(Qt::AlignRight);
    auto* row = new QHBoxLayout;
    row->addWidget(value_, 1);
    row->addWidget(new QLabel("mm"));
    row->addSpacing(8);
    row->addWidget(estimated_);
    auto* layout = new QVBoxLayout(this);
    layout->addLayout(row);
    layout->addWidget(histogram_, 1);

    maxDeviation_->setAccessibleName("Max deviation");
    maxDeviation_->setToolTip("The furthest that the result may lie from the input, in mm");
    maxDeviation_->setPlaceholderText("No bound");
    maxDeviation_->setAlignment(Qt::AlignRight);
    unite_->setAccessibleName("Unite");
    unite_->setToolTip("Which bodies become one");
    for (const auto& [name, unite] : uniteChoices) unite_->addItem(name);
    auto* form = new QFormLayout;
    form->addRow("Max deviation", maxDeviation_);
    form->addRow("Unite", unite_);
    layout->addLayout(form);
    layout->addStretch(1);
    connect(maxDeviation_, &QLineEdit::editingFinished, this, &TolerancePanel::chooseMaxDeviation);
    connect(unite_, &QComboBox::activated, this, &TolerancePanel::chooseUnite);

    connect(&document, &Document::sceneChanged, this, &TolerancePanel::follow);
    connect(&document, &Document::editChanged, this, &TolerancePanel::follow);
    connect(histogram_, &GapHistogram::chosen, this, &TolerancePanel::choose);
    connect(estimated_, &QCheckBox::clicked, this,
            [this](bool estimate) { choose(estimate ? std::nullopt : std::optional(value_->text().toDouble())); });
    connect(value_, &QLineEdit::editingFinished, this, [this] {
        if (!value_->isModified()) return;
        value_->setModified(false);
        choose(value_->text().replace(',', '.').toDouble());
    });
}

void TolerancePanel::follow() {
    const Outcome& repair = document_.scene()->repair();
    const auto& given = document_.edit().options.repair.tolerance;
    if (!value_->isModified())
        value_->setText(given ? QString::number(*given, 'f', QLocale::FloatingPointShortest)
                              : textOf(lengthText(repair.tolerance)).chopped(3));
    estimated_->setChecked(!given);
    histogram_->display(repair.gaps, given.value_or(repair.tolerance));

    const RepairOptions& options = document_.edit().options.repair;
    if (!maxDeviation_->isModified())
        maxDeviation_->setText(options.maxDeviation ? QString::number(*options.maxDeviation, 'g', 9) : "");
    unite_->setCurrentIndex(
        int(std::ranges::find(uniteChoices, options.unite, &UniteChoice::second) - uniteChoices.begin()));
}

void TolerancePanel::chooseMaxDeviation() {
    if (!maxDeviation_->isModified()) return;
    maxDeviation_->setModified(false);
    const QString text = maxDeviation_->text().trimmed().replace(',', '.');
    const std::optional<double> bound = text.isEmpty() ? std::nullopt : std::optional(text.toDouble());
    if (!acceptsLength(*maxDeviation_, bound)) return follow();
    Edit edit = document_.edit();
    edit.options.repair.maxDeviation = bound;
    document_.change(edit,
                     bound ? QString("Bound the deviation to %1 mm").arg(*bound) : "Leave the deviation unbounded");
}

void TolerancePanel::chooseUnite(int index) {
    Edit edit = document_.edit();
    edit.options.repair.unite = uniteChoices.at(index).second;
    document_.change(edit, "Choose which bodies to unite");
}

void TolerancePanel::choose(std::optional<double> tolerance) {
    if (!acceptsLength(*value_, tolerance)) return follow();
    Edit edit = document_.edit();
    edit.options.repair.tolerance = tolerance;
    document_.change(edit,
                     tolerance ? QString("Set the tolerance to %1 mm").arg(*tolerance) : "Estimate the tolerance");
}

}  // namespace brepair::viewer
