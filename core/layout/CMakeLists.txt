brepair_module(layout
    SOURCES
        coedge.cpp
        edits.cpp
        lunes.cpp
        shape_layout.cpp
    USES geometry
    LINKS TKGeomBase TKTopAlgo)
