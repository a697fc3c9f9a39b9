brepair_test(exchange SOURCES mesh_formats_test.cpp solid_formats_test.cpp pending_file_test.cpp stl_reader_test.cpp
    LINKS brepair_exchange)
add_dependencies(test_exchange brepair_codecs)
