#include "occt_ext/exchange/mapped_file.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "core/geometry/errors.h"

namespace brepair {
namespace {

InputError unreadable(int error) { return InputError("cannot be read: " + std::generic_category().message(error)); }

}  // namespace

MappedFile::MappedFile(const std::filesystem::path& path, const ReadLimits& limits) {
    namespace fs = std::filesystem;
    std::error_code error;
    const fs::file_type type = fs::status(path, error).type();
    if (type == fs::file_type::not_found) throw InputError("no such file");
    if (error) throw unreadable(error.value());
    if (type == fs::file_type::directory) throw InputError("is a folder; name a file in it");
    if (type != fs::file_type::regular) throw InputError("is a pipe or a device; save the model as a file first");

    size_ = fs::file_size(path, error);
    if (error) throw unreadable(error.value());
    limits.checkBytes(double(size_), "is");
    if (size_ == 0) return;
    const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) throw unreadable(errno);
    data_ = mmap(nullptr, size_, PROT_READ, MAP_PRIVATE, descriptor, 0);
    const int cause = errno;
    close(descriptor);
    if (data_ == MAP_FAILED) throw unreadable(cause);
}

MappedFile::~MappedFile() {
    if (data_) munmap(data_, size_);
}

}  // namespace brepair
