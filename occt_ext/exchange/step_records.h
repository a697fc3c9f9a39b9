#pragma once

// What the STEP codecs with and without XCAF share.

#include <STEPControl_Writer.hxx>

#include "occt_ext/exchange/translator.h"

namespace brepair {

/// \throws InputError unless the file begins and ends as STEP does.
void checkStepEnds(const Source& source);

/// The translator's settings while a file is written. Its controller must have been initialised.
class StepSettings {
public:
    StepSettings(const TopoDS_Shape& shape, const WriteOptions& options, const char* unit, bool assemblies);

private:
    TranslatorSetting schema_, assemblies_, shapeUnit_, fileUnit_, uncertaintyMode_, uncertainty_;
};

/// Finishes and prints the records that `writer` has made of `shape`.
void printStep(STEPControl_Writer& writer, const TopoDS_Shape& shape, const WriteOptions& options, std::ostream& out);

}  // namespace brepair
