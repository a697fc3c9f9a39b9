#include "viewer/app/document.h"

#include <Message_ProgressScope.hxx>

#include <fmt/format.h>

#include <QTemporaryDir>

#include "core/beautify/align.h"
#include "core/decisions/instructions.h"
#include "core/geometry/errors.h"
#include "core/mesh/mesh_shape.h"
#include "core/pipeline/anchors.h"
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

Overrides scaled(Overrides overrides, double factor) {
    for (const DecisionId& id : overrides.subjects()) {
        if (overrides.anchorOf(id) == nullptr) continue;
        Anchor anchor = *overrides.anchorOf(id);
        anchor.box = {anchor.box.low * factor, anchor.box.high * factor};
        for (Vec3& point : anchor.points) point *= factor;
        overrides.setAnchor(id, std::move(anchor));
    }
    // A brush covers what it did, but a dimension that was typed is true already.
    for (Instruction stroke : instructionsIn(overrides, Instruction::Stage::Regions)) {
        if (stroke.choice.value) *stroke.choice.value *= factor;
        stroke.putInto(overrides);
    }
    return overrides;
}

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

Findings findingsOf(const Scene& scene, const Message_ProgressRange& progress) {
    const Outcome& outcome = scene.outcome();
    const bool hasSurface = !scene.figure(Side::Result).tessellation.mesh.triangles.empty();
    if (!hasSurface && !outcome.faults.empty()) return {.faults = outcome.faults};
    if (!scene.converted()) return inspectOutcome(outcome, scene.reference(), progress);
    // The command judges the STEP file as it is read back, and gives up a face on no other evidence.
    const QTemporaryDir folder;
    if (!folder.isValid()) throw OutputError("cannot audit the result: " + folder.errorString().toStdString());
    const Job job{.input = scene.input().path, .output = pathOf(folder.filePath("result.step"))};
    return exportOutcome(job, scene.input().model, outcome, scene.reference(), progress).findings;
}

}  // namespace

/// What the runner's thread keeps from one run to the next.
struct Document::Engine {
    explicit Engine(std::shared_ptr<const Input> file)
        : input(std::move(file)),
          pipeline(input->model.shape, input->model.structure.parts(), input->model.parts,
                   input->model.colouring.numbers) {}

    Job jobFor(const Edit& edit) const {
        Job job{.input = input->path,
                .pipeline = edit.options,
                .overrides = overridesFor(edit.options.goal, edit.overrides)};
        // The result stays where the input is, and the windows turn both.
        job.pipeline.inPlace = true;
        if (job.pipeline.goal == Goal::Mesh && input->hasFaces()) job.pipeline.goal = Goal::PlanarSolid;
        return job;
    }

    std::shared_ptr<const Scene> sceneOf(const Outcome& outcome, const Edit& edit,
                                         const Message_ProgressRange& progress) {
        const bool isSolid = !outcome.resultPieces.empty() && !isMesh(outcome.shape);
        const gp_Trsf placement =
            isSolid ? placementOf(outcome.shape, edit.options, overridesFor(edit.options.goal, edit.overrides))
                    : gp_Trsf();
        auto scene = std::make_shared<Scene>(input, outcome, pipeline.repaired(), placement, triangles, progress);
        if (scene->converted()) triangles.age();
        return scene;
    }

    /// Without an audit.
    std::shared_ptr<const Scene> sceneFor(const Edit& edit, const Message_ProgressRange& progress) {
        std::shared_ptr<const Scene> scene;
        auto show = [&](const Outcome& outcome, const Message_ProgressRange& range) {
            scene = sceneOf(outcome, edit, range);
            return outcome.faults;
        };
        drive(pipeline, jobFor(edit), show, Clock::now(), progress);
        return scene;
    }

    std::shared_ptr<const Input> input;
    Pipeline pipeline;
    Memo triangles;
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
        const Edit edit{job.pipeline, job.overrides, job.read.unit};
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
            edit.converts() ? run() : check({});
            Q_EMIT opened(recovered ? job.input : path);
            Q_EMIT editChanged();
        });
    });
}

void Document::run() {
    verdict_.reset();
    failure_.clear();
    checker_.cancel();
    runner_.submit([this, last = engine_, edit = edit_, shown = scene_->repair().shape](
                       const Message_ProgressRange& progress, const Worker::Post& post) {
        Message_ProgressScope scope(progress, nullptr, 4);
        std::shared_ptr<Engine> engine = last;
        if (ReadOptions read = last->input->read; std::exchange(read.unit, edit.unit) != edit.unit) {
            engine = std::make_shared<Engine>(std::make_shared<Input>(last->input->path, read, scope.Next(0)));
            post([this, engine] { engine_ = engine; });
        }
        if (edit.converts() && engine->convertsSlowly && !engine->input->hasFaces()) {
            const auto repaired = engine->sceneFor(repairOnly(edit), scope.Next());
            if (!repaired->outcome().shape.IsSame(shown)) post([this, repaired] { setScene(repaired); });
        }
        const auto start = Clock::now();
        std::optional<Findings> findings;
        // An audit cannot be stopped at once, so it has a thread of its own, and a click need not wait for it.
        auto judge = [&](const Outcome& outcome, const Message_ProgressRange& range) {
            Message_ProgressScope judging(range, nullptr, 1);
            const auto scene = engine->sceneOf(outcome, edit, judging.Next());
            constexpr double noticeable = 0.4;  // Seconds.
            if (edit.converts() && !findings) engine->convertsSlowly = secondsSince(start) > noticeable;
            const auto answer = std::make_shared<std::promise<Findings>>();
            std::future<Findings> future = answer->get_future();
            post([this, scene, answer] {
                setScene(scene);
                check(answer);
            });
            while (future.wait_for(std::chrono::milliseconds(2)) != std::future_status::ready)
                if (judging.UserBreak()) throw Cancelled();
            return findings.emplace(future.get()).faults;
        };
        const Outcome outcome = drive(engine->pipeline, engine->jobFor(edit), judge, start, scope.Next(4));
        const Overrides anchored =
            withAnchors(edit.overrides.renamed(outcome.renamed), outcome, engine->pipeline.repaired().shape);
        post([this, findings, anchored] {
            verdict_ = findings;
            // Overrides that have found their subjects take those ids, which is no edit of the user's.
            if (!modified()) saved_.overrides = anchored;
            edit_.overrides = anchored;
        });
    });
}

void Document::check(const std::shared_ptr<std::promise<Findings>>& answer) {
    checker_.submit([this, scene = scene_, answer](const Message_ProgressRange& progress, const Worker::Post& post) {
        if (!answer) return post([this, findings = findingsOf(*scene, progress)] { verdict_ = findings; });
        try {
            answer->set_value(findingsOf(*scene, progress));
        } catch (...) {
            answer->set_exception(std::current_exception());
        }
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

void Document::instruct(const Choice& choice, std::vector<Vec3> points, const QString& name) {
    instruct(std::vector{Instruction{{}, choice, std::move(points)}}, name);
}

void Document::instruct(const std::vector<Instruction>& instructions, const QString& name) {
    Edit edit = edit_;
    edit.options.goal = Goal::AnalyticSolid;
    for (const Instruction& one : instructions) brepair::instruct(edit.overrides, one.choice, one.points);
    change(edit, name);
}

void Document::scale(double factor) {
    const Input& input = scene_->input();
    Edit edit = edit_;
    edit.unit = factor * input.read.unit.value_or(input.model.suggestedUnit.value_or(1));
    edit.overrides = scaled(session().overrides, factor);
    for (std::optional<double>* length : {&edit.options.repair.tolerance, &edit.options.repair.maxDeviation})
        if (*length) **length *= factor;
    change(edit, QString("Scale by %1").arg(factor));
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
    ReadOptions read = input.read;
    read.unit = edit_.unit;
    return {input.path,
            input.hash,
            read,
            options.repair,
            withAnchors(edit_.overrides, scene_->outcome(), scene_->repair().shape),
            options.beautify,
            options.regularity,
            options.align,
            options.lockedFaces};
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
        post([this, result = runJob(job, input->model, progress)] { Q_EMIT exported(result); });
    });
}

void Document::exportBody(int body, const std::filesystem::path& path) {
    exporter_.submit(
        [this, body, path, scene = scene_](const Message_ProgressRange& progress, const Worker::Post& post) {
            const Body& own = scene->bodies().at(body);
            Outcome alone = aloneIn(scene->outcome(), own);
            const TopoDS_Shape shown = alone.shape;
            if (scene->placement().Form() != gp_Identity) moveOutcome(scene->placement(), alone);
            const Model& whole = scene->input().model;
            Model model{.shape = shown,
                        .format = whole.format,
                        .name = own.name.empty() ? whole.name : own.name,
                        .statesUnit = true};
            const Job job{.input = scene->input().path, .output = path, .pipeline{.goal = Goal::PlanarSolid}};
            post([this, result = exportOutcome(job, std::move(model), std::move(alone), shown, progress)] {
                Q_EMIT exported(result);
            });
        });
}

QString Document::activity() const {
    if (opener_.busy()) return "Opening";
    if (exporter_.busy()) return "Exporting";
    if (checker_.busy()) return "Checking";
    return !runner_.busy() ? "" : edit_.converts() ? "Converting" : "Repairing";
}

void Document::cancel() {
    if (opener_.busy()) return opener_.cancel();
    if (exporter_.busy()) return exporter_.interrupt();
    runner_.cancel();
    checker_.cancel();
}

}  // namespace brepair::viewer
