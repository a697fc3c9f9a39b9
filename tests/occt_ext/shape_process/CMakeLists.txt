brepair_test(import SOURCES import_test.cpp
    LINKS brepair_test_damage brepair_import brepair_decisions brepair_exchange TKG2d TKIGES TKLCAF TKPrim TKSTEP TKSTEPBase TKTopAlgo TKXCAF
        TKXDESTEP TKXSBase)
add_dependencies(test_import brepair_codecs)
