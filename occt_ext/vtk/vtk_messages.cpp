#include "occt_ext/vtk/vtk_messages.h"

#include "occt_ext/exchange/names.h"
#include "occt_ext/exchange/text.h"

namespace brepair {
namespace {

std::mutex insideVtk;

}  // namespace

VtkMessages::VtkMessages()
    : lock_(insideVtk),
      earlierWindow_(vtkOutputWindow::GetInstance()),
      earlierVerbosity_(vtkLogger::GetCurrentVerbosityCutoff()) {
    vtkOutputWindow::SetInstance(window_);
    vtkLogger::SetStderrVerbosity(vtkLogger::VERBOSITY_OFF);
}

VtkMessages::~VtkMessages() {
    vtkLogger::SetStderrVerbosity(earlierVerbosity_);
    vtkOutputWindow::SetInstance(earlierWindow_);
}

std::optional<std::string> VtkMessages::first() const {
    constexpr size_t longest = 200;
    const std::string all = window_->GetOutput();
    std::string_view rest = trimmed(all);
    if (rest.empty()) return {};
    // "ERROR: In FILE, line N", and on the next line "CLASS (ADDRESS): MESSAGE".
    std::string_view line = takeLine(rest);
    if (!rest.empty()) line = takeLine(rest);
    if (const size_t end = line.find("): "); line.starts_with("vtk") && end != std::string_view::npos)
        line.remove_prefix(end + 3);
    return cleanName(trimmed(line.substr(0, longest)));
}

}  // namespace brepair
