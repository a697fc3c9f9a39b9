# Only these components: Debian builds VTK's Qt support for Qt 5, which cannot share a process with the viewer's Qt 6.
set(components CommonCore CommonDataModel CommonExecutionModel FiltersExtraction FiltersGeometry
    IOLegacy IOXML IOXMLParser)
find_package(VTK 9 REQUIRED COMPONENTS ${components})
list(TRANSFORM components PREPEND VTK::)

brepair_codec(vtk
    SOURCES vtk_checks.cpp vtk_codec.cpp vtk_messages.cpp vtk_polyhedra.cpp vtk_reader.cpp vtp_writer.cpp
    LINKS brepair_inspect ${components})
