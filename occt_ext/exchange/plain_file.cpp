#include "occt_ext/exchange/plain_file.h"

#include <fmt/format.h>
#include <sys/mman.h>
#include <unistd.h>

#include <fstream>

#include "core/geometry/errors.h"
#include "occt_ext/exchange/text.h"

namespace brepair {

PlainFile::PlainFile(const Source& source) : path_(source.path) {
    const std::string_view text = withoutByteOrderMark(source.bytes);
    if (std::error_code gone; text.size() == std::filesystem::file_size(path_, gone)) return;
    copy_ = memfd_create("brepair", MFD_CLOEXEC);
    path_ = fmt::format("/proc/self/fd/{}", copy_);
    if (copy_ >= 0 && std::ofstream(path_, std::ios::binary) << text << std::flush) return;
    if (copy_ >= 0) close(copy_);
    throw InputError("cannot be copied to be read; save it as plain text without a byte-order mark");
}

PlainFile::~PlainFile() {
    if (copy_ >= 0) close(copy_);
}

}  // namespace brepair
