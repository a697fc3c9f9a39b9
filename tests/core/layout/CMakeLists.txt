brepair_test(layout SOURCES edits_test.cpp LINKS brepair_assemble)
