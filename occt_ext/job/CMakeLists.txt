find_package(nlohmann_json REQUIRED)

brepair_module(job
    SOURCES
        bodies.cpp
        choice_json.cpp
        diagnosis.cpp
        findings.cpp
        job.cpp
        labels.cpp
        names.cpp
        paths.cpp
        report.cpp
        session.cpp
    USES audit exchange pipeline)
target_link_libraries(brepair_job PRIVATE nlohmann_json::nlohmann_json xxhash)
add_dependencies(brepair_job brepair_codecs)
