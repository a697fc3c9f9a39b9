#pragma once

#include <filesystem>
#include <string_view>

#include "occt_ext/exchange/read_limits.h"

namespace brepair {

/// The bytes of a file, for as long as this object lives.
class MappedFile {
public:
    /// \throws InputError, without the file's name, if `path` is not a regular file that can be read, or is too large.
    explicit MappedFile(const std::filesystem::path& path, const ReadLimits& limits = ReadLimits::widest());
    ~MappedFile();
    MappedFile(const MappedFile&) = delete;
    MappedFile& operator=(const MappedFile&) = delete;

    std::string_view bytes() const { return {static_cast<const char*>(data_), size_}; }

private:
    void* data_ = nullptr;
    size_t size_ = 0;
};

}  // namespace brepair
