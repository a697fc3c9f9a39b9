#include "occt_ext/draw/draw_commands.h"

#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeVertex.hxx>
#include <BRepTest_Objects.hxx>
#include <DBRep.hxx>
#include <Draw_ProgressIndicator.hxx>
#include <Precision.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Vertex.hxx>

#include <fmt/format.h>
#include <tbb/global_control.h>

#include <algorithm>

#include "core/geometry/errors.h"
#include "core/geometry/failure.h"
#include "core/heal/parts.h"
#include "core/mesh/mesh_shape.h"
#include "occt_ext/cli/summary.h"
#include "occt_ext/draw/draw_line.h"
#include "occt_ext/exchange/exchange.h"
#include "occt_ext/job/report.h"
#include "occt_ext/job/session.h"
#include "occt_ext/shape_job/shape_job.h"
#include "occt_ext/shape_job/shape_model.h"

namespace brepair::draw {
namespace {

/// What a command has done.
struct Answer {
    JobResult result;
    TopoDS_Shape shape;  ///< For the variable `result`.
    std::string text;
};

using Work = Answer (*)(const TopoDS_Shape&, cli::Arguments&, const Message_ProgressRange&);

struct DrawCommand {
    const char* name;
    const char* subcommand;  ///< Whose flags it takes.
    Work work;
    const char* summary = nullptr;  ///< That of the subcommand if null.
    const char* marks = nullptr;    ///< What the result is, if it is no model and may be left out.
};

template <Goal goal>
Answer make(const TopoDS_Shape& shape, cli::Arguments& arguments, const Message_ProgressRange& progress) {
    arguments.job.pipeline.goal = goal;
    const JobResult result = runOnShape(shape, arguments.job, progress);
    if (BRepTest_Objects::IsHistoryNeeded()) BRepTest_Objects::SetHistory(result.outcome.history);
    return {result, result.outcome.shape, cli::printoutOf(result, arguments)};
}

/// The lines of a place, or else its point.
void mark(const Place& place, std::vector<TopoDS_Shape>& marks) {
    const size_t before = marks.size();
    for (const auto& [from, to] : place.lines)
        if (distance(from, to) > Precision::Confusion()) marks.push_back(BRepBuilderAPI_MakeEdge(from, to).Edge());
    if (marks.size() == before) marks.push_back(BRepBuilderAPI_MakeVertex(place.point).Vertex());
}

Answer check(const TopoDS_Shape& shape, cli::Arguments& arguments, const Message_ProgressRange& progress) {
    const JobResult result = checkShape(shape, arguments.job, progress);
    std::vector<TopoDS_Shape> marks;
    for (const Fault& fault : result.findings.faults) mark(fault.place, marks);
    return {result, compoundOf(marks), cli::printoutOf(result, arguments)};
}

Answer regularities(const TopoDS_Shape& shape, cli::Arguments& arguments, const Message_ProgressRange& progress) {
    arguments.job.pipeline.goal = isMesh(shape) ? Goal::AnalyticSolid : Goal::RegularSolid;
    arguments.job.output = arguments.job.input;
    Answer answer{runOnShape(shape, arguments.job, progress)};
    std::vector<TopoDS_Shape> marks;
    for (const Decision& decision : answer.result.outcome.decisions) {
        if (decision.id.kind != DecisionKind::Regularity) continue;
        mark(decision.place, marks);
        answer.text +=
            fmt::format("{} {}: {}\n", toString(decision.id), nameOf(decision.chosen.action), decision.reason);
    }
    answer.shape = compoundOf(marks);
    if (arguments.json || arguments.quiet)
        answer.text = cli::printoutOf(answer.result, arguments);
    else
        answer.text += cli::listOf(answer.result.findings.faults);
    return answer;
}

constexpr std::array<DrawCommand, 5> table{{
    {"brepair_convert", "convert", make<Goal::AnalyticSolid>},
    {"brepair_repair", "repair", make<Goal::Mesh>},
    {"brepair_beautify", "beautify", make<Goal::RegularSolid>},
    {"brepair_check", "check", check, nullptr, "lines and points at the faults"},
    {"brepair_regularities", "beautify", regularities,
     "List the regularities of a solid or a mesh, each with its id and whether it would be imposed",
     "their axes, edges and points"},
}};

cli::Command subcommandOf(const DrawCommand& command, cli::Arguments& arguments) {
    const std::vector<cli::Command> all = cli::commands(arguments);
    return *std::ranges::find(all, std::string(command.subcommand), &cli::Command::name);
}

std::string usageOf(const DrawCommand& command) {
    return fmt::format("{} {} shape [flags]", command.name, command.marks ? "[result]" : "result");
}

TopoDS_Shape inputOf(const Job& job) {
    TopoDS_Shape shape = withFacetsAsMesh(DBRep::GetExisting(job.input.c_str()));
    if (shape.IsNull()) throw InputError(job.input.string() + ": is not a shape");
    if (job.read.unit.value_or(1) == 1) return shape;
    if (!isMesh(shape))
        throw InputError(job.input.string() + ": has faces, and -units is for a mesh; scale it with tscale");
    Mesh mesh = meshOf(shape);
    for (Vec3& point : mesh.points) point *= *job.read.unit;
    return shapeOf(mesh);
}

/// \returns the name of the result; empty if there is none.
std::string readLine(const DrawCommand& command, std::span<const char* const> words, cli::Arguments& arguments) {
    const std::vector<cli::Option> options = shapeOptionsOf(subcommandOf(command, arguments));
    const std::vector<std::string> names = parseLine(words, options);
    if (names.size() > 2 || names.size() < (command.marks ? 1U : 2U))
        throw std::invalid_argument("usage: " + usageOf(command));
    if (!arguments.session.empty()) {
        replaySession(arguments.session, arguments.job);
        parseLine(words, options);
        if (!arguments.job.report.empty() && isSameFile(arguments.job.report, arguments.session))
            throw std::invalid_argument("the report would replace the session; name another file");
    }
    cli::checkRanges(arguments);
    arguments.job.input = names.back();
    arguments.job.output = names.size() == 2 ? names.front() : "";
    return arguments.job.output;
}

void run(const DrawCommand& command, std::span<const char* const> words, Draw_Interpretor& interpreter) {
    cli::Arguments arguments;
    const std::string name = readLine(command, words, arguments);
    std::optional<tbb::global_control> limit;
    if (arguments.threads > 0) limit.emplace(tbb::global_control::max_allowed_parallelism, arguments.threads);
    const Handle(Draw_ProgressIndicator) indicator = new Draw_ProgressIndicator(interpreter);
    Answer answer = command.work(inputOf(arguments.job), arguments, indicator->Start());
    if (!arguments.job.report.empty()) writeText(reportOf(answer.result), arguments.job.report);
    if (!name.empty()) DBRep::Set(name.c_str(), answer.shape);
    // The report holds the warnings itself.
    if (!arguments.json)
        for (const std::string& warning : answer.result.warnings) answer.text += "warning: " + warning + '\n';
    interpreter << answer.text.c_str();
}

template <size_t index>
Standard_Integer invoke(Draw_Interpretor& interpreter, Standard_Integer count, const char** words) {
    std::string cause;
    try {
        run(table[index], std::span<const char* const>(words, count).subspan(1), interpreter);
        return 0;
    } catch (const std::exception& error) {
        cause = error.what();
    } catch (const Standard_Failure& failure) {
        cause = "OCCT failed: " + describe(failure);
    }
    interpreter << table[index].name << ": " << cause.c_str();
    return 1;
}

std::string helpOf(const DrawCommand& command) {
    cli::Arguments arguments;
    const cli::Command subcommand = subcommandOf(command, arguments);
    return fmt::format("{}\n\t\t: {}.{}{}", usageOf(command), command.summary ? command.summary : subcommand.summary,
                       command.marks ? fmt::format("\n\t\t: The result is a compound of {}.", command.marks) : "",
                       draw::helpOf(shapeOptionsOf(subcommand)));
}

}  // namespace

void addCommands(Draw_Interpretor& interpreter) {
    [&]<size_t... index>(std::index_sequence<index...>) {
        (interpreter.Add(table[index].name, helpOf(table[index]).c_str(), invoke<index>, "brepair"), ...);
    }
    (std::make_index_sequence<table.size()>());
}

}  // namespace brepair::draw
