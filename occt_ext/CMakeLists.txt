# In layers: a folder uses only those above it.
add_subdirectory(exchange)
