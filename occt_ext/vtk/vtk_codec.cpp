#include "occt_ext/vtk/vtk_formats.h"

namespace brepair {

extern "C" const Codec brepairCodec{readVtk, writeVtp};

}  // namespace brepair
