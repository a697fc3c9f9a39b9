brepair_test(import SOURCES import_test.cpp ../../core/heal/damage.cpp
    LINKS brepair_import brepair_decisions brepair_exchange TKG2d TKIGES TKLCAF TKPrim TKSTEP TKSTEPBase TKTopAlgo TKXCAF
        TKXDESTEP TKXSBase)
add_dependencies(test_import brepair_codecs)
