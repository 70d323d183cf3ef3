#include "base/log.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

enum { LONGEST_TEXT = 1000, STAMP_SIZE = 32, ESCAPE_SIZE = 4 };

/* How much of the text the format gives up to `end`. */
static int length_until(const char *format, const char *end, va_list values)
{
    char start[LONGEST_TEXT];
    snprintf(start, sizeof start, "%.*s", (int)(end - format), format);
    va_list copy;
    va_copy(copy, values);
    const int length = vsnprintf(NULL, 0, start, copy);
    va_end(copy);
    return length;
}

/* A field's value runs from its "=" to the format's next blank. */
static void mark_values(const char *format, va_list values, bool in_value[LONGEST_TEXT])
{
    for (const char *at = strchr(format, '='); at; at = strchr(at, '=')) {
        const int first = length_until(format, at, values);
        at = strchrnul(at, ' ');
        const int end = length_until(format, at, values);
        for (int k = first; k >= 0 && k < end && k < LONGEST_TEXT; k++)
            in_value[k] = true;
    }
}

void log_line(const char *format, ...)
{
    char text[LONGEST_TEXT];
    bool in_value[LONGEST_TEXT] = {false};
    va_list values;
    va_start(values, format);
    mark_values(format, values, in_value);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);

    char line[STAMP_SIZE + ESCAPE_SIZE * LONGEST_TEXT];
    const time_t now = time(NULL);
    struct tm parts;
    size_t length = strftime(line, STAMP_SIZE, "%Y-%m-%dT%H:%M:%SZ ", gmtime_r(&now, &parts));
    for (size_t k = 0; text[k]; k++) {
        const unsigned char c = (unsigned char)text[k];
        if (c < ' ' || c > '~' || c == '\\' || (c == ' ' && in_value[k]))
            length += snprintf(line + length, ESCAPE_SIZE + 1, "\\x%02x", c);
        else
            line[length++] = (char)c;
    }
    line[length++] = '\n';
    fwrite(line, 1, length, stderr);
}
