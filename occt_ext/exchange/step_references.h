#pragma once

#include <map>
#include <set>

#include "occt_ext/exchange/formats.h"

namespace brepair {

/// OCCT opens whatever path a STEP file names, and says nothing of one that is missing. So an assembly whose parts are
/// files is read from a copy in a temporary folder, which names nothing but the copies of its parts beside it.
class StagedAssembly {
public:
    /// \throws InputError if a file names itself, or all together pass a limit.
    explicit StagedAssembly(const Source& source);
    ~StagedAssembly();
    StagedAssembly(const StagedAssembly&) = delete;
    StagedAssembly& operator=(const StagedAssembly&) = delete;

    /// What to give to OCCT: the source itself if it names no document.
    const Source& source() const { return staged_; }

    /// One for each part that was not read.
    const std::vector<std::string>& warnings() const { return warnings_; }

private:
    /// \returns `text` with the names of the copies in it; empty if it names no document.
    std::string rewritten(std::string_view text, const std::filesystem::path& path);
    /// \returns the name of the copy; empty if there is none.
    std::string stagePart(const std::string& name, const std::filesystem::path& referrer);
    std::filesystem::path write(const std::string& name, std::string_view text);
    void remove();

    std::filesystem::path input_;
    Source staged_;
    std::string text_;
    std::filesystem::path folder_;
    std::map<std::filesystem::path, std::string> copies_;
    std::set<std::filesystem::path> open_;
    std::vector<std::string> warnings_;
    double bytes_ = 0;
};

}  // namespace brepair
