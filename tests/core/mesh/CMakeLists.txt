brepair_test(mesh SOURCES mesh_test.cpp LINKS brepair_mesh)
