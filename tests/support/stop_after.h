#pragma once

#include <Message_ProgressIndicator.hxx>

#include <atomic>

namespace brepair::test {

/// Lets work go on for so many of its questions whether to stop, and then says yes.
class StopAfter : public Message_ProgressIndicator {
public:
    explicit StopAfter(int patience) : patience_(patience) {}

    int polls() const { return polls_; }

private:
    void Show(const Message_ProgressScope& /*scope*/, Standard_Boolean /*force*/) override {}
    Standard_Boolean UserBreak() override { return ++polls_ > patience_; }

    int patience_;
    std::atomic<int> polls_ = 0;
};

}  // namespace brepair::test
