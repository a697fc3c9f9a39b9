#pragma once

#include <functional>

#include "core/pipeline/rebuild.h"
#include "core/repair/repair.h"

namespace brepair {

/// How far to take a model.
enum class Goal : uint8_t {
    Mesh,           ///< Repair only; a mesh stays a mesh.
    PlanarSolid,    ///< Repair, then a B-rep with one face for each flat. A B-rep is only healed.
    AnalyticSolid,  ///< Repair, recognize and assemble. A B-rep is healed, and its surfaces recognized.
    RegularSolid,   ///< Beautify only; the input is a B-rep.
};

struct PipelineOptions {
    Goal goal = Goal::AnalyticSolid;
    RepairOptions repair;     ///< Its tolerance and greatest deviation are those of every stage.
    bool beautify = true;     ///< Whether an `AnalyticSolid` has its regularities made exact.
    double regularity = 0.5;  ///< As in `BeautifyOptions`, like the next.
    std::vector<int> lockedFaces;
    bool align = false;  ///< Move the solid onto its main axes.
    bool inPlace =
        false;  ///< Leave it where the input is, whatever `align` and the instructions say; see `placementOf`.
    /// The widest gap that the result may hide, in mm. A sound solid with a wider one is healed like loose faces.
    std::optional<double> maxGap;

    bool operator==(const PipelineOptions&) const = default;
};

/// The motion to where the options and the overrides want a solid that is still where its input is.
gp_Trsf placementOf(const TopoDS_Shape& solid, const PipelineOptions& options, const Overrides& overrides);

/// Audits an outcome as its user will get it: as a file that is read back, or in memory.
/// \returns all that is wrong, the outcome's own faults first.
using Judge = std::function<std::vector<Fault>(const Outcome&, const Message_ProgressRange&)>;

/// The stages in order, for one input. It remembers its last run, so that the next repeats only the work that a changed
/// option or override touches; the result is that of a first run. Use it from one thread at a time.
class Pipeline {
public:
    /// \param parts of an assembly, without their locations. Each is healed or beautified once, and on its own.
    /// \param runs what the file says about the triangles of a mesh.
    /// \param colours a number for that of each of them, if they have any.
    explicit Pipeline(TopoDS_Shape input, std::vector<TopoDS_Shape> parts = {}, std::vector<MeshPart> runs = {},
                      const std::vector<int>& colours = {});

    /// Keeps only the outcome of the repair, not its steps, which take several times the memory. A run with other
    /// repair options or overrides then repairs afresh.
    void keepLess() { keepsRepairer_ = false; }

    /// The outcome holds the decisions of all stages, and lists each override that had no effect. An override whose id
    /// matches nothing finds its subject by its anchor, at the cost of another run.
    /// \throws InputError if the input holds nothing to work on.
    /// \throws Cancelled if `progress` asks for it; the pipeline can then be run again.
    Outcome run(const PipelineOptions& options = {}, const Overrides& overrides = {},
                const Message_ProgressRange& progress = {}, const TimeLimit& limit = {});

    /// The one driver of the command, the library and the viewer. It runs the stages and has `judge` audit the outcome.
    /// A face that is blamed takes its next fallback, and `judge` sees the outcome again, a few times at most.
    /// \param limit after it the stages finish in the quickest sound way, and `Outcome::shortfall` says what that cost.
    /// \returns the outcome that `judge` saw last.
    /// \throws InputError, Cancelled, and whatever `judge` does.
    Outcome drive(PipelineOptions options, const Overrides& overrides, const Judge& judge, const TimeLimit& limit = {},
                  const Message_ProgressRange& progress = {});

    /// The outcome of the repair stage alone in the last run. The `resultElements` of its decisions index its mesh.
    /// Where there was no such stage, it holds only the input.
    const Outcome& repaired() const { return repaired_; }

private:
    Outcome finished(Outcome outcome, const PipelineOptions& options, const Overrides& overrides) const;
    Outcome converted() const;
    /// The outcome of the repair and of a stage that followed it.
    Outcome after(Outcome stage) const;
    Outcome runStages(const PipelineOptions& options, const Overrides& overrides,
                      const Message_ProgressRange& progress);
    Outcome runOnMesh(const PipelineOptions& options, const Overrides& overrides,
                      const Message_ProgressRange& progress);
    Outcome runOnBRep(const PipelineOptions& options, const Overrides& overrides,
                      const Message_ProgressRange& progress);
    Outcome runOnFaces(const PipelineOptions& options, const Overrides& overrides,
                       const Message_ProgressRange& progress);
    Outcome runOnSolid(const PipelineOptions& options, const Overrides& overrides,
                       const Message_ProgressRange& progress);
    Outcome repairWith(const Overrides& overrides, const Message_ProgressRange& progress);
    void runRepair(const RepairOptions& options, const Overrides& overrides, const Message_ProgressRange& progress);

    TopoDS_Shape input_;
    std::vector<TopoDS_Shape> parts_;
    std::vector<MeshPart> runs_;
    std::shared_ptr<const LabelledMesh> colours_;  ///< Null unless there are several.
    RepairOptions repairOptions_;
    std::optional<Repairer> repairer_;
    bool keepsRepairer_ = true;
    std::optional<Overrides> repairOverrides_;  ///< Those behind `repaired_`; empty while that is stale.
    Outcome repaired_;
    std::optional<Outcome> plain_;  ///< The repair without any override, once that has been needed.
    Renames renamed_;               ///< In the last run.
    Memo memo_;
    TimeLimit limit_;
    std::optional<UnappliedOverride> unturned_;
    std::optional<Conversion> conversion_;  ///< That of the last run, if it had one.
};

}  // namespace brepair
