brepair_module(layout
    SOURCES
        curve_on_surface.cpp
        edits.cpp
        facet_joins.cpp
        lunes.cpp
        shape_layout.cpp
    USES geometry
    LINKS TKGeomBase TKTopAlgo)
