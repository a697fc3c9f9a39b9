#pragma once

#include "viewer/app/controls.h"
#include "viewer/app/workspace.h"

namespace brepair::viewer {

/// For the brush and for growing. It follows the paint by itself.
Sheet* makePaintSheet(Workspace& workspace);

Sheet* makeMeasureSheet(Workspace& workspace);

}  // namespace brepair::viewer
