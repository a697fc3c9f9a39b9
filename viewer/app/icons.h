#pragma once

#include <QIcon>

#include "viewer/scene/style.h"

namespace brepair::viewer {

enum class Icon : uint8_t {
    Application,
    Open,
    Save,
    Export,
    Undo,
    Redo,
    Select,
    Overrule,
    Merge,
    Discard,
    Flip,
    Brush,
    Grow,
    Split,
    Measure,
    Fit,
    Zoom,
    Previous,
    Next,
};

/// A line drawing in the colour of the text. It needs no icon theme.
QIcon iconOf(Icon icon);

/// A sample of a layer's colour.
QIcon swatchOf(Layer layer);

}  // namespace brepair::viewer
