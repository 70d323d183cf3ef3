/* Lower-case hexadecimal SHA-256: a mesh's id, and a request's key. */
#ifndef SERVER_BASE_HASH_H
#define SERVER_BASE_HASH_H

#include <stddef.h>

enum { HASH_TEXT_SIZE = 65 };

void hash_bytes(const void *bytes, size_t size, char text[HASH_TEXT_SIZE]);

#endif
