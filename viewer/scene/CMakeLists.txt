brepair_module(scene
    SOURCES
        camera.cpp
        canvas.cpp
        clicks.cpp
        easel.cpp
        faces.cpp
        highlight.cpp
        measure.cpp
        outline.cpp
        picking.cpp
        picture.cpp
        relating.cpp
        scene.cpp
        selection.cpp
        stage.cpp
        style.cpp
        wording.cpp
    USES inspect job
    LINKS TKOpenGl TKService TKV3d)
