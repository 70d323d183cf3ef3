/* A row of the table of settings, and the kinds of value that rows share. */
#ifndef SERVER_HTTP_SETTINGS_SETTING_H
#define SERVER_HTTP_SETTINGS_SETTING_H

#include <stddef.h>

#include "http/settings/settings.h"

typedef struct setting setting;

struct setting {
    const char *name; /* max-upload: --max-upload, HYBEM_MAX_UPLOAD, or that key in a config file */
    const char *placeholder;
    const char *fallback;
    const char *help;
    /* A refusal reads "needs ...": the caller puts the flag, variable or line before it. */
    bool (*set)(const setting *row, settings *out, const char *value, failure *why);
    size_t offset;
    double least, most;
};

/* Where the default is a word ("auto", "none"), that word gives 0 or NULL. */
#define SETTING(kind, member, low, high)                                                           \
    .set = setting_##kind, .offset = offsetof(settings, member), .least = (low), .most = (high)
/* The members are an int, two doubles and a const char *. */
#define COUNT(member, least, most) SETTING(count, member, least, most)
#define BYTES(member, least, most) SETTING(bytes, member, least, most)
#define SECONDS(member, least, most) SETTING(seconds, member, least, most)
#define TEXT(member) SETTING(text, member, 0, 0)

bool setting_count(const setting *row, settings *out, const char *value, failure *why);
bool setting_bytes(const setting *row, settings *out, const char *value, failure *why);
bool setting_seconds(const setting *row, settings *out, const char *value, failure *why);
bool setting_text(const setting *row, settings *out, const char *value, failure *why);

#endif
