#pragma once

#include <QUndoStack>
#include <future>

#include "core/decisions/instructions.h"
#include "occt_ext/job/session.h"
#include "viewer/app/worker.h"
#include "viewer/scene/clicks.h"

namespace brepair::viewer {

/// All that the user has said about the input. It is one step of undo.
struct Edit {
    PipelineOptions options;
    Overrides overrides;
    std::optional<double> unit;  ///< As in `ReadOptions`.

    bool converts() const { return options.goal == Goal::AnalyticSolid; }
    bool operator==(const Edit&) const = default;
};

/// The open file, the edit, and the result, which follows the edit by itself.
class Document : public QObject {
    Q_OBJECT

public:
    Document();

    /// Opens a model, or a session if the name ends in `.json`. Nothing changes until the file has been read and
    /// repaired; if that fails, nothing does.
    /// \param recovered the file is a session that the user never saved.
    /// \param read its unit and warp, if it has them, overrule a session's. Its limits are not used.
    void open(const std::filesystem::path& path, bool convert, bool recovered = false, const ReadOptions& read = {});
    /// For every file that is opened from now on.
    void setLimits(const ReadLimits& limits) { limits_ = limits; }

    /// Null until a file is open. While work goes on, it is the last result.
    const std::shared_ptr<const Scene>& scene() const { return scene_; }
    /// The audit of the result; empty unless the scene answers the edit and has been checked.
    const std::optional<Findings>& verdict() const { return verdict_; }
    /// Why the last run gave no result; empty if it did or was cancelled.
    const QString& failure() const { return failure_; }
    /// What was odd about the input or cannot be shown.
    std::vector<std::string> warnings() const;

    const Edit& edit() const { return edit_; }
    QUndoStack& history() { return history_; }
    void change(const Edit& edit, const QString& name);
    void overrule(const Overruling& overruling);
    /// Adds an instruction, and converts if only the repair was asked for.
    void instruct(const Choice& choice, std::vector<Vec3> points, const QString& name);
    /// Adds several as one step.
    void instruct(const std::vector<Instruction>& instructions, const QString& name);
    /// Reads the input again in a unit that is `factor` times as long. The overrides keep their places on the part.
    void scale(double factor);

    Session session() const;
    /// Empty until the session has been saved.
    const std::filesystem::path& sessionPath() const { return sessionPath_; }
    bool modified() const;
    /// \throws OutputError
    void save(const std::filesystem::path& path);

    /// Writes the result as the command would, reads it back and audits it.
    /// \pre There is a verdict.
    void exportTo(const std::filesystem::path& path);
    /// Likewise for one of the scene's bodies, just as it is shown.
    void exportBody(int body, const std::filesystem::path& path);

    /// What is going on: "Repairing". Empty if nothing is.
    QString activity() const;
    bool opening() const { return opener_.busy(); }
    bool exporting() const { return exporter_.busy(); }
    void cancel();
    /// Works out the result again, after that was cancelled.
    void run();

Q_SIGNALS:
    void opened(const std::filesystem::path& path);
    void editChanged();
    void sceneChanged();
    /// The activity, the verdict or the saved state.
    void statusChanged();
    void progressed(double share);
    void exported(const JobResult& result);
    void failed(const QString& title, const QString& message);

private:
    struct Engine;
    class Step;

    void setEdit(const Edit& edit);
    void setScene(std::shared_ptr<const Scene> scene);

    /// Audits the scene. The findings go to `answer`, or if that is null are the verdict.
    void check(const std::shared_ptr<std::promise<Findings>>& answer);

    std::shared_ptr<Engine> engine_;
    std::shared_ptr<const Scene> scene_;
    std::optional<Findings> verdict_;
    QString failure_;
    bool inputChanged_ = false;  ///< Since the session was saved.
    ReadLimits limits_;
    Edit edit_;
    Edit saved_;
    std::filesystem::path sessionPath_;
    QUndoStack history_;
    Worker opener_, runner_, exporter_;
    Worker checker_{3};  ///< OCCT's check cannot be stopped, and that of an older result may be the slower.
};

}  // namespace brepair::viewer
