# The Debian packages, one for each component of Install.cmake. `packaging/packages` makes them.

get_property(CPACK_COMPONENTS_ALL GLOBAL PROPERTY BREPAIR_COMPONENTS)
list(APPEND CPACK_COMPONENTS_ALL development)
list(REMOVE_DUPLICATES CPACK_COMPONENTS_ALL)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_PACKAGE_CONTACT "The brepair project" CACHE STRING "The Maintainer field of the Debian packages")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "turns broken or faceted CAD data into solids")
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SOURCE brepair)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS_PRIVATE_DIRS ${CMAKE_LIBRARY_OUTPUT_DIRECTORY})

# brepair_package(COMPONENT NAME SECTION DESCRIPTION [DEPENDS package...] [RECOMMENDS package...] [SUGGESTS package...])
# dpkg-shlibdeps adds the libraries that the package's files link.
function(brepair_package component name section description)
    cmake_parse_arguments(PARSE_ARGV 4 arg "" "" "DEPENDS;RECOMMENDS;SUGGESTS")
    string(TOUPPER CPACK_DEBIAN_${component} prefix)
    set(${prefix}_PACKAGE_NAME ${name} PARENT_SCOPE)
    set(${prefix}_PACKAGE_SECTION ${section} PARENT_SCOPE)
    set(${prefix}_DESCRIPTION "${description}" PARENT_SCOPE)
    foreach(relation DEPENDS RECOMMENDS SUGGESTS)
        if(arg_${relation})
            list(JOIN arg_${relation} ", " packages)
            set(${prefix}_PACKAGE_${relation} "${packages}" PARENT_SCOPE)
        endif()
    endforeach()
endfunction()

set(library_package libbrepair${BREPAIR_SOVERSION})

# What packages that link the public libraries come to depend on. CPack's own list would have the private ones too.
set(control ${PROJECT_BINARY_DIR}/generated/control)
set(provider "${BREPAIR_SOVERSION} ${library_package} (>= ${PROJECT_VERSION})")
file(CONFIGURE OUTPUT ${control}/shlibs CONTENT "libbrepair ${provider}\nlibbrepair_import ${provider}\n")
file(CONFIGURE OUTPUT ${control}/triggers CONTENT "activate-noawait ldconfig\n")
set(CPACK_DEBIAN_LIBRARY_PACKAGE_CONTROL_EXTRA ${control}/shlibs ${control}/triggers)
# The private libraries have no stable interface.
set(same_library "${library_package} (= ${PROJECT_VERSION})")
set(vtk_package)
if(vtk IN_LIST CPACK_COMPONENTS_ALL)
    set(vtk_package brepair-vtk)
endif()

brepair_package(library ${library_package} libs
    "The shared libraries, the ShapeProcess operators and the file formats.")
brepair_package(development libbrepair-dev libdevel "The headers and the CMake package for OpenCASCADE applications."
    # OCCT's own CMake package fails unless all of its parts are there.
    DEPENDS ${same_library} libocct-foundation-dev libocct-modeling-data-dev libocct-modeling-algorithms-dev
        libocct-data-exchange-dev libocct-ocaf-dev libocct-visualization-dev libocct-draw-dev libtbb-dev)
brepair_package(command brepair science "The command, which converts, repairs, beautifies and checks models."
    DEPENDS ${same_library} RECOMMENDS ${vtk_package} SUGGESTS brepair-viewer bash-completion parallel)
brepair_package(viewer brepair-viewer science "The viewer, which shows each decision and lets a click overrule it."
    # Qt opens its X11 plugin, and OCCT the font of the view cube, at run time.
    DEPENDS ${same_library} qt6-qpa-plugins fonts-dejavu-core RECOMMENDS brepair ${vtk_package} libgl1-mesa-dri)
brepair_package(plugins brepair-plugins science "The plugin for DRAW, OpenCASCADE's Tcl shell."
    # DRAW opens its own plugins, such as that of readstl, by names that only the development package has.
    DEPENDS ${same_library} occt-draw libocct-draw-dev)
brepair_package(vtk brepair-vtk science "The module that reads and writes VTK's formats." DEPENDS ${same_library})

include(CPack)
