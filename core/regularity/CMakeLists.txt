brepair_module(regularity
    SOURCES
        axes.cpp
        cluster.cpp
        corners.cpp
        dimensions.cpp
        directions.cpp
        fractions.cpp
        loops.cpp
        patterns.cpp
        positions.cpp
        regularity.cpp
        scene.cpp
        simpler.cpp
        special_values.cpp
        symmetry.cpp
        tangency.cpp
    USES assemble)
