# In layers: a folder uses only those above it.
add_subdirectory(geometry)
add_subdirectory(mesh)
add_subdirectory(audit)
add_subdirectory(decisions)
add_subdirectory(repair)
add_subdirectory(recognize)
add_subdirectory(assemble)
add_subdirectory(pipeline)
