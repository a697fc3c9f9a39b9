#pragma once

// What the IGES codecs with and without XCAF share.

#include <IGESControl_Writer.hxx>

#include "occt_ext/exchange/formats.h"

namespace brepair {

/// As much of a name as IGES holds: printable ASCII, with '_' for each other letter.
std::string igesName(const std::string& name);

/// \throws InputError unless the file ends as IGES does.
void checkIgesEnd(const Source& source);

/// Fills in the header and prints the records that `writer` has made of `shape`.
void printIges(IGESControl_Writer& writer, const TopoDS_Shape& shape, const WriteOptions& options, std::ostream& out);

}  // namespace brepair
