add_library(brepair_draw MODULE draw_commands.cpp draw_line.cpp plugin.cpp)
set_target_properties(brepair_draw PROPERTIES DEFINE_SYMBOL "" LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
target_link_libraries(brepair_draw PRIVATE brepair_cli brepair_shape_job TKDraw TKTopTest)
target_link_options(brepair_draw PRIVATE LINKER:--no-undefined LINKER:--as-needed
    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
target_precompile_headers(brepair_draw REUSE_FROM brepair_precompiled)
