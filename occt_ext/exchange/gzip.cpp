#include "occt_ext/exchange/gzip.h"

#include <fmt/format.h>
#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <memory>

#include "core/geometry/errors.h"

namespace brepair {

std::string gunzip(std::string_view bytes, const ReadLimits& limits) {
    constexpr int withGzipHeader = 16;
    z_stream stream{};
    if (inflateInit2(&stream, MAX_WBITS + withGzipHeader) != Z_OK) throw std::bad_alloc();
    const std::unique_ptr<z_stream, int (*)(z_stream*)> release(&stream, inflateEnd);

    std::string unpacked;
    std::string piece(size_t(1) << 18, '\0');
    for (;;) {
        const size_t offered = std::min(bytes.size(), piece.size());
        stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
        stream.avail_in = uInt(offered);
        stream.next_out = reinterpret_cast<Bytef*>(piece.data());
        stream.avail_out = uInt(piece.size());
        const int state = inflate(&stream, Z_NO_FLUSH);
        if (state != Z_OK && state != Z_STREAM_END)
            throw InputError(fmt::format("is a damaged gzip archive ({}); export it again",
                                         stream.msg != nullptr ? stream.msg : "it is cut off"));
        bytes.remove_prefix(offered - stream.avail_in);
        unpacked.append(piece, 0, piece.size() - stream.avail_out);
        limits.checkBytes(double(unpacked.size()), "unpacks to at least");
        if (state != Z_STREAM_END) continue;
        if (!isGzip(bytes)) return unpacked;
        inflateReset(&stream);  // Archives that were joined end to end are one.
    }
}

}  // namespace brepair
