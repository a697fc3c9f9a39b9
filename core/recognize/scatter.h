#pragma once

#include "core/recognize/survey.h"

namespace brepair {

/// The standard deviation, in mm, of the vertices about the surface that they sample, as in a scan; 0 if they lie on it
/// as exactly as their numbers allow. Noise is told from fine shape by being the same over wide and narrow areas.
double scatterOf(const Survey& survey);

}  // namespace brepair
