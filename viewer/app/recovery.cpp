#include "viewer/app/recovery.h"

#include <QDir>
#include <QStandardPaths>
#include <QUuid>

#include "viewer/app/conversions.h"

namespace brepair::viewer {

Recovery::Recovery() : folder_(QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/unsaved") {
    for (const QFileInfo& copy : QDir(folder_).entryInfoList({"*.json"}, QDir::Files, QDir::Time)) {
        holdsOrphan_ = claim(copy.filePath());
        if (holdsOrphan_) break;
    }
}

bool Recovery::claim(const QString& file) {
    auto lock = std::make_unique<QLockFile>(file + ".lock");
    lock->setStaleLockTime(0);  // Stale only if its process is gone, however old it is.
    if (!lock->tryLock()) return false;
    file_ = file;
    lock_ = std::move(lock);
    return true;
}

std::optional<std::filesystem::path> Recovery::orphan() const {
    return holdsOrphan_ ? std::optional(pathOf(file_)) : std::nullopt;
}

void Recovery::keep(const Session& session) {
    if (!lock_ &&
        !(QDir().mkpath(folder_) && claim(folder_ + '/' + QUuid::createUuid().toString(QUuid::Id128) + ".json")))
        throw OutputError(folder_.toStdString() + ": cannot be written");
    writeSession(session, pathOf(file_));
    holdsOrphan_ = false;
}

void Recovery::discard() {
    if (lock_) QFile::remove(file_);
    holdsOrphan_ = false;
}

void Recovery::leaveOrphan() {
    if (std::exchange(holdsOrphan_, false)) lock_.reset();
}

}  // namespace brepair::viewer
