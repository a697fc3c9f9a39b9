# Only the linter uses this target; the tests build the application against an installed tree.
add_library(application OBJECT EXCLUDE_FROM_ALL application/application.cpp)
target_link_libraries(application PRIVATE brepair_settings brepair_headers)

brepair_script_test(Install install_test ${PROJECT_BINARY_DIR})
list(JOIN host_environment " " assignments)
set_tests_properties(Install.ApplicationRunsEachStage Install.DrawLoadsThePlugin PROPERTIES
    ENVIRONMENT "HOST_ENVIRONMENT=${assignments}")
add_test(NAME Packages COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/packages_test ${PROJECT_BINARY_DIR} ${PROJECT_SOURCE_DIR})
if(NOT BREPAIR_DRAW)
    set_tests_properties(Install.DrawLoadsThePlugin PROPERTIES DISABLED ON)
endif()
if(NOT BREPAIR_VIEWER)
    set_tests_properties(Install.DesktopOpensEveryFormatInTheViewer PROPERTIES DISABLED ON)
endif()
