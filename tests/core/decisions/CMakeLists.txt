brepair_test(decisions SOURCES decisions_test.cpp LINKS brepair_decisions)
