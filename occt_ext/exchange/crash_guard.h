#pragma once

#include <functional>

namespace brepair {

/// OCCT's and VTK's readers follow null pointers in some damaged files. This runs one of them with OCCT's handlers of
/// such faults in place, as OCCT means its readers to be run, and puts the earlier handlers back. A fault skips the
/// destructors inside `read`, so take any lock outside it.
/// \throws InputError on a fault that the reader does not get over by itself.
void readGuarded(const std::function<void()>& read);

}  // namespace brepair
