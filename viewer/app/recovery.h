#pragma once

#include <QLockFile>
#include <memory>
#include <optional>

#include "occt_ext/job/session.h"

namespace brepair::viewer {

/// Keeps a copy of the unsaved session where the next start will find it if this process dies. A lock beside the copy
/// tells it from those of viewers that are still running.
class Recovery {
public:
    /// Takes over the newest copy that a dead process left, if there is one.
    Recovery();

    /// The file of that copy, until it is replaced or discarded.
    std::optional<std::filesystem::path> orphan() const;

    /// \throws OutputError
    void keep(const Session& session);
    void discard();
    /// Lets go of the orphan and leaves it for another start.
    void leaveOrphan();

private:
    bool claim(const QString& file);

    QString folder_;
    QString file_;
    std::unique_ptr<QLockFile> lock_;
    bool holdsOrphan_ = false;
};

}  // namespace brepair::viewer
