find_package(nlohmann_json REQUIRED)

brepair_test(batch SOURCES batch_test.cpp LINKS brepair_batch nlohmann_json::nlohmann_json)
brepair_script_test(BatchCommand command_test $<TARGET_FILE:brepair>)
