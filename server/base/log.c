#include "base/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <time.h>

enum { LONGEST_TEXT = 1000, STAMP_SIZE = 32, ESCAPE_SIZE = 4 };

void log_line(const char *format, ...)
{
    char text[LONGEST_TEXT];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);

    char line[STAMP_SIZE + ESCAPE_SIZE * LONGEST_TEXT];
    const time_t now = time(NULL);
    struct tm parts;
    size_t length = strftime(line, STAMP_SIZE, "%Y-%m-%dT%H:%M:%SZ ", gmtime_r(&now, &parts));
    for (const unsigned char *at = (const unsigned char *)text; *at; at++)
        if (*at < ' ' || *at > '~' || *at == '\\')
            length += snprintf(line + length, ESCAPE_SIZE + 1, "\\x%02x", *at);
        else
            line[length++] = (char)*at;
    line[length++] = '\n';
    fwrite(line, 1, length, stderr);
}
