#include "occt_ext/job/report.h"

#include <nlohmann/json.hpp>

namespace brepair {
namespace {

using Json = nlohmann::ordered_json;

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

}  // namespace

std::string reportOf(const JobResult& result) {
    const Findings& findings = result.findings;
    Json report{
        {"version", 1},
        {"sound", result.sound()},
        {"input",
         {{"path", result.input.string()}, {"format", result.model.format}, {"precision", result.model.precision}}}};
    if (!result.output.empty()) {
        report["output"] = {{"path", result.output.string()}};
        report["tolerance"] = result.outcome.tolerance;
    }
    report["audit"] = jsonOf(findings.audit);
    if (findings.deviation)
        report["deviation"] = {{"fromMesh", findings.deviation->fromMesh},
                               {"fromShape", findings.deviation->fromShape}};
    if (result.facetedShare) report["facetedShare"] = *result.facetedShare;
    report["faults"] = Json::array();
    for (const Fault& fault : findings.faults) report["faults"].push_back(jsonOf(fault));
    report["warnings"] = result.warnings;
    report["seconds"] = result.seconds;
    // A file name need not be UTF-8, which JSON must be.
    return report.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace brepair
