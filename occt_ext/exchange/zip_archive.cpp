#include "occt_ext/exchange/zip_archive.h"

#include <fmt/format.h>
#include <zip.h>

#include <ctime>

#include "core/geometry/errors.h"
#include "occt_ext/exchange/model.h"

namespace brepair {
namespace {

using Buffer = std::unique_ptr<zip_source_t, void (*)(zip_source_t*)>;

/// libzip's way of reporting, released at the end of its scope.
struct Failure : zip_error_t {
    Failure() : zip_error_t() { zip_error_init(this); }
    ~Failure() { zip_error_fini(this); }
    Failure(const Failure&) = delete;
    Failure& operator=(const Failure&) = delete;
};

Buffer bufferOf(std::string_view bytes) {
    Buffer buffer(zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr), zip_source_free);
    if (!buffer) throw std::bad_alloc();
    return buffer;
}

/// Null on failure. The archive keeps a reference of its own to the buffer.
zip_t* archiveIn(const Buffer& buffer, int flags, Failure& failure) {
    zip_t* archive = zip_open_from_source(buffer.get(), flags, &failure);
    if (archive) zip_source_keep(buffer.get());
    return archive;
}

}  // namespace

ZipArchive::ZipArchive(std::string_view bytes, const ReadLimits& limits)
    : archive_(nullptr, zip_discard), limits_(limits) {
    Failure failure;
    archive_.reset(archiveIn(bufferOf(bytes), ZIP_RDONLY, failure));
    if (archive_) return;
    if (zip_error_code_zip(&failure) == ZIP_ER_NOZIP)
        throw InputError("ends before the directory of its ZIP archive; export it again");
    throw InputError(fmt::format("is a damaged ZIP archive ({}); export it again", zip_error_strerror(&failure)));
}

bool ZipArchive::has(const std::string& name) const {
    return zip_name_locate(archive_.get(), name.c_str(), ZIP_FL_NOCASE) >= 0;
}

std::vector<std::string> ZipArchive::names() const {
    std::vector<std::string> all;
    for (zip_int64_t entry = 0; entry < zip_get_num_entries(archive_.get(), 0); ++entry)
        if (const char* name = zip_get_name(archive_.get(), entry, 0)) all.emplace_back(name);
    return all;
}

void ZipArchive::read(const std::string& name, const std::function<void(std::string_view)>& take) {
    zip_stat_t stated;
    if (zip_stat(archive_.get(), name.c_str(), ZIP_FL_NOCASE, &stated) != 0)
        throw InputError(fmt::format("lacks its part {}; export it again", name));
    limits_.checkBytes(unpacked_ += double(stated.size), "unpacks to");
    auto damaged = [&](std::string_view cause) {
        return InputError(fmt::format("its part {} cannot be unpacked ({}); export it again", name, cause));
    };
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> entry(zip_fopen_index(archive_.get(), stated.index, 0),
                                                                  zip_fclose);
    if (!entry) throw damaged(zip_strerror(archive_.get()));
    constexpr zip_uint64_t pieceSize = 1 << 20;
    std::string piece(std::min(stated.size, pieceSize) + 1, '\0');
    for (zip_uint64_t done = 0;;) {
        const zip_int64_t size = zip_fread(entry.get(), piece.data(), piece.size());
        if (size < 0) throw damaged(zip_file_strerror(entry.get()));
        if (size == 0) return;
        done += size;
        if (done > stated.size) throw damaged("it is longer than the archive says");
        take({piece.data(), size_t(size)});
    }
}

std::string zipOf(const std::vector<ZipEntry>& entries) {
    const Buffer buffer = bufferOf({});
    Failure failure;
    std::unique_ptr<zip, void (*)(zip*)> archive(archiveIn(buffer, ZIP_TRUNCATE, failure), zip_discard);
    auto require = [&](bool succeeded) {
        if (!succeeded)
            throw OutputError(fmt::format("the archive cannot be made ({})",
                                          archive ? zip_strerror(archive.get()) : zip_error_strerror(&failure)));
    };
    require(archive != nullptr);
    // ZIP keeps local time, so a fixed local date gives the same bytes everywhere.
    std::tm date{.tm_hour = 12, .tm_mday = 1, .tm_year = 80, .tm_isdst = -1};
    constexpr int level = 4;  // Numbers as text shrink little more at higher ones, which take many times as long.
    for (const auto& [name, content] : entries) {
        Buffer source = bufferOf(content);
        const zip_int64_t index = zip_file_add(archive.get(), name.c_str(), source.get(), ZIP_FL_ENC_UTF_8);
        require(index >= 0);
        zip_source_keep(source.get());
        require(zip_file_set_mtime(archive.get(), index, std::mktime(&date), 0) == 0 &&
                zip_set_file_compression(archive.get(), index, ZIP_CM_DEFLATE, level) == 0);
    }
    require(zip_close(archive.get()) == 0);
    std::ignore = archive.release();

    zip_stat_t made;
    require(zip_source_stat(buffer.get(), &made) == 0 && zip_source_open(buffer.get()) == 0);
    std::string bytes(made.size, '\0');
    require(zip_source_read(buffer.get(), bytes.data(), bytes.size()) == zip_int64_t(bytes.size()));
    return bytes;
}

}  // namespace brepair
