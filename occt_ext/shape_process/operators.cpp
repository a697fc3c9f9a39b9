#include "occt_ext/shape_process/operators.h"

#include <Message_Msg.hxx>
#include <ShapeProcess.hxx>
#include <ShapeProcess_Operator.hxx>
#include <ShapeProcess_ShapeContext.hxx>
#include <TopExp_Explorer.hxx>

#include <fmt/format.h>

#include <algorithm>

#include "core/geometry/errors.h"
#include "core/geometry/failure.h"
#include "occt_ext/shape_job/shape_job.h"
#include "occt_ext/shape_process/succession.h"

namespace brepair::importing {
namespace {

std::optional<double> parameter(const ShapeProcess_Context& context, const char* name) {
    if (!context.IsParamSet(name)) return {};
    double value = 0;
    if (*context.StringVal(name, "") == '\0' || !context.GetReal(name, value))
        throw InputError(fmt::format("the parameter {} must be a number", name));
    return value;
}

Job jobOf(Goal goal, const ShapeProcess_Context& context) {
    Job job{.input = "the part", .pipeline = {.goal = goal, .beautify = false}};
    PipelineOptions& options = job.pipeline;
    options.repair.tolerance = parameter(context, "Tolerance");
    options.repair.maxDeviation = parameter(context, "MaxDeviation");
    if (const auto unite = parameter(context, "Unite")) options.repair.unite = *unite != 0;
    options.repair.fillHoles = parameter(context, "FillHoles").value_or(1) != 0;
    options.regularity = parameter(context, "Regularity").value_or(options.regularity);
    return job;
}

/// The fault that makes a result worse than its input; null if there is none.
const Fault* objectionTo(const JobResult& result) {
    const std::vector<Fault>& faults = result.findings.faults;
    auto fault = std::ranges::find(faults, FaultKind::Deviation, &Fault::kind);
    if (fault == faults.end() && !result.findings.audit.valid && audit(result.model.shape).valid)
        fault = std::ranges::find(faults, FaultKind::InvalidShape, &Fault::kind);
    return fault == faults.end() ? nullptr : &*fault;
}

std::string placed(const std::string& text, const Place& place) {
    const Vec3& p = place.point;
    return place.box.empty() ? text : fmt::format("{} [at {:.6g} {:.6g} {:.6g}]", text, p.X(), p.Y(), p.Z());
}

class Operator : public ShapeProcess_Operator {
public:
    Operator(const char* name, Goal goal) : name_(name), goal_(goal) {}

    Standard_Boolean Perform(const Handle(ShapeProcess_Context) & any, const Message_ProgressRange& progress) override {
        const auto context = Handle(ShapeProcess_ShapeContext)::DownCast(any);
        if (context.IsNull() || context->Result().IsNull()) return false;
        const TopAbs_ShapeEnum subject = goal_ == Goal::RegularSolid ? TopAbs_SOLID : TopAbs_FACE;
        if (!TopExp_Explorer(context->Result(), subject).More()) return false;
        std::string why;
        try {
            const JobResult result = runOnShape(context->Result(), jobOf(goal_, *context), progress);
            const Fault* objection = objectionTo(result);
            if (!objection) return adopt(result, *context);
            why = placed(objection->description, objection->place);
        } catch (const Cancelled& cancelled) {
            why = cancelled.what();
        } catch (const InputError& error) {
            why = error.what();
        } catch (const Standard_Failure& failure) {
            why = describe(failure);
        }
        tell("the shape is left as it was: " + why, *context);
        return false;
    }

private:
    bool adopt(const JobResult& result, ShapeProcess_ShapeContext& context) const {
        const Outcome& outcome = result.outcome;
        for (const Decision& decision : outcome.decisions)
            tell(placed(fmt::format("{} {}: {}", nameOf(decision.id.kind), nameOf(decision.chosen.action),
                                    decision.reason),
                        decision.place),
                 context);
        for (const Fault& fault : result.findings.faults)
            tell(placed(fmt::format("fault {}: {}", nameOf(fault.kind), fault.description), fault.place), context);
        if (outcome.shape.IsSame(context.Result())) return false;
        recordSuccession(outcome.shape, *outcome.history, context);
        return true;
    }

    void tell(const std::string& text, ShapeProcess_ShapeContext& context) const {
        // A message is a format. Given as an argument, the text keeps any percent sign.
        Message_Msg message;
        message.Set("%s");
        message.Arg(TCollection_ExtendedString(fmt::format("{}: {}", name_, text).c_str(), true));
        // A reader passes on only the messages of shapes that already have an entity, which the whole has not.
        const TopExp_Explorer face(context.Shape(), TopAbs_FACE);
        context.AddMessage(face.More() ? face.Current().Located({}) : context.Shape(), message);
    }

    const char* name_;
    Goal goal_;
};

}  // namespace

void registerOperators() {
    for (const auto& [name, goal] :
         {std::pair("BRepairHeal", Goal::PlanarSolid), std::pair("BRepairCanonical", Goal::AnalyticSolid),
          std::pair("BRepairBeautify", Goal::RegularSolid)})
        ShapeProcess::RegisterOperator(name, new Operator(name, goal));
}

}  // namespace brepair::importing
