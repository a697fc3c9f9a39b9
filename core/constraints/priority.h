#pragma once

#include "core/regularity/scene.h"
#include "core/regularity/special_values.h"

namespace brepair::regular {

/// Langbein's priority of a regularity, from 0 to 1: how common its kind is, times a blend of how nearly it holds, how
/// good its arrangement is, and the least desirability of its kind.
/// \param error how far it is from holding, in mm.
/// \param favour from 0, which weighs only the error, to 1, which weighs only the rest.
double priorityOf(const Scene& scene, const Regularity& regularity, double error, double favour);

/// That of giving a dimension a special value.
double priorityOf(const SpecialValue& special, double favour);

}  // namespace brepair::regular
