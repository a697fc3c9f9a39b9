# In layers: a folder uses only those above it.
add_subdirectory(exchange)
add_subdirectory(vtk)
add_subdirectory(job)
add_subdirectory(shape_job)
add_subdirectory(library)
add_subdirectory(shape_process)
add_subdirectory(batch)
add_subdirectory(cli)
