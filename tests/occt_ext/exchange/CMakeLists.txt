brepair_test(exchange
    SOURCES
        dxf_test.cpp
        mesh_formats_test.cpp
        names_test.cpp
        ordinary_files_test.cpp
        pending_file_test.cpp
        scene_formats_test.cpp
        solid_formats_test.cpp
        step_extras_test.cpp
        stl_reader_test.cpp
        threemf_test.cpp
    LINKS brepair_exchange)
add_dependencies(test_exchange brepair_codecs)
