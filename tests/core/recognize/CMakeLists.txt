brepair_test(recognize SOURCES cost_test.cpp error_model_test.cpp inexact_test.cpp LINKS brepair_pipeline)
