#include "viewer/app/fault_panel.h"

#include <QLocale>
#include <QStyle>

#include "viewer/app/conversions.h"
#include "viewer/scene/wording.h"

namespace brepair::viewer {
namespace {

constexpr int faultRole = Qt::UserRole;
constexpr int overrideRole = Qt::UserRole + 1;
/// Nobody reads further, and the list is made anew after every click.
constexpr size_t mostListed = 500;

/// To four digits, or to the last whole one.
QString volumeText(double volume) {
    const int decimals = volume > 0 ? std::max(0, 3 - int(std::floor(std::log10(volume) + 1e-9))) : 0;
    return QLocale(QLocale::English).toString(volume, 'f', decimals);
}

}  // namespace

FaultPanel::FaultPanel(Workspace& workspace, QWidget* parent) : QListWidget(parent), workspace_(workspace) {
    setWordWrap(true);
    setSpacing(2);
    setResizeMode(QListView::Adjust);
    setTextElideMode(Qt::ElideNone);
    setIconSize({16, 16});
    setFrameShape(QFrame::NoFrame);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    connect(&workspace.document(), &Document::statusChanged, this, &FaultPanel::list);
    connect(this, &QListWidget::itemClicked, this, [this](const QListWidgetItem* item) {
        if (const Fault* fault = faultOf(*item)) workspace_.flyTo(fault->place);
    });
    connect(this, &QListWidget::itemActivated, this, [this](const QListWidgetItem* item) {
        if (const auto id = parseDecisionId(item->data(overrideRole).toString().toStdString()))
            return workspace_.document().overrule({*id, {}, "Remove an override"});
        if (const Fault* fault = faultOf(*item))
            Q_EMIT workspace_.zoomRequested(workspace_.cameraOn(workspace_.scene()->closeUpOf(fault->place)), true,
                                            textOf(nameOf(fault->kind)));
    });
}

const Fault* FaultPanel::faultOf(const QListWidgetItem& item) const {
    const auto& verdict = workspace_.document().verdict();
    const QVariant index = item.data(faultRole);
    return verdict && index.isValid() ? &verdict->faults.at(index.toInt()) : nullptr;
}

void FaultPanel::list() {
    clear();
    const Document& document = workspace_.document();
    if (!document.scene()) return;
    auto add = [&](QStyle::StandardPixmap icon, const std::string& text) {
        return new QListWidgetItem(style()->standardIcon(icon),
                                   textOf(capitalised(tidied(text, document.scene()->step()))), this);
    };
    if (!document.failure().isEmpty()) add(QStyle::SP_MessageBoxCritical, document.failure().toStdString());
    for (const std::string& warning : document.warnings()) add(QStyle::SP_MessageBoxInformation, warning);
    const auto& verdict = document.verdict();
    if (!verdict) return fit();
    for (const UnappliedOverride& unapplied : document.scene()->outcome().unapplied) {
        QListWidgetItem* item =
            add(QStyle::SP_MessageBoxWarning,
                "“" + commandFor(unapplied.id.kind, unapplied.choice) + "” had no effect: " + unapplied.reason);
        item->setData(overrideRole, textOf(toString(unapplied.id)));
        item->setToolTip("Double-click to remove this override");
    }
    const std::vector<Fault>& faults = verdict->faults;
    for (int f = 0; f < int(std::min(faults.size(), mostListed)); ++f)
        add(QStyle::SP_MessageBoxCritical, faults[f].description)->setData(faultRole, f);
    if (faults.size() > mostListed) addItem(QString("and %1 more").arg(faults.size() - mostListed));
    fit();
}

void FaultPanel::fit() {
    constexpr int mostLines = 7;
    constexpr int beside = 44;  // The icon and the margins, in pixels.
    const int most = mostLines * fontMetrics().lineSpacing();
    int needed = 2;
    for (int row = 0; row < count() && needed < most; ++row)
        needed += fontMetrics()
                      .boundingRect(0, 0, parentWidget()->width() - beside, 0, Qt::TextWordWrap, item(row)->text())
                      .height() +
                  8;
    setFixedHeight(std::min(needed, most));
    setVisible(count() > 0);
}

Status statusOf(const Document& document) {
    if (!document.scene()) return {Status::Kind::Unknown, "No file is open"};
    if (!document.failure().isEmpty()) return {Status::Kind::Unsound, "No result: " + document.failure()};
    const auto& verdict = document.verdict();
    if (!verdict)
        return {Status::Kind::Unknown, document.activity().isEmpty()
                                           ? "Cancelled, so not known to be a closed valid solid; F5 runs again"
                                           : "Not yet known to be a closed valid solid"};
    const size_t unapplied = document.scene()->outcome().unapplied.size();
    const size_t warnings = document.warnings().size();
    QString remarks = unapplied > 0 ? "  ·  " + textOf(counted(unapplied, "override")) + " had no effect" : "";
    if (warnings > 0) remarks += "  ·  " + textOf(counted(warnings, "warning"));
    const Audit& audit = verdict->audit;
    if (!verdict->faults.empty())
        return {Status::Kind::Unsound,
                (audit.closed && audit.valid ? "Closed but not sound: " : "Not a closed valid solid: ") +
                    textOf(counted(verdict->faults.size(), "fault remains", "faults remain")) + remarks};
    QString text = "Closed valid solid  ·  " + textOf(counted(audit.bodies, "body", "bodies")) + "  ·  " +
                   volumeText(audit.volume) + " mm³";
    if (verdict->deviation)
        text += "  ·  within " + textOf(roughLengthOf(verdict->deviation->largest())) + " of the repair";
    return {Status::Kind::Sound, text + remarks};
}

}  // namespace brepair::viewer
