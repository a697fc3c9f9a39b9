#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "occt_ext/exchange/read_limits.h"

struct zip;

namespace brepair {

/// The entries of a ZIP archive, found by name in any letter case.
class ZipArchive {
public:
    /// `bytes` must outlive the archive.
    /// \throws InputError if it is no whole archive.
    ZipArchive(std::string_view bytes, const ReadLimits& limits);

    bool has(const std::string& name) const;
    std::vector<std::string> names() const;

    /// Hands the content of an entry to `take`, piece by piece. Its stated size counts towards the limit before
    /// anything is unpacked, and no more than that is.
    /// \throws InputError if it is missing or damaged, or passes the limit.
    void read(const std::string& name, const std::function<void(std::string_view)>& take);

private:
    std::unique_ptr<zip, void (*)(zip*)> archive_;
    ReadLimits limits_;
    double unpacked_ = 0;
};

struct ZipEntry {
    std::string name;
    std::string content;
};

/// The bytes of an archive, which depend on nothing but `entries`.
/// \throws OutputError
std::string zipOf(const std::vector<ZipEntry>& entries);

}  // namespace brepair
