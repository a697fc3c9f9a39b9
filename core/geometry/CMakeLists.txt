brepair_module(geometry
    SOURCES
        box_tree.cpp
        triangle.cpp
    LINKS TKG3d)
target_link_libraries(brepair_geometry PRIVATE Eigen3::Eigen)
