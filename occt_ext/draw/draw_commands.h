#pragma once

#include <Draw_Interpretor.hxx>

namespace brepair::draw {

/// Adds brepair_convert, brepair_repair, brepair_beautify, brepair_check and brepair_regularities. Each returns what
/// the brepair command would print, and raises a Tcl error where that would end with status 2.
void addCommands(Draw_Interpretor& interpreter);

}  // namespace brepair::draw
