# The leaks that tests/support/leaks.supp names inside OCCT show only to the slow unwinder.
brepair_test(import SOURCES import_test.cpp
    LINKS brepair_test_damage brepair_import brepair_decisions brepair_exchange TKG2d TKIGES TKLCAF TKPrim TKSTEP
        TKSTEPBase TKTopAlgo TKXCAF TKXDESTEP TKXSBase
    PROPERTIES ENVIRONMENT ASAN_OPTIONS=fast_unwind_on_malloc=0:malloc_context_size=5)
add_dependencies(test_import brepair_codecs)
