#include "occt_ext/exchange/step_records.h"

#include <APIHeaderSection_MakeHeader.hxx>
#include <Interface_EntityIterator.hxx>
#include <Interface_ShareFlags.hxx>
#include <StepBasic_Organization.hxx>
#include <StepBasic_Person.hxx>
#include <StepBasic_Product.hxx>
#include <StepData_Protocol.hxx>
#include <StepData_StepModel.hxx>
#include <StepData_StepWriter.hxx>
#include <StepGeom_Pcurve.hxx>
#include <StepGeom_PcurveOrSurface.hxx>
#include <StepGeom_Plane.hxx>
#include <StepGeom_SurfaceCurve.hxx>
#include <StepShape_EdgeCurve.hxx>
#include <TCollection_HAsciiString.hxx>

#include <algorithm>
#include <sstream>

#include "occt_ext/exchange/step_tori.h"
#include "occt_ext/exchange/translator.h"
#include "occt_ext/exchange/unicode.h"

namespace brepair {
namespace {

const char* settingFor(StepSchema schema) {
    switch (schema) {
        case StepSchema::AP203: return "AP203";
        case StepSchema::AP242: return "AP242DIS";
        default: return "AP214IS";
    }
}

Handle(TCollection_HAsciiString) text(std::string value) {
    std::ranges::replace_if(
        value, [](unsigned char c) { return c < ' '; }, ' ');
    return new TCollection_HAsciiString(value.c_str());
}

/// Names the part, unless its structure does. OCCT also fills AP203's owner with the user's name and network address,
/// which a file that is sent to others should not carry unasked.
void label(const Handle(StepData_StepModel) & model, const WriteOptions& options) {
    const std::string& name = options.name;
    APIHeaderSection_MakeHeader header(model);
    header.SetName(text(name));
    header.SetOriginatingSystem(text("brepair"));
    header.SetAuthorValue(1, text(""));
    header.SetOrganizationValue(1, text(""));
    for (int i = 1; i <= model->NbEntities(); ++i) {
        if (const auto product = Handle(StepBasic_Product)::DownCast(model->Value(i))) {
            if (!options.structure.products.empty()) continue;
            product->SetId(text(name));
            product->SetName(text(name));
        } else if (const auto person = Handle(StepBasic_Person)::DownCast(model->Value(i))) {
            person->Init(text("unspecified"), true, text(""), true, text(""), false, {}, false, {}, false, {});
        } else if (const auto organization = Handle(StepBasic_Organization)::DownCast(model->Value(i))) {
            organization->SetId(text("unspecified"));
        }
    }
}

bool liesOnPlanesOnly(const StepGeom_SurfaceCurve& curve) {
    for (int i = 1; i <= curve.NbAssociatedGeometry(); ++i) {
        const Handle(StepGeom_Pcurve) pcurve = curve.AssociatedGeometryValue(i).Pcurve();
        if (!pcurve.IsNull() && !pcurve->BasisSurface()->IsKind(STANDARD_TYPE(StepGeom_Plane))) return false;
    }
    return true;
}

/// An edge between two planes needs no curves in their parameters, and those are most of a faceted part's records.
/// OCCT can only write such curves for all edges or for none.
void dropPlanarPcurves(const Handle(StepData_StepModel) & model) {
    for (int i = 1; i <= model->NbEntities(); ++i) {
        const auto edge = Handle(StepShape_EdgeCurve)::DownCast(model->Value(i));
        if (edge.IsNull()) continue;
        const auto curve = Handle(StepGeom_SurfaceCurve)::DownCast(edge->EdgeGeometry());
        if (!curve.IsNull() && liesOnPlanesOnly(*curve)) edge->SetEdgeGeometry(curve->Curve3d());
    }
}

/// OCCT 7.6 puts a stray dot into the name of this schema, and breaks the line inside it.
std::string withAp242Schema(std::string records) {
    const size_t start = records.find("\nFILE_SCHEMA(") + 1;
    return records.replace(start, records.find(';', start) - start,
                           "FILE_SCHEMA(('AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 1 1 4 }'))");
}

/// OCCT writes names in UTF-8, which only the latest edition of Part 21 allows, and may break a line inside a letter.
/// Every edition has the escapes \X2\ and \X4\.
void printEscaped(std::string_view records, std::ostream& out) {
    auto isHigh = [](char c) { return (c & 0x80) != 0; };
    for (;;) {
        const size_t plain = std::ranges::find_if(records, isHigh) - records.begin();
        out << records.substr(0, plain);
        records.remove_prefix(plain);
        if (records.empty()) return;
        std::string run;
        for (; !records.empty() && (isHigh(records[0]) || records[0] == '\n'); records.remove_prefix(1))
            if (records[0] != '\n') run += records[0];
        const std::u32string letters = lettersOf(run);
        const int bytes = std::ranges::max(letters) > 0xFFFF ? 4 : 2;
        out << fmt::format("\\X{}\\", bytes);
        for (const char32_t letter : letters) out << fmt::format("{:0{}X}", uint32_t(letter), 2 * bytes);
        out << "\\X0\\";
    }
}

}  // namespace

void checkStepEnds(const Source& source) {
    if (source.bytes.find("ISO-10303-21") == std::string_view::npos)
        throw InputError("is not STEP: it does not begin with 'ISO-10303-21'");
    if (source.bytes.rfind("END-ISO-10303-21") == std::string_view::npos)
        throw InputError("ends before 'END-ISO-10303-21'; export it again");
}

StepSettings::StepSettings(const TopoDS_Shape& shape, const WriteOptions& options, const char* unit, bool assemblies)
    : schema_("write.step.schema", settingFor(options.stepSchema)),
      assemblies_("write.step.assembly", assemblies ? "Auto" : "Off"),
      shapeUnit_("xstep.cascade.unit", "MM"),
      fileUnit_("write.step.unit", unit),
      uncertaintyMode_("write.precision.mode", "User"),
      uncertainty_("write.precision.val", fmt::format("{}", declaredToleranceOf(shape, options)).c_str()) {}

void printStep(STEPControl_Writer& writer, const TopoDS_Shape& shape, const WriteOptions& options, std::ostream& out) {
    const Handle(StepData_StepModel) model = writer.Model();
    const auto roots = Interface_ShareFlags(model, model->Protocol()).RootEntities().Content();
    restoreSpindleTori(shape, model);
    dropPlanarPcurves(model);
    model->ClearEntities();
    for (const auto& root : *roots) model->AddWithRefs(root);
    label(writer.Model(), options);

    StepData_StepWriter records(writer.Model());
    records.SendModel(Handle(StepData_Protocol)::DownCast(writer.WS()->Protocol()));
    std::ostringstream printed;
    if (!records.Print(printed)) throw OutputError("the STEP records cannot be written");
    printEscaped(
        options.stepSchema == StepSchema::AP242 ? withAp242Schema(std::move(printed).str()) : std::move(printed).str(),
        out);
}

}  // namespace brepair
