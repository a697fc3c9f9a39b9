#pragma once

#include <Message_ProgressIndicator.hxx>

#include <string>

namespace brepair::cli {

/// Draws progress on one line of standard error, which must be a terminal, and clears the line when it goes.
class ProgressBar : public Message_ProgressIndicator {
public:
    ~ProgressBar() override;

protected:
    void Show(const Message_ProgressScope& scope, Standard_Boolean force) override;

private:
    std::string line_;
};

}  // namespace brepair::cli
