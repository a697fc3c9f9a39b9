brepair_module(scene
    SOURCES
        camera.cpp
        clicks.cpp
        picking.cpp
        picture.cpp
        scene.cpp
        stage.cpp
        style.cpp
        wording.cpp
    USES inspect job
    LINKS TKOpenGl TKService TKV3d)
