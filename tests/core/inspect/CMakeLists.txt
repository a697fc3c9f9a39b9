brepair_test(inspect SOURCES inspect_test.cpp LINKS brepair_inspect)
