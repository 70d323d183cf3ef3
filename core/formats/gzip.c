#include "hybem/gzip.h"

#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

#include "base/fail.h"
#include "base/memory.h"

enum { GZIP_ONLY = 16, PIECE = 1 << 16 };

static bool is_gzip(const unsigned char *bytes, size_t size)
{
    return size >= 2 && bytes[0] == 0x1F && bytes[1] == 0x8B;
}

/* Unpacks one member after another. With a NULL `out` it only measures them, up to `limit`. */
static hybem_status unpack(const unsigned char *bytes, size_t size, size_t limit,
                           unsigned char *out, size_t *length, hybem_error *err)
{
    z_stream stream = {.next_in = bytes, .avail_in = (uInt)size};
    if (inflateInit2(&stream, GZIP_ONLY + MAX_WBITS) != Z_OK)
        return HYBEM_NO_MEMORY(err);
    unsigned char piece[PIECE];
    int result = Z_OK;
    for (*length = 0; result == Z_OK && *length <= limit;) {
        stream.next_out = piece;
        stream.avail_out = PIECE;
        result = inflate(&stream, Z_NO_FLUSH);
        if (out)
            memcpy(out + *length, piece, PIECE - stream.avail_out);
        *length += PIECE - stream.avail_out;
        if (result == Z_STREAM_END && is_gzip(stream.next_in, stream.avail_in))
            result = inflateReset(&stream);
    }
    inflateEnd(&stream);
    if (*length > HYBEM_MAX_INFLATED || size > HYBEM_MAX_INFLATED)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "the gzip file holds more than %d MiB; use a binary format or a coarser "
                          "mesh",
                          HYBEM_MAX_INFLATED >> 20);
    if (result != Z_STREAM_END)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "offset %td: the gzip file is %s; compress or upload it again",
                          stream.next_in - bytes, result == Z_BUF_ERROR ? "cut short" : "damaged");
    return HYBEM_OK;
}

hybem_status hybem_gunzip(const void **bytes, size_t *size, void **owned, hybem_error *err)
{
    *owned = NULL;
    if (!is_gzip(*bytes, *size))
        return HYBEM_OK;
    size_t length = 0;
    HYBEM_TRY(unpack(*bytes, *size, HYBEM_MAX_INFLATED, NULL, &length, err));
    unsigned char *content = NULL;
    if (!HYBEM_NEW(content, length))
        return HYBEM_NO_MEMORY(err);
    const hybem_status status = unpack(*bytes, *size, length, content, &length, err);
    if (status != HYBEM_OK) {
        free(content);
        return status;
    }
    *bytes = *owned = content;
    *size = length;
    return HYBEM_OK;
}

bool hybem_gzip_exceeds(const void *bytes, size_t size, size_t limit)
{
    size_t length = 0;
    if (is_gzip(bytes, size))
        unpack(bytes, size, limit, NULL, &length, NULL); /* damage shows when it is unpacked */
    return length > limit;
}
