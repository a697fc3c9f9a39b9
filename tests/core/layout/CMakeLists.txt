brepair_test(layout SOURCES edits_test.cpp form_features_test.cpp LINKS brepair_assemble)
