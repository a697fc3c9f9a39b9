#pragma once

#include <Message_SequenceOfPrinters.hxx>

#include <mutex>

namespace brepair {

/// While one lives, OCCT prints nothing and no other thread of brepair's is inside OCCT's translators, which keep their
/// settings in globals. The printers of the application around brepair are put back afterwards.
class QuietOcct {
public:
    QuietOcct();
    ~QuietOcct();
    QuietOcct(const QuietOcct&) = delete;
    QuietOcct& operator=(const QuietOcct&) = delete;

private:
    std::scoped_lock<std::mutex> lock_;
    Message_SequenceOfPrinters printers_;
};

}  // namespace brepair
