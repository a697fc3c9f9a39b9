brepair_module(layout
    SOURCES
        curve_on_surface.cpp
        edits.cpp
        facet_joins.cpp
        form_features.cpp
        lunes.cpp
        shape_layout.cpp
        threads_and_gears.cpp
    USES geometry
    LINKS TKGeomBase TKTopAlgo)
