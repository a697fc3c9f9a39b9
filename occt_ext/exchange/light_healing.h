#pragma once

#include <XSAlgo_AlgoContainer.hxx>

namespace brepair {

/// While one lives, OCCT's readers do not look for outlines that cross in a shape that has a face with hundreds of
/// holes; that search takes the square of their number. It is for a file that is audited next, which finds any such
/// crossing. Make it under a `QuietOcct`, once the reader exists.
class LightHealing {
public:
    LightHealing();
    ~LightHealing();
    LightHealing(const LightHealing&) = delete;
    LightHealing& operator=(const LightHealing&) = delete;

private:
    Handle(XSAlgo_AlgoContainer) usual_;
};

}  // namespace brepair
