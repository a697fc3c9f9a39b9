find_package(nlohmann_json REQUIRED)

brepair_module(batch
    SOURCES
        batch.cpp
        ledger.cpp
        memory.cpp
        plan.cpp
        process.cpp
        table.cpp
    USES exchange)
target_link_libraries(brepair_batch PRIVATE nlohmann_json::nlohmann_json)
