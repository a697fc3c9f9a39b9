brepair_module(constraints
    SOURCES
        distribution.cpp
        elimination.cpp
        model.cpp
        priority.cpp
        selection.cpp
        solver.cpp
        uncertainty.cpp
    USES regularity)
target_link_libraries(brepair_constraints PRIVATE Eigen3::Eigen)
