#include "occt_ext/draw/draw_commands.h"

/// What `pload` calls.
extern "C" void PLUGINFACTORY(Draw_Interpretor& interpreter) { brepair::draw::addCommands(interpreter); }
