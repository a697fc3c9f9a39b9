#pragma once

#include <QListWidget>

#include "viewer/app/workspace.h"

namespace brepair::viewer {

/// What is still wrong with the result, the overrides that had no effect, and the warnings. A click flies to a fault.
class FaultPanel : public QListWidget {
    Q_OBJECT

public:
    explicit FaultPanel(Workspace& workspace, QWidget* parent = nullptr);

private:
    void list();
    /// It takes no more room than it needs, and none if all is well.
    void fit();
    const Fault* faultOf(const QListWidgetItem& item) const;

    Workspace& workspace_;
};

/// One line on the state of the result, for the status bar.
struct Status {
    enum class Kind : uint8_t { Unknown, Sound, Unsound };

    Kind kind = Kind::Unknown;
    QString text;
};

Status statusOf(const Document& document);

}  // namespace brepair::viewer
