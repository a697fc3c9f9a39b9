#pragma once

#include "viewer/app/controls.h"
#include "viewer/app/workspace.h"

namespace brepair::viewer {

/// The dimensions and relations of the selected faces, and all that can be done to them.
Sheet* makeFaceSheet(Workspace& workspace);

}  // namespace brepair::viewer
