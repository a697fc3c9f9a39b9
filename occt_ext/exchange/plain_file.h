#pragma once

#include "occt_ext/exchange/formats.h"

namespace brepair {

/// A file for a library that reads only from a path, and takes neither a byte-order mark nor UTF-16: the source's own
/// if it has neither, and else a plain copy in memory, which lasts as long as this object.
class PlainFile {
public:
    /// \throws InputError if the copy cannot be made.
    explicit PlainFile(const Source& source);
    ~PlainFile();
    PlainFile(const PlainFile&) = delete;
    PlainFile& operator=(const PlainFile&) = delete;

    const std::filesystem::path& path() const { return path_; }

private:
    std::filesystem::path path_;
    int copy_ = -1;
};

}  // namespace brepair
