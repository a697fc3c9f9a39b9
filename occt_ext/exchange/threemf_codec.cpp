#include "occt_ext/exchange/threemf.h"

namespace brepair {

extern "C" const Codec brepairCodec{read3mf, write3mf};

}  // namespace brepair
