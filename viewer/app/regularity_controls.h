#pragma once

#include "viewer/app/controls.h"
#include "viewer/app/workspace.h"

namespace brepair::viewer {

/// Whether regularities are made exact, and how eagerly.
QWidget* makeRegularityOptions(Document& document);

/// The value of a regularity, to be typed over, if it has one.
void addValueField(Sheet& sheet, Document& document, const Decision& regularity, const QString& name);

/// From few simple faces to a close fit. It shows itself when a scan is open.
QWidget* makeDetailSlider(Workspace& workspace);

}  // namespace brepair::viewer
