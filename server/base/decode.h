/* Bytes to JSON, with jansson's errors in words that say what to do. */
#ifndef SERVER_BASE_DECODE_H
#define SERVER_BASE_DECODE_H

#include <jansson.h>
#include <stddef.h>

#include "base/failure.h"

/* Whatever the byte-order mark. Broken JSON gives NULL and status 400. */
json_t *decode_json(const char *bytes, size_t size, failure *why);
/* The same for bytes that may be gzipped. More than `limit` of them, unpacked, gives status 413. */
json_t *decode_gzipped_json(const char *bytes, size_t size, size_t limit, failure *why);

#endif
