#pragma once

#include "viewer/app/document.h"

namespace brepair::viewer {

/// Whether regularities are made exact, and how eagerly.
QWidget* makeRegularityOptions(Document& document);

/// The value of a regularity, to be typed over; null if it has none.
QWidget* makeValueEditor(Document& document, const Decision& regularity);

}  // namespace brepair::viewer
