#include "occt_ext/job/report.h"

#include "occt_ext/job/choice_json.h"
#include "occt_ext/job/labels.h"
#include "occt_ext/job/names.h"

namespace brepair {
namespace {

Json jsonOf(const Vec3& point) { return {point.X(), point.Y(), point.Z()}; }

Json jsonOf(const Audit& audit) {
    const FaceCounts& faces = audit.faces;
    return {{"closed", audit.closed},
            {"valid", audit.valid},
            {"bodies", audit.bodies},
            {"voids", audit.voids},
            {"volume", audit.volume},
            {"triangles", audit.triangles},
            {"faces",
             {{"total", faces.total()},
              {"plane", faces.planes},
              {"cylinder", faces.cylinders},
              {"cone", faces.cones},
              {"sphere", faces.spheres},
              {"torus", faces.tori},
              {"other", faces.others}}},
            {"widestTolerance", audit.widestTolerance}};
}

Json jsonOf(const Fault& fault) {
    return {{"kind", nameOf(fault.kind)},
            {"description", fault.description},
            {"size", fault.size},
            {"point", jsonOf(fault.place.point)}};
}

Json jsonOf(const Decision& decision) {
    Json alternatives = Json::array();
    for (const Choice& choice : decision.alternatives) alternatives.push_back(choiceAsJson(choice));
    Json json{{"id", toString(decision.id)},
              {"kind", nameOf(decision.id.kind)},
              {"chosen", choiceAsJson(decision.chosen)},
              {"alternatives", std::move(alternatives)},
              {"reason", decision.reason},
              {"confidence", decision.confidence},
              {"overridden", decision.overridden},
              {"size", decision.size},
              {"point", jsonOf(decision.place.point)}};
    if (decision.id.kind == DecisionKind::Regularity) {
        json["faces"] = Json::array();
        for (const int face : decision.place.resultElements) json["faces"].push_back(face + 1);
    }
    return json;
}

Json jsonOf(const Border& border) {
    return {{"id", toString(border.id)},
            {"edges", border.place.lines.size()},
            {"size", border.place.box.diagonal()},
            {"point", jsonOf(border.place.point)}};
}

Json jsonOf(const UnappliedOverride& unapplied) {
    Json json = overrideAsJson(unapplied.id, unapplied.choice);
    json["reason"] = unapplied.reason;
    return json;
}

Json jsonOf(const FormFeatures& features) {
    Json faces = Json::array();
    for (const std::vector<int>& own : features.faces)
        for (const int face : own) faces.push_back(face + 1);
    return {{"kind", nameOf(features.kind)},
            {"name", features.name()},
            {"count", features.faces.size()},
            {"faces", std::move(faces)}};
}

template <class Item>
Json listOf(const std::vector<Item>& items) {
    Json list = Json::array();
    for (const Item& item : items) list.push_back(jsonOf(item));
    return list;
}

}  // namespace

std::string reportOf(const JobResult& result) {
    const Findings& findings = result.findings;
    Json report{{"version", 1},
                {"sound", result.sound()},
                {"input",
                 {{"path", result.input.string()},
                  {"format", result.model.format},
                  {"name", result.model.name},
                  {"parts", partNamesOf(result.model)},
                  {"precision", result.model.precision}}}};
    if (!result.output.empty()) {
        report["output"] = {{"path", result.output.string()}};
        report["tolerance"] = result.outcome.tolerance;
        report["gapTolerance"] = std::max(result.outcome.widestGap.value_or(result.outcome.tolerance), negligibleGap);
        report["timeLimited"] = result.timeLimited;
    }
    report["audit"] = jsonOf(findings.audit);
    if (findings.deviation)
        report["deviation"] = {{"fromMesh", findings.deviation->fromMesh},
                               {"fromShape", findings.deviation->fromShape}};
    if (!result.outcome.meshKind.empty()) report["meshKind"] = result.outcome.meshKind;
    if (result.facetedShare) report["facetedShare"] = *result.facetedShare;
    report["faults"] = listOf(findings.faults);
    if (!result.output.empty()) {
        report["features"] = listOf(featuresOf(result.outcome));
        report["decisions"] = listOf(result.outcome.decisions);
        report["borders"] = listOf(result.outcome.borders);
        report["unapplied"] = listOf(result.outcome.unapplied);
    }
    report["warnings"] = result.warnings;
    report["seconds"] = result.seconds;
    // A file name need not be UTF-8, which JSON must be.
    return report.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace brepair
