#pragma once

#include <QWidget>

#include "viewer/app/document.h"
#include "viewer/app/recovery.h"

namespace brepair::viewer {

/// The dialogs round opening, saving and exporting, which see to it that no override is lost unasked.
class FileFlow : public QObject {
    Q_OBJECT

public:
    FileFlow(Document& document, QWidget& window);

    void askToOpen();
    void open(const QString& file, const ReadOptions& read = {});
    /// Reads the open model again, in another unit or with another warp. Overrides do not outlive that.
    void readAgain(const ReadOptions& read);
    /// \returns whether the session was saved.
    bool save();
    bool saveAs();
    void askToExport();
    void askToExportBody(int body);

    /// Asks about unsaved overrides. \returns whether the window may close.
    bool mayClose();
    /// Offers what a crash left. \returns whether that is being opened.
    bool offerRecovery();

    /// Whether a file that is opened is converted, or only repaired. It is the user's last choice.
    static bool convertsByDefault();
    static void setConvertsByDefault(bool convert);
    static QStringList recentFiles();

Q_SIGNALS:
    void remarked(const QString& message);
    void recentFilesChanged();

private:
    bool mayDropOverrides();
    bool saveTo(const QString& file);
    void keepCopy();
    void remember(const std::filesystem::path& path);
    void reportExport(const JobResult& result);
    QString suggestedName(const QString& ending) const;

    Document& document_;
    QWidget& window_;
    Recovery recovery_;
    bool recovering_ = false;
};

/// Shows a message as plain text.
void showFailure(QWidget* parent, const QString& title, const QString& message);

}  // namespace brepair::viewer
