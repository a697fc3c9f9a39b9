#pragma once

#include <vtkLogger.h>
#include <vtkNew.h>
#include <vtkSmartPointer.h>
#include <vtkStringOutputWindow.h>

#include <mutex>
#include <optional>
#include <string>

namespace brepair {

/// VTK reports a failure only by printing it. While one of these lives it prints nothing, and no other thread of
/// brepair's is inside VTK. What the application around brepair had set is put back afterwards.
class VtkMessages {
public:
    VtkMessages();
    ~VtkMessages();
    VtkMessages(const VtkMessages&) = delete;
    VtkMessages& operator=(const VtkMessages&) = delete;

    /// The first error or warning so far, on one line and without its place in VTK's source.
    std::optional<std::string> first() const;

private:
    std::scoped_lock<std::mutex> lock_;
    vtkSmartPointer<vtkOutputWindow> earlierWindow_;
    vtkLogger::Verbosity earlierVerbosity_;
    vtkNew<vtkStringOutputWindow> window_;
};

}  // namespace brepair
