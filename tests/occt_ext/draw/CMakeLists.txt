add_test(NAME Draw COMMAND ${CMAKE_COMMAND} -E env ${host_environment}
    CSF_BRepairPluginDefaults=${PROJECT_SOURCE_DIR}/resources/plugins LD_LIBRARY_PATH=$<TARGET_FILE_DIR:brepair_draw>
    SAMPLES=${PROJECT_SOURCE_DIR}/resources/samples occt-draw -b -f ${CMAKE_CURRENT_SOURCE_DIR}/draw_test.tcl)
# DRAW ends with status 0 even after an error in its script.
set_tests_properties(Draw PROPERTIES PASS_REGULAR_EXPRESSION "the plugin passes")
