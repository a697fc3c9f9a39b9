brepair_public_library(brepair_import brepair_import
    SOURCES import.cpp operators.cpp part_healer.cpp readers.cpp succession.cpp
    LINKS brepair_shape_job TKIGES TKShHealing TKSTEP TKSTEPBase TKXDESTEP TKXSBase ${CMAKE_DL_LIBS})

# The library finds its resource file from its own folder, in the build tree as in an installed one.
file(RELATIVE_PATH resources /${CMAKE_INSTALL_LIBDIR} /share/brepair)
set_source_files_properties(import.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
    COMPILE_DEFINITIONS "BREPAIR_RESOURCES=\"${resources}\"")
configure_file(${PROJECT_SOURCE_DIR}/resources/plugins/BRepair ${PROJECT_BINARY_DIR}/share/brepair/BRepair COPYONLY)
