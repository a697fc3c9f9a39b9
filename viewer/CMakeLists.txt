# scene/ knows OCCT and no Qt; app/ puts it in windows.
add_subdirectory(scene)
add_subdirectory(app)
