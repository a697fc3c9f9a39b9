#pragma once

#include "viewer/scene/camera.h"
#include "viewer/scene/picture.h"

namespace brepair::viewer {

/// OCCT's side of one window: it draws into the framebuffer of an OpenGL context that someone else owns. That context
/// must be current when a stage is made, drawn, asked about its cube, or destroyed.
class Stage {
public:
    /// \param window the X11 window that holds the view.
    /// \throws Standard_Failure or std::runtime_error if OCCT cannot use the context.
    Stage(uintptr_t window, double pixelRatio, bool withCube);
    ~Stage();
    Stage(const Stage&) = delete;
    Stage& operator=(const Stage&) = delete;

    /// All that a frame shows. A part that is the same as in the last frame costs nothing.
    struct Frame {
        std::shared_ptr<const Picture> picture;
        std::shared_ptr<const std::vector<Batch>> selection;
        std::shared_ptr<const std::vector<Batch>> hover;
        Camera camera;
        std::vector<Cut> cuts;
        bool ghosts = true;
    };
    void draw(const Frame& frame);

    /// Lights up the part of the view cube at a device pixel.
    /// \returns the direction in which that part asks to look, in the axes of the export; nothing off the cube.
    std::optional<Vec3> touchCube(int x, int y);

private:
    class Parts;
    std::unique_ptr<Parts> parts_;
};

/// Whether there is an X display to connect to.
bool hasDisplay();

}  // namespace brepair::viewer
