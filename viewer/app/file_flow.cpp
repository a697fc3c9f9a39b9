#include "viewer/app/file_flow.h"

#include <QFileDialog>
#include <QMessageBox>
#include <QPushButton>
#include <QSettings>

#include "core/geometry/errors.h"
#include "occt_ext/exchange/exchange.h"
#include "viewer/app/conversions.h"
#include "viewer/scene/outline.h"
#include "viewer/scene/wording.h"

namespace brepair::viewer {
namespace {

using Button = QMessageBox::StandardButton;

constexpr const char* sessionFilter = "Sessions (*.json)";

/// \param buttons the first is the default; a button with no text keeps its usual one.
Button ask(QWidget* parent, QMessageBox::Icon icon, const QString& title, const QString& message,
           const std::vector<std::pair<Button, QString>>& buttons) {
    QMessageBox box(icon, title, title + "\n\n" + message, Button::NoButton, parent);
    box.setTextFormat(Qt::PlainText);
    for (const auto& [which, text] : buttons) {
        QPushButton* button = box.addButton(which);
        if (!text.isEmpty()) button->setText(text);
    }
    box.setDefaultButton(buttons.front().first);
    return Button(box.exec());
}

QString patternsOf(const Format& format) {
    QStringList patterns;
    for (const std::string_view extension : format.extensions) patterns << '*' + textOf(extension);
    return patterns.join(' ');
}

/// Asks for a file to write. A name without an extension gets that of the chosen filter.
QString askForTarget(QWidget& parent, const QString& title, const QString& suggestion, const QStringList& filters) {
    QFileDialog dialog(&parent, title, suggestion);
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.setNameFilters(filters);
    auto takeSuffix = [&](const QString& filter) {
        dialog.setDefaultSuffix(filter.section("*.", 1, 1).remove(')').trimmed());
    };
    const QString filter = filters.filter("*." + QFileInfo(suggestion).suffix()).value(0, filters.first());
    dialog.selectNameFilter(filter);
    takeSuffix(filter);
    QObject::connect(&dialog, &QFileDialog::filterSelected, &dialog, takeSuffix);
    return dialog.exec() == QDialog::Accepted ? dialog.selectedFiles().value(0) : QString();
}

QString listOf(const std::vector<Fault>& faults) {
    constexpr size_t mostListed = 5;
    QStringList lines;
    for (size_t f = 0; f < std::min(faults.size(), mostListed); ++f)
        lines << "• " + textOf(capitalised(faults[f].description));
    if (faults.size() > mostListed) lines << QString("and %1 more").arg(faults.size() - mostListed);
    return lines.join('\n');
}

}  // namespace

void showFailure(QWidget* parent, const QString& title, const QString& message) {
    ask(parent, QMessageBox::Critical, title, message, {{Button::Ok, {}}});
}

FileFlow::FileFlow(Document& document, QWidget& window) : document_(document), window_(window) {
    connect(&document, &Document::opened, this, [this](const std::filesystem::path& path) {
        if (!std::exchange(recovering_, false)) recovery_.leaveOrphan();
        remember(path);
    });
    connect(&document, &Document::editChanged, this, &FileFlow::keepCopy);
    connect(&document, &Document::exported, this, &FileFlow::reportExport);
}

bool FileFlow::convertsByDefault() { return QSettings().value("convert", true).toBool(); }
void FileFlow::setConvertsByDefault(bool convert) { QSettings().setValue("convert", convert); }
QStringList FileFlow::recentFiles() { return QSettings().value("recent").toStringList(); }

void FileFlow::remember(const std::filesystem::path& path) {
    constexpr int mostRemembered = 8;
    const QString file = QFileInfo(nameOfPath(path)).absoluteFilePath();
    QStringList files = recentFiles();
    files.removeAll(file);
    files.prepend(file);
    QSettings().setValue("recent", files.mid(0, mostRemembered));
    Q_EMIT recentFilesChanged();
}

void FileFlow::keepCopy() {
    try {
        document_.modified() ? recovery_.keep(document_.session()) : recovery_.discard();
    } catch (const OutputError& error) {
        Q_EMIT remarked("A crash would lose the unsaved overrides: " + textOf(error.what()));
    }
}

void FileFlow::askToOpen() {
    QStringList patterns;
    QStringList filters;
    for (const Format& format : formats()) {
        if (format.read == nullptr) continue;
        patterns << patternsOf(format) + ' ' + patternsOf(format).toUpper();
        filters << QString("%1 (%2)").arg(textOf(format.name), patterns.last());
    }
    filters.prepend("Models and sessions (" + patterns.join(' ') + " *.json)");
    QFileDialog dialog(&window_, "Open", QFileInfo(recentFiles().value(0)).path());
    dialog.setFileMode(QFileDialog::ExistingFile);
    dialog.setOption(QFileDialog::HideNameFilterDetails);
    dialog.setNameFilters(filters << sessionFilter << "All files (*)");
    if (dialog.exec() == QDialog::Accepted) open(dialog.selectedFiles().value(0));
}

void FileFlow::open(const QString& file, const ReadOptions& read) {
    if (!mayDropOverrides()) return;
    recovering_ = false;
    document_.open(pathOf(file), convertsByDefault(), false, read);
}

void FileFlow::readAgain(const ReadOptions& read) { open(nameOfPath(document_.scene()->input().path), read); }

QString FileFlow::suggestedName(const QString& ending) const {
    const QFileInfo input(nameOfPath(document_.scene()->input().path));
    const QDir folder = QFileInfo(input.path()).isWritable() ? input.dir() : QDir::home();
    return folder.filePath(input.completeBaseName() + ending);
}

bool FileFlow::save() {
    return document_.sessionPath().empty() ? saveAs() : saveTo(nameOfPath(document_.sessionPath()));
}

bool FileFlow::saveAs() {
    const QString file = askForTarget(window_, "Save Session", suggestedName(".brepair.json"), {sessionFilter});
    return !file.isEmpty() && saveTo(file);
}

bool FileFlow::saveTo(const QString& file) {
    try {
        document_.save(pathOf(file));
    } catch (const OutputError& error) {
        showFailure(&window_, "The session was not saved", textOf(error.what()));
        return false;
    }
    recovery_.discard();
    remember(pathOf(file));
    Q_EMIT remarked("Saved " + QFileInfo(file).fileName());
    return true;
}

void FileFlow::askToExport() {
    if (const auto& verdict = document_.verdict(); verdict && !verdict->faults.empty())
        if (ask(&window_, QMessageBox::Warning, "The result is not a sound solid", listOf(verdict->faults),
                {{Button::Cancel, {}}, {Button::Yes, "Export Anyway"}}) != Button::Yes)
            return;
    const bool fromMesh = !document_.scene()->input().hasFaces();
    QStringList filters;
    for (const Format& format : formats())
        if (format.write != nullptr) filters << QString("%1 (%2)").arg(textOf(format.name), patternsOf(format));
    const bool isMesh = !document_.scene()->figure(Side::Result).tessellation.hasFaces();

    const QString suggestion = suggestedName(isMesh ? "-repaired.stl" : fromMesh ? ".step" : "-repaired.step");
    const QString file = askForTarget(window_, "Export", suggestion, filters);
    if (!file.isEmpty()) document_.exportTo(pathOf(file));
}

void FileFlow::askToExportBody(int body) {
    const std::shared_ptr<const Scene> scene = document_.scene();
    const bool isMesh = scene->bodies().at(body).solid.IsNull();
    QStringList filters;
    for (const Format& format : formats())
        if (format.write != nullptr && (format.holds == Format::Holds::Mesh) == isMesh)
            filters << QString("%1 (%2)").arg(textOf(format.name), patternsOf(format));
    const QString name = textOf(nameOfBody(*scene, body));
    const QString file =
        askForTarget(window_, "Export " + name,
                     suggestedName('-' + QString(name).replace('/', '-') + (isMesh ? ".stl" : ".step")), filters);
    if (file.isEmpty()) return;
    if (document_.scene() != scene) return showFailure(&window_, "Not exported", "The result has changed meanwhile.");
    document_.exportBody(body, pathOf(file));
}

void FileFlow::reportExport(const JobResult& result) {
    const QString name = nameOfPath(result.output.filename());
    Q_EMIT remarked(QString("Wrote %1; read back, it is %2").arg(name, result.sound() ? "sound" : "not sound"));
    // A file of another kind than the result on the screen is worked out anew, and may have troubles of its own.
    QStringList surprises;
    const auto& verdict = document_.verdict();
    if (!result.sound() && (!verdict || verdict->faults.empty())) surprises << listOf(result.findings.faults);
    const auto& known = document_.scene()->outcome().unapplied;
    for (const UnappliedOverride& lost : result.outcome.unapplied)
        if (std::ranges::find(known, lost.id, &UnappliedOverride::id) == known.end())
            surprises << "• " + textOf("“" + commandFor(lost.id.kind, lost.choice) + "” had no effect: " + lost.reason);
    if (!surprises.isEmpty())
        ask(&window_, QMessageBox::Warning, name + " was written, but differs from what is shown", surprises.join('\n'),
            {{Button::Ok, {}}});
}

bool FileFlow::mayDropOverrides() {
    if (!document_.modified()) return true;
    const Button answer = ask(&window_, QMessageBox::Warning, "Save the session?",
                              "Your changes to the repair of " +
                                  nameOfPath(document_.scene()->input().path.filename()) + " will otherwise be lost.",
                              {{Button::Save, {}}, {Button::Discard, "Discard"}, {Button::Cancel, {}}});
    return answer == Button::Discard || (answer == Button::Save && save());
}

bool FileFlow::mayClose() {
    if (document_.exporting() &&
        ask(&window_, QMessageBox::Warning, "An export is under way", "If you quit now, it may not be written.",
            {{Button::Cancel, {}}, {Button::Yes, "Quit"}}) != Button::Yes)
        return false;
    if (!mayDropOverrides()) return false;
    recovery_.leaveOrphan();
    recovery_.discard();
    return true;
}

bool FileFlow::offerRecovery() {
    const auto orphan = recovery_.orphan();
    if (!orphan) return false;
    QString what;
    try {
        const Session session = readSession(*orphan);
        what =
            QString("Your changes to the repair of %1 had not been saved.").arg(nameOfPath(session.input.filename()));
    } catch (const InputError& error) {
        what = textOf(error.what());
    }
    const Button answer = ask(&window_, QMessageBox::Question, "The viewer did not close properly", what,
                              {{Button::Yes, "Restore"}, {Button::Discard, "Discard"}, {Button::Cancel, "Not Now"}});
    recovering_ = answer == Button::Yes;
    if (recovering_) document_.open(*orphan, convertsByDefault(), true);
    if (answer == Button::Discard) recovery_.discard();
    return recovering_;
}

}  // namespace brepair::viewer
