#pragma once

// What the STEP and IGES codecs share. It is all inline, so that only they link OCCT's translation toolkit.

#include <BRep_Tool.hxx>
#include <Interface_Check.hxx>
#include <Interface_CheckIterator.hxx>
#include <Interface_InterfaceModel.hxx>
#include <Interface_Static.hxx>
#include <Precision.hxx>
#include <TopExp_Explorer.hxx>
#include <Transfer_Binder.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_Reader.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>

#include <fmt/format.h>

#include <algorithm>

#include "core/geometry/errors.h"
#include "occt_ext/exchange/crash_guard.h"
#include "occt_ext/exchange/formats.h"
#include "occt_ext/exchange/plain_file.h"

namespace brepair {

/// Gives one of the translators' global settings a value, and puts the earlier one back.
class TranslatorSetting {
public:
    TranslatorSetting(const char* name, const char* value) : name_(name), earlier_(Interface_Static::CVal(name)) {
        if (!Interface_Static::SetCVal(name, value))
            throw std::logic_error(fmt::format("OCCT refuses the setting {} = {}", name, value));
    }
    ~TranslatorSetting() { Interface_Static::SetCVal(name_, earlier_.c_str()); }
    TranslatorSetting(const TranslatorSetting&) = delete;
    TranslatorSetting& operator=(const TranslatorSetting&) = delete;

private:
    const char* name_;
    std::string earlier_;
};

/// The tolerance that a file declares, in mm. OCCT would declare the average gap, which no reader can join the faces
/// by.
inline double declaredToleranceOf(const TopoDS_Shape& shape, const WriteOptions& options) {
    if (options.tolerance) return *options.tolerance;
    return std::max({BRep_Tool::MaxTolerance(shape, TopAbs_VERTEX), BRep_Tool::MaxTolerance(shape, TopAbs_EDGE),
                     Precision::Confusion()});
}

/// Says what the entities that failed have cost, if anything.
inline void warnOfFailures(const XSControl_Reader& reader, Model& model) {
    auto warn = [&](const Interface_CheckIterator& checks, std::string_view what, const auto& counts) {
        int count = 0;
        std::string first;
        for (checks.Start(); checks.More(); checks.Next()) {
            if (!checks.Value()->HasFailed() || checks.Number() <= 0) continue;
            if (counts(reader.Model()->Value(checks.Number())) && count++ == 0) first = checks.Value()->CFail(1);
        }
        if (count > 0) model.warnings.push_back(fmt::format("{} ({} in all; {})", what, count, first));
    };
    auto typeOf = [](const Handle(Standard_Transient) & entity) {
        return std::string_view(entity->DynamicType()->Name());
    };
    auto isGeometry = [&](const Handle(Standard_Transient) & entity) {
        // A product whose shape is tessellated is malformed only to OCCT.
        return !typeOf(entity).ends_with("DefinitionRepresentation") &&
               std::ranges::any_of(std::array{"StepGeom_", "StepShape_", "IGESGeom_", "IGESSolid_"},
                                   [&](const char* package) { return typeOf(entity).starts_with(package); });
    };
    warn(reader.WS()->ModelCheckList(false),
         "some records of its geometry are malformed, so the faces that use them may be wrong", isGeometry);

    const Handle(Transfer_TransientProcess) transfer = reader.WS()->TransferReader()->TransientProcess();
    auto isLost = [&](const Handle(Standard_Transient) & entity) {
        const Handle(Transfer_Binder) made = transfer->Find(entity);
        return made.IsNull() || !made->HasResult();
    };
    warn(transfer->CheckList(true), "some faces, edges or bodies could not be read, and were left out", isLost);
}

/// Reads all the shapes of a file the way that any OCCT application does, which includes OCCT's own shape healing.
/// \param transfer fills in the model once `reader` holds the records.
template <class Transfer>
Model translate(XSControl_Reader& reader, const Source& source, const Transfer& transfer) {
    const TranslatorSetting unit("xstep.cascade.unit", "MM");
    const PlainFile file(source);
    Model model;
    readGuarded([&] {
        if (reader.ReadFile(file.path().c_str()) != IFSelect_RetDone)
            throw InputError("is damaged: its records cannot be parsed; export it again");
        transfer(model);
    });
    if (model.shape.IsNull() || !TopExp_Explorer(model.shape, TopAbs_FACE).More()) throw InputError("holds no faces");
    warnOfFailures(reader, model);
    model.statesUnit = true;
    return model;
}

inline Model translate(XSControl_Reader& reader, const Source& source) {
    return translate(reader, source, [&](Model& model) {
        reader.TransferRoots();
        model.shape = reader.OneShape();
    });
}

}  // namespace brepair
