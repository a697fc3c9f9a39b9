#pragma once

#include <filesystem>
#include <fstream>

namespace brepair {

/// A temporary file beside a target, which takes the target's place in one step when committed and is removed
/// otherwise. A target that is a symbolic link keeps the link. Every failure is an OutputError that names the target.
class PendingFile {
public:
    explicit PendingFile(std::filesystem::path target);
    ~PendingFile();
    PendingFile(const PendingFile&) = delete;
    PendingFile& operator=(const PendingFile&) = delete;

    const std::filesystem::path& target() const { return target_; }

    /// Where the content lies until it is committed. It has the target's extension.
    const std::filesystem::path& temporary() const { return temporary_; }

    std::ostream& stream() { return stream_; }

    /// Makes all that was written readable at `temporary()`.
    void flush();

    void commit();

private:
    [[noreturn]] void fail(int error) const;
    void discard();
    void release();

    std::filesystem::path target_;
    std::filesystem::path destination_;
    std::filesystem::path temporary_;
    int descriptor_ = -1;
    std::ofstream stream_;
};

/// Removes the temporary file of every PendingFile. It is for a signal handler that is about to end the process.
void removePendingFiles();

/// The absolute path of the file that writing to `path` would make or replace, with every link followed.
std::filesystem::path destinationOf(const std::filesystem::path& path);

}  // namespace brepair
