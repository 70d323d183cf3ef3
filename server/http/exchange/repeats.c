#include "http/exchange/repeats.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PLACES = 256, LARGEST_BODY = 4096, LABEL_SIZE = 256, HEXADECIMAL = 16 };

typedef struct {
    char body_hash[HASH_TEXT_SIZE], job[JOB_ID_SIZE], label[LABEL_SIZE];
} repeat;

struct repeats {
    repeat places[PLACES]; /* by the hash's first two digits */
};

static size_t place_of(const char *hash)
{
    return strtoul((const char[]){hash[0], hash[1], '\0'}, NULL, HEXADECIMAL);
}

repeats *repeats_create(void)
{
    return calloc(1, sizeof(repeats));
}

bool repeats_recall(const repeats *known, exchange *ex)
{
    char bytes[LARGEST_BODY];
    if (!ex->body || ex->size > sizeof bytes || fflush(ex->body) != 0 ||
        pread(fileno(ex->body), bytes, ex->size, 0) != (ssize_t)ex->size)
        return false;
    hash_bytes(bytes, ex->size, ex->body_hash);
    const repeat *earlier = &known->places[place_of(ex->body_hash)];
    if (strcmp(earlier->body_hash, ex->body_hash) != 0)
        return false;
    memcpy(ex->answer.job, earlier->job, sizeof earlier->job);
    clerk_text_set(&ex->answer.label, earlier->label);
    return true;
}

void repeats_remember(repeats *known, const exchange *ex)
{
    const clerk_text *label = &ex->answer.label;
    if (!ex->body_hash[0] || !label->given || strlen(label->text) >= LABEL_SIZE)
        return;
    repeat *place = &known->places[place_of(ex->body_hash)];
    memcpy(place->body_hash, ex->body_hash, sizeof place->body_hash);
    memcpy(place->job, ex->answer.job, sizeof place->job);
    memcpy(place->label, label->text, sizeof place->label);
}
