#include "occt_ext/cli/progress_bar.h"

#include <Message_ProgressScope.hxx>

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>

namespace brepair::cli {
namespace {

constexpr const char* clearLine = "\r\x1b[K";

}  // namespace

ProgressBar::~ProgressBar() {
    if (!line_.empty()) std::fputs(clearLine, stderr);
}

void ProgressBar::Show(const Message_ProgressScope& scope, Standard_Boolean /*force*/) {
    constexpr int width = 30;
    const Message_ProgressScope* named = &scope;
    while (named && !named->Name()) named = named->Parent();
    const double done = std::clamp(GetPosition(), 0.0, 1.0);
    const std::string line = fmt::format("[{:<{}}] {:3.0f}% {}", std::string(size_t(done * width), '#'), width,
                                         100 * done, named ? named->Name() : "");
    if (line == line_) return;
    line_ = line;
    std::fputs((clearLine + line).c_str(), stderr);
}

}  // namespace brepair::cli
