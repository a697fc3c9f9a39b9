#include "occt_ext/exchange/gltf.h"

namespace brepair {

extern "C" const Codec brepairCodec{readGltf, writeGlb};

}  // namespace brepair
