#pragma once

#include <string_view>

#include "occt_ext/exchange/read_limits.h"

class vtkDataSet;

// VTK allocates what a file states and follows the indices that it finds. Each of these throws an InputError first.
namespace brepair {

/// Checks the counts in the text of a legacy file, against the limits and against its length.
void checkLegacyCounts(std::string_view bytes, const ReadLimits& limits);

/// Checks the counts of the pieces of an XML file, and that it has its end.
void checkXmlCounts(std::string_view bytes, const ReadLimits& limits);

/// Checks that each cell is of a known type, has the points which that needs, and names only points that exist.
void checkCells(vtkDataSet& data);

}  // namespace brepair
