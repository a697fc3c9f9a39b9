set(components CommonCore CommonDataModel CommonExecutionModel IOLegacy IOXML)
find_package(VTK 9 REQUIRED COMPONENTS ${components})
list(TRANSFORM components PREPEND VTK::)

brepair_test(vtk SOURCES vtk_test.cpp LINKS brepair_exchange ${components})
add_dependencies(test_vtk brepair_codecs)
