#include "occt_ext/exchange/amf_reader.h"

namespace brepair {

extern "C" const Codec brepairCodec{readAmf, nullptr};

}  // namespace brepair
