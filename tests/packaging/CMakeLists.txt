# Only the linter uses this target; the tests build the application against an installed tree.
add_library(application OBJECT EXCLUDE_FROM_ALL application/application.cpp)
target_link_libraries(application PRIVATE brepair_settings brepair_headers)
