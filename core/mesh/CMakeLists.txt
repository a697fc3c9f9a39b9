brepair_module(mesh
    SOURCES
        adjacency.cpp
        charts.cpp
        collapsible_mesh.cpp
        contacts.cpp
        ears.cpp
        hubs.cpp
        labels.cpp
        locator.cpp
        mesh.cpp
        mesh_shape.cpp
        patch.cpp
        repeats.cpp
        shadow.cpp
        shells.cpp
        triangle_tree.cpp
        weld.cpp
    USES geometry
    LINKS TKBRep)
