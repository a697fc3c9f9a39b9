#include "viewer/app/document.h"

#include <Message_ProgressScope.hxx>

#include <fmt/format.h>

#include <QElapsedTimer>
#include <QTemporaryDir>

#include "core/geometry/errors.h"
#include "occt_ext/exchange/exchange.h"
#include "viewer/app/conversions.h"

namespace brepair::viewer {
namespace {

/// The overrides that the stages up to `goal` can answer. The rest wait for a conversion.
Overrides overridesFor(Goal goal, const Overrides& overrides) {
    Overrides some = overrides;
    for (const auto& [id, choice] : overrides)
        if (goal != Goal::AnalyticSolid && id.kind >= DecisionKind::Region) some.erase(id);
    return some;
}

Pipeline pipelineFor(const Model& model) { return Pipeline(model.shape, model.structure.parts(), model.parts); }

Edit repairOnly(Edit edit) {
    edit.options.goal = Goal::Mesh;
    return edit;
}

/// What the file at `path` asks for: a model alone, or a session.
Job jobOf(const std::filesystem::path& path, bool convert, const ReadOptions& read) {
    Job job{.input = path};
    if (nameOfPath(path).endsWith(".json", Qt::CaseInsensitive)) {
        replaySession(path, job);
        job.input = readSession(path).input;
        if (job.input.empty())
            throw InputError(
                fmt::format("{}: names no input; replay it with `brepair convert INPUT --session`", path.string()));
    }
    if (read.unit) job.read.unit = read.unit;
    if (!read.warp.field.empty()) job.read.warp = read.warp;
    job.read.limits = read.limits;
    const bool needsConversion = overridesFor(Goal::Mesh, job.overrides) != job.overrides;
    job.pipeline.goal = convert || needsConversion ? Goal::AnalyticSolid : Goal::Mesh;
    return job;
}

/// For an input that has changed or gone since it was opened.
JobResult exportFromMemory(Job job, const Model& model, const Message_ProgressRange& progress) {
    job.pipeline.repair.singlePrecision = outputFormat(job.output).singlePrecision;
    Message_ProgressScope scope(progress, nullptr, 2);
    Pipeline pipeline = pipelineFor(model);
    Outcome outcome = pipeline.run(job.pipeline, job.overrides, scope.Next());
    return exportOutcome(job, model, std::move(outcome), pipeline.repaired().shape, scope.Next());
}

Findings findingsOf(const Scene& scene, const Message_ProgressRange& progress) {
    const Outcome& outcome = scene.outcome();
    const bool hasSurface = !scene.figure(Side::Result).tessellation.mesh.triangles.empty();
    if (!hasSurface && !outcome.faults.empty()) return {.faults = outcome.faults};
    Message_ProgressScope scope(progress, nullptr, 2);
    Findings findings = inspectOutcome(outcome, scene.reference(), scope.Next());
    if (!scene.converted() || findings.faults.size() == outcome.faults.size()) return findings;
    // The command judges the STEP file as it is read back, and a face is not given up on any other evidence.
    const QTemporaryDir folder;
    if (!folder.isValid()) throw OutputError("cannot audit the result: " + folder.errorString().toStdString());
    const Job job{.input = scene.input().path, .output = pathOf(folder.filePath("result.step"))};
    return exportOutcome(job, scene.input().model, outcome, scene.reference(), scope.Next()).findings;
}

}  // namespace

/// What the runner's thread keeps from one run to the next.
struct Document::Engine {
    explicit Engine(std::shared_ptr<const Input> file) : input(std::move(file)), pipeline(pipelineFor(input->model)) {}

    std::shared_ptr<const Scene> sceneFor(const Edit& edit, const Message_ProgressRange& progress) {
        Message_ProgressScope scope(progress, nullptr, 10);
        // The result is shown where the input is, and moved onto its axes only for export.
        PipelineOptions options = edit.options;
        options.align = false;
        if (options.goal == Goal::Mesh && input->hasFaces()) options.goal = Goal::PlanarSolid;
        try {
            Outcome outcome = pipeline.run(options, overridesFor(edit.options.goal, edit.overrides), scope.Next(9));
            return std::make_shared<Scene>(input, std::move(outcome), pipeline.repaired(), scope.Next());
        } catch (const InputError& error) {
            throw InputError(fmt::format("{}: {}", input->path.string(), error.what()));
        }
    }

    std::shared_ptr<const Input> input;
    Pipeline pipeline;
    /// Whether a conversion takes long enough for the repair to be worth showing first.
    bool convertsSlowly = true;
};

class Document::Step : public QUndoCommand {
public:
    Step(Document& document, Edit after, const QString& name)
        : QUndoCommand(name), document_(document), before_(document.edit_), after_(std::move(after)) {}

    void undo() override { document_.setEdit(before_); }
    void redo() override { document_.setEdit(after_); }

private:
    Document& document_;
    Edit before_, after_;
};

Document::Document() {
    for (Worker* worker : {&opener_, &runner_, &checker_, &exporter_}) {
        connect(worker, &Worker::busyChanged, this, &Document::statusChanged);
        connect(worker, &Worker::progressed, this, &Document::progressed);
    }
    connect(&opener_, &Worker::failed, this,
            [this](const QString& why) { Q_EMIT failed("Cannot open the file", why); });
    connect(&exporter_, &Worker::failed, this, [this](const QString& why) { Q_EMIT failed("Not exported", why); });
    for (Worker* worker : {&runner_, &checker_})
        connect(worker, &Worker::failed, this, [this](const QString& why) { failure_ = why; });
}

void Document::open(const std::filesystem::path& path, bool convert, bool recovered, const ReadOptions& read) {
    ReadOptions asked = read;
    asked.limits = limits_;
    opener_.submit([=, this](const Message_ProgressRange& progress, const Worker::Post& post) {
        Message_ProgressScope scope(progress, nullptr, 4);
        const Job job = jobOf(path, convert, asked);
        const Edit edit{job.pipeline, job.overrides};
        const auto engine = std::make_shared<Engine>(std::make_shared<Input>(job.input, job.read, scope.Next()));
        const auto scene = engine->sceneFor(repairOnly(edit), scope.Next(3));
        post([=, this] {
            runner_.cancel();
            checker_.cancel();
            history_.clear();
            engine_ = engine;
            edit_ = edit;
            saved_ = recovered ? Edit() : edit;
            sessionPath_ = recovered ? std::filesystem::path() : job.session;
            inputChanged_ = !job.inputHash.empty() && job.inputHash != engine->input->hash;
            verdict_.reset();
            failure_.clear();
            setScene(scene);
            edit.converts() ? run() : check(edit, 0);
            Q_EMIT opened(recovered ? job.input : path);
            Q_EMIT editChanged();
        });
    });
}

void Document::run() { attempt(edit_, edit_.converts() && !engine_->input->hasFaces() ? mostSecondTries : 0); }

void Document::attempt(const Edit& edit, int triesLeft) {
    verdict_.reset();
    failure_.clear();
    checker_.cancel();
    runner_.submit([this, engine = engine_, edit, triesLeft, shown = scene_->repair().shape](
                       const Message_ProgressRange& progress, const Worker::Post& post) {
        Message_ProgressScope scope(progress, nullptr, 4);
        if (edit.converts() && engine->convertsSlowly && !engine->input->hasFaces()) {
            const auto repaired = engine->sceneFor(repairOnly(edit), scope.Next());
            if (!repaired->outcome().shape.IsSame(shown)) post([this, repaired] { setScene(repaired); });
        }
        QElapsedTimer timer;
        timer.start();
        const auto scene = engine->sceneFor(edit, scope.Next(4));
        constexpr int noticeableMilliseconds = 400;
        if (edit.converts()) engine->convertsSlowly = timer.elapsed() > noticeableMilliseconds;
        post([this, scene, edit, triesLeft] {
            setScene(scene);
            check(edit, triesLeft);
        });
    });
}

void Document::check(const Edit& edit, int triesLeft) {
    checker_.submit([this, scene = scene_, edit, triesLeft](const Message_ProgressRange& progress,
                                                            const Worker::Post& post) {
        Findings findings = findingsOf(*scene, progress);
        if (Edit cautious = edit;
            triesLeft > 0 && !findings.faults.empty() && planSecondTry(scene->outcome(), findings, cautious.options))
            post([this, cautious, triesLeft] { attempt(cautious, triesLeft - 1); });
        else
            post([this, findings = std::move(findings)] { verdict_ = findings; });
    });
}

void Document::setScene(std::shared_ptr<const Scene> scene) {
    scene_ = std::move(scene);
    Q_EMIT sceneChanged();
}

void Document::setEdit(const Edit& edit) {
    edit_ = edit;
    run();
    Q_EMIT editChanged();
}

void Document::change(const Edit& edit, const QString& name) {
    if (scene_ && edit != edit_) history_.push(new Step(*this, edit, name));
}

void Document::overrule(const Overruling& overruling) {
    Edit edit = edit_;
    if (overruling.choice)
        edit.overrides.set(overruling.id, *overruling.choice);
    else
        edit.overrides.erase(overruling.id);
    change(edit, textOf(overruling.name));
}

std::vector<std::string> Document::warnings() const {
    if (!scene_) return {};
    std::vector<std::string> warnings = scene_->input().model.warnings;
    if (const auto& hint = scene_->input().unitHint) warnings.push_back(*hint);
    std::ranges::copy(scene_->outcome().warnings, std::back_inserter(warnings));
    if (verdict_) std::ranges::copy(verdict_->warnings, std::back_inserter(warnings));
    if (inputChanged_) warnings.emplace_back("the input is not the file that the session was saved for");
    for (const Side side : {Side::Input, Side::Result})
        if (const int count = scene_->figure(side).tessellation.failedFaces; count > 0)
            warnings.push_back(
                fmt::format("{} of the {}'s faces cannot be drawn", count, side == Side::Input ? "input" : "result"));
    return warnings;
}

Session Document::session() const {
    const Input& input = scene_->input();
    const PipelineOptions& options = edit_.options;
    return {input.path,       input.hash,         input.read,    options.repair,     edit_.overrides,
            options.beautify, options.regularity, options.align, options.lockedFaces};
}

// A session does not say how far to take the model; the command that replays it does.
bool Document::modified() const { return repairOnly(edit_) != repairOnly(saved_); }

void Document::save(const std::filesystem::path& path) {
    writeSession(session(), path);
    sessionPath_ = path;
    saved_ = edit_;
    Q_EMIT statusChanged();
}

void Document::exportTo(const std::filesystem::path& path) {
    exporter_.submit([this, path, input = engine_->input, edit = edit_, session = sessionPath_](
                         const Message_ProgressRange& progress, const Worker::Post& post) {
        Job job{
            .input = input->path, .output = path, .read = input->read, .pipeline = edit.options, .session = session};
        const Format& format = outputFormat(path);
        const bool showsFaces = format.fields && (edit.converts() || input->hasFaces());
        job.pipeline.goal = format.holds == Format::Holds::Mesh && !showsFaces ? Goal::Mesh
                            : edit.converts()                                  ? Goal::AnalyticSolid
                                                                               : Goal::PlanarSolid;
        job.overrides = overridesFor(job.pipeline.goal, edit.overrides);
        // The command's own way gives the command's geometry, its second tries after reading back included.
        const bool isOnDisk = std::filesystem::exists(input->path) && contentHashOf(input->path) == input->hash;
        post([this, result = isOnDisk ? runJob(job, progress) : exportFromMemory(job, input->model, progress)] {
            Q_EMIT exported(result);
        });
    });
}

QString Document::activity() const {
    if (opener_.busy()) return "Opening";
    if (exporter_.busy()) return "Exporting";
    if (runner_.busy()) return edit_.converts() ? "Converting" : "Repairing";
    return checker_.busy() ? "Checking" : "";
}

void Document::cancel() {
    if (opener_.busy()) return opener_.cancel();
    if (exporter_.busy()) return exporter_.interrupt();
    runner_.cancel();
    checker_.cancel();
}

}  // namespace brepair::viewer
