# What `cmake --install` puts where. Each component is one Debian package. The tree holds no absolute path.

if(IS_ABSOLUTE "${CMAKE_INSTALL_LIBDIR}")
    message(FATAL_ERROR "CMAKE_INSTALL_LIBDIR must be relative to the prefix, so that the installed tree can be moved")
endif()
set(private_libdir ${CMAKE_INSTALL_LIBDIR}/brepair)

# The targets of `folder` and of all the folders below it.
function(brepair_targets_below folder result)
    get_directory_property(targets DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
    get_directory_property(children DIRECTORY ${folder} SUBDIRECTORIES)
    foreach(child IN LISTS children)
        brepair_targets_below(${child} more)
        list(APPEND targets ${more})
    endforeach()
    set(${result} ${targets} PARENT_SCOPE)
endfunction()

# Whether `target` links VTK, itself or through other targets of the project.
function(brepair_links_vtk target result)
    set(waiting ${target})
    set(seen)
    set(${result} OFF PARENT_SCOPE)
    while(waiting)
        list(POP_FRONT waiting item)
        if(item MATCHES "VTK::|(^|/lib)vtk[A-Z]")
            set(${result} ON PARENT_SCOPE)
            return()
        elseif(TARGET ${item} AND NOT item IN_LIST seen)
            list(APPEND seen ${item})
            foreach(property LINK_LIBRARIES INTERFACE_LINK_LIBRARIES)
                get_property(links TARGET ${item} PROPERTY ${property})
                list(APPEND waiting ${links})
            endforeach()
        endif()
    endwhile()
endfunction()

# The run path serves the build tree, where all libraries lie together, and the installed one. If CMake had to rewrite it
# on installing, it would pad that of the build tree with an empty entry, which stands for the working folder.
function(brepair_install target component destination run_path)
    set_target_properties(${target} PROPERTIES INSTALL_RPATH "${run_path}" BUILD_WITH_INSTALL_RPATH ON
        INSTALL_RPATH_USE_LINK_PATH ON)
    install(TARGETS ${target} RUNTIME DESTINATION ${destination} COMPONENT ${component}
        LIBRARY DESTINATION ${destination} COMPONENT ${component} ${ARGN})
    set_property(GLOBAL APPEND PROPERTY BREPAIR_COMPONENTS ${component})
endfunction()

brepair_targets_below(${PROJECT_SOURCE_DIR} product_targets)
foreach(target IN LISTS product_targets)
    get_target_property(type ${target} TYPE)
    if(NOT type MATCHES "^(SHARED|MODULE)_LIBRARY$")
        continue()
    endif()
    get_target_property(public ${target} BREPAIR_PUBLIC)
    get_target_property(folder ${target} SOURCE_DIR)
    file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${folder})
    brepair_links_vtk(${target} links_vtk)
    if(public)
        brepair_install(${target} library ${CMAKE_INSTALL_LIBDIR} "$ORIGIN/brepair;$ORIGIN"
            NAMELINK_COMPONENT development)
    elseif(folder STREQUAL "occt_ext/draw")
        # DRAW looks for a plugin only where the system looks for libraries.
        brepair_install(${target} plugins ${CMAKE_INSTALL_LIBDIR} "$ORIGIN/brepair;$ORIGIN")
    elseif(links_vtk)
        brepair_install(${target} vtk ${private_libdir} "$ORIGIN" NAMELINK_SKIP)
    elseif(folder MATCHES "^viewer/")
        brepair_install(${target} viewer ${private_libdir} "$ORIGIN" NAMELINK_SKIP)
    else()
        brepair_install(${target} library ${private_libdir} "$ORIGIN" NAMELINK_SKIP)
    endif()
endforeach()
set(program_run_path "$ORIGIN/../${private_libdir};$ORIGIN/../${CMAKE_INSTALL_LIBDIR}")

# Compresses a man page, as Debian has them.
function(brepair_install_manual page component)
    cmake_path(GET page FILENAME name)
    set(packed ${PROJECT_BINARY_DIR}/share/man/man1/${name}.gz)
    file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/man/man1)
    add_custom_command(OUTPUT ${packed} DEPENDS ${page} COMMAND gzip -9 --no-name --stdout ${page} > ${packed} VERBATIM)
    add_custom_target(manual_of_${component} ALL DEPENDS ${packed})
    install(FILES ${packed} DESTINATION share/man/man1 COMPONENT ${component})
endfunction()

install(FILES resources/plugins/BRepair resources/report.schema.json resources/session.schema.json
    DESTINATION share/brepair COMPONENT library)
install(DIRECTORY resources/samples DESTINATION share/brepair COMPONENT library FILES_MATCHING PATTERN *.stl)

include(CMakePackageConfigHelpers)
set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/brepair)
configure_package_config_file(cmake/brepairConfig.cmake.in generated/brepairConfig.cmake
    INSTALL_DESTINATION ${config_dir} NO_SET_AND_CHECK_MACRO)
write_basic_package_version_file(generated/brepairConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/generated/brepairConfig.cmake
    ${PROJECT_BINARY_DIR}/generated/brepairConfigVersion.cmake DESTINATION ${config_dir} COMPONENT development)
install(DIRECTORY occt_ext/library/include/brepair DESTINATION include COMPONENT development)

brepair_install(brepair command bin "${program_run_path}")
set(page ${PROJECT_BINARY_DIR}/generated/brepair.1)
set(completion ${PROJECT_BINARY_DIR}/generated/brepair.bash)
add_custom_command(OUTPUT ${page} ${completion} COMMAND write_manual ${page} ${completion}
    DEPENDS write_manual brepair_cli brepair_exchange VERBATIM)
brepair_install_manual(${page} command)
install(FILES ${completion} DESTINATION share/bash-completion/completions RENAME brepair COMPONENT command)
install(FILES README.md DESTINATION share/doc/brepair COMPONENT command)
install(DIRECTORY docs DESTINATION share/doc/brepair COMPONENT command)
install(PROGRAMS packaging/batch.slurm DESTINATION share/doc/brepair/examples COMPONENT command)

if(BREPAIR_VIEWER)
    brepair_install(brepair-viewer viewer bin "${program_run_path}")
    brepair_install_manual(${PROJECT_SOURCE_DIR}/resources/desktop/brepair-viewer.1 viewer)
    install(FILES resources/desktop/brepair-viewer.desktop DESTINATION share/applications COMPONENT viewer)
    install(FILES resources/desktop/brepair.svg DESTINATION share/icons/hicolor/scalable/apps COMPONENT viewer)
    install(FILES resources/desktop/brepair.xml DESTINATION share/mime/packages COMPONENT viewer)
endif()

if(BREPAIR_DRAW)
    # Under the prefix /usr, this is where Debian's DRAW looks.
    install(FILES resources/plugins/BRepairPlugin DESTINATION share/opencascade/resources/DrawResources
        COMPONENT plugins)
endif()
