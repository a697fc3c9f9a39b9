#include "occt_ext/exchange/pending_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>

#include "occt_ext/exchange/model.h"

namespace brepair {

namespace fs = std::filesystem;

namespace {

/// The temporary files that exist, in a form that a signal handler may read. Any beyond these go unlisted.
std::array<std::atomic<const char*>, 16> pending;

void replacePending(const char* from, const char* to) {
    for (auto& slot : pending)
        if (const char* expected = from; slot.compare_exchange_strong(expected, to)) return;
}

}  // namespace

void removePendingFiles() {
    for (const auto& slot : pending)
        if (const char* path = slot) unlink(path);
}

fs::path destinationOf(const fs::path& path) {
    // weakly_canonical does not follow a link whose file is yet to be made. The limit is the kernel's.
    constexpr int maxLinks = 40;
    std::error_code error;
    fs::path end = fs::absolute(path, error);
    for (int links = 0; links < maxLinks && fs::is_symlink(end, error); ++links)
        end = end.parent_path() / fs::read_symlink(end, error);
    const fs::path canonical = fs::weakly_canonical(end, error);
    return error ? end : canonical;
}

PendingFile::PendingFile(fs::path target) : target_(std::move(target)), destination_(destinationOf(target_)) {
    struct stat earlier {};
    const bool exists = stat(destination_.c_str(), &earlier) == 0;
    if (!exists && errno != ENOENT) fail(errno);
    if (exists && !S_ISREG(earlier.st_mode))
        throw OutputError(fmt::format("{}: is a folder or a device; name a file", target_.string()));
    // A rename would replace a file that its owner has protected.
    if (exists && access(destination_.c_str(), W_OK) != 0) fail(errno);

    static std::atomic<int> serial = 0;
    do {
        temporary_ = destination_.parent_path() /
                     fmt::format(".brepair-{}-{}{}", getpid(), serial++, target_.extension().string());
        descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    } while (descriptor_ < 0 && errno == EEXIST);
    if (descriptor_ < 0 && errno == ENOENT)
        throw OutputError(fmt::format("{}: its folder does not exist", target_.string()));
    if (descriptor_ < 0) fail(errno);
    replacePending(nullptr, temporary_.c_str());

    stream_.imbue(std::locale::classic());
    stream_.open(temporary_, std::ios::binary);
    if (!stream_) {
        const int cause = errno;
        discard();
        fail(cause);
    }
    // File systems without permissions refuse this, and lose nothing by it.
    if (exists) fchmod(descriptor_, earlier.st_mode & ACCESSPERMS);
}

PendingFile::~PendingFile() { discard(); }

void PendingFile::flush() {
    if (stream_.flush()) {
        // The disk starts now, while the file is audited. Any failure shows again in `commit`.
        sync_file_range(descriptor_, 0, 0, SYNC_FILE_RANGE_WRITE);
        return;
    }
    // The stream does not keep the cause of its failure, but one more byte meets the same obstacle.
    const bool obstructed = pwrite(descriptor_, "", 1, lseek(descriptor_, 0, SEEK_END)) < 0;
    fail(obstructed ? errno : EIO);
}

void PendingFile::commit() {
    flush();
    if (fsync(descriptor_) != 0 || rename(temporary_.c_str(), destination_.c_str()) != 0) fail(errno);
    release();
}

void PendingFile::fail(int error) const {
    throw OutputError(
        fmt::format("{}: cannot be written: {}", target_.string(), std::generic_category().message(error)));
}

void PendingFile::discard() {
    if (descriptor_ < 0) return;
    unlink(temporary_.c_str());
    release();
}

void PendingFile::release() {
    replacePending(temporary_.c_str(), nullptr);
    close(descriptor_);
    descriptor_ = -1;
}

}  // namespace brepair
