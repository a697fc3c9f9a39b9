brepair_test(regularity SOURCES features_test.cpp LINKS brepair_regularity)
