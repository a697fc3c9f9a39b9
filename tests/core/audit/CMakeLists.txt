brepair_test(audit SOURCES audit_test.cpp deviation_test.cpp interference_test.cpp perforated_test.cpp LINKS brepair_audit)
