#include "base/hash.h"

#include <sodium.h>

void hash_bytes(const void *bytes, size_t size, char text[HASH_TEXT_SIZE])
{
    unsigned char hash[crypto_hash_sha256_BYTES];
    crypto_hash_sha256(hash, bytes, size);
    sodium_bin2hex(text, HASH_TEXT_SIZE, hash, sizeof hash);
}
