#pragma once

#include "viewer/app/file_flow.h"

namespace brepair::viewer {

/// What the window shows until a file is open: a way to open one, the samples and the recent files.
QWidget* makeWelcomePage(FileFlow& files);

}  // namespace brepair::viewer
