# In layers: a folder uses only those above it.
add_subdirectory(exchange)
add_subdirectory(vtk)
add_subdirectory(job)
add_subdirectory(cli)
