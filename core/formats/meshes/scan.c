#include "formats/meshes/scan.h"

#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/fail.h"

enum { ALIASES = 4 };

static const struct {
    size_t size;
    const char *names[ALIASES];
} TYPES[] = {[HYBEM_INT8] = {1, {"int8", "char", "signed_char"}},
             [HYBEM_UINT8] = {1, {"uint8", "uchar", "unsigned_char"}},
             [HYBEM_INT16] = {2, {"int16", "short"}},
             [HYBEM_UINT16] = {2, {"uint16", "ushort", "unsigned_short"}},
             [HYBEM_INT32] = {4, {"int32", "int", "vtkidtype"}},
             [HYBEM_UINT32] = {4, {"uint32", "uint", "unsigned_int"}},
             [HYBEM_INT64] = {8, {"int64", "long"}},
             [HYBEM_UINT64] = {8, {"uint64", "unsigned_long"}},
             [HYBEM_FLOAT32] = {4, {"float32", "float"}},
             [HYBEM_FLOAT64] = {8, {"float64", "double"}}};

void hybem_scan_fail(hybem_scan *scan, const char *format, ...)
{
    if (scan->status)
        return;
    char message[sizeof scan->err->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    const bool offset = scan->binary && !scan->line;
    const ptrdiff_t place = offset       ? scan->text.at - scan->text.start
                            : scan->line ? scan->line
                                         : scan->text.line;
    scan->status = HYBEM_FAIL(scan->err, HYBEM_ERR_FORMAT, "%s %td: %s", offset ? "offset" : "line",
                              place, message);
}

bool hybem_scan_try(hybem_scan *scan, hybem_status status)
{
    if (!scan->status)
        scan->status = status;
    return !scan->status;
}

bool hybem_scan_allocated(hybem_scan *scan, bool success)
{
    if (!success && !scan->status)
        scan->status = HYBEM_NO_MEMORY(scan->err);
    return !scan->status;
}

void hybem_scan_begin_binary(hybem_scan *scan, bool big_endian)
{
    hybem_text_undecode(&scan->text);
    scan->binary = true;
    scan->big_endian = big_endian;
}

void hybem_scan_begin_values(hybem_scan *scan)
{
    if (!scan->binary)
        return;
    hybem_text_skip_line(&scan->text);
    scan->text.at += *scan->text.at == '\n';
}

bool hybem_scan_more(hybem_scan *scan)
{
    const hybem_text *text = &scan->text;
    return !scan->status && hybem_text_next(&scan->text) &&
           !(scan->binary && (size_t)(text->end - text->at) <= text->padding);
}

bool hybem_is_padding(const char *from, const char *end)
{
    static const char fillers[] = " \t\r\n\x1A"; /* and the zero that ends this */
    while (from < end && memchr(fillers, *from, sizeof fillers))
        from++;
    return from == end;
}

bool hybem_scan_more_in_line(hybem_scan *scan)
{
    return !scan->status && !hybem_text_line_done(&scan->text);
}

bool hybem_scan_takes(hybem_scan *scan, const char *word)
{
    return !scan->status && hybem_text_takes(&scan->text, word);
}

void hybem_scan_unexpected(hybem_scan *scan, const char *wanted)
{
    char word[HYBEM_WORD_SIZE];
    hybem_text_word(&scan->text, word);
    if (*word)
        hybem_scan_fail(scan,
                        "\"%.40s\" stands where %s should be; correct it or the count before it, "
                        "or export the file again",
                        word, wanted);
    else
        hybem_scan_fail(scan, "the file ends where %s should be; " HYBEM_CUT_SHORT, wanted);
}

void hybem_scan_expect(hybem_scan *scan, const char *word)
{
    if (!hybem_scan_takes(scan, word))
        hybem_scan_unexpected(scan, word);
}

void hybem_scan_end_line(hybem_scan *scan)
{
    if (!scan->binary && hybem_scan_more_in_line(scan))
        hybem_scan_unexpected(scan, "the end of the line");
}

hybem_stored hybem_scan_type_named(hybem_scan *scan, const char *name)
{
    const char *plain = strncasecmp(name, "vtktype", 7) == 0 ? name + 7 : name;
    for (hybem_stored type = HYBEM_INT8; type <= HYBEM_FLOAT64; type++)
        for (int k = 0; k < ALIASES && TYPES[type].names[k]; k++)
            if (strcasecmp(plain, TYPES[type].names[k]) == 0)
                return type;
    hybem_scan_fail(scan, "\"%.40s\" is not a type of number; use one such as int32 or float64",
                    name);
    return HYBEM_INT8;
}

hybem_stored hybem_scan_type(hybem_scan *scan)
{
    char word[HYBEM_WORD_SIZE];
    hybem_text_word(&scan->text, word);
    if (scan->text.at == scan->text.end)
        hybem_scan_fail(scan, "the file ends at a type of number; " HYBEM_CUT_SHORT);
    return hybem_scan_type_named(scan, word);
}

size_t hybem_stored_size(hybem_stored type)
{
    return TYPES[type].size;
}

static double value_of(uint64_t bits, hybem_stored type)
{
    const union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)bits};
    const union {
        uint64_t bits;
        double value;
    } wide = {bits};
    switch (type) {
    case HYBEM_INT8:
        return (int8_t)bits;
    case HYBEM_INT16:
        return (int16_t)bits;
    case HYBEM_INT32:
        return (int32_t)bits;
    case HYBEM_INT64:
        return (double)(int64_t)bits;
    case HYBEM_FLOAT32:
        return narrow.value;
    case HYBEM_FLOAT64:
        return wide.value;
    default:
        return (double)bits;
    }
}

static double take_binary(hybem_scan *scan, hybem_stored type, const char *what)
{
    const size_t size = TYPES[type].size;
    if ((size_t)(scan->text.end - scan->text.at) < size) {
        hybem_scan_fail(scan, "the data end where %s should be; " HYBEM_CUT_SHORT, what);
        return 0;
    }
    uint64_t bits = 0;
    for (size_t k = 0; k < size; k++)
        bits = bits << 8 | (unsigned char)scan->text.at[scan->big_endian ? k : size - 1 - k];
    scan->text.at += size;
    return value_of(bits, type);
}

double hybem_scan_number(hybem_scan *scan, hybem_stored type, const char *what)
{
    double value = 0;
    if (scan->status)
        return 0;
    if (scan->binary && type != HYBEM_WORD)
        value = take_binary(scan, type, what);
    else
        scan->status = hybem_text_number(&scan->text, what, &value, scan->err);
    if (!isfinite(value))
        hybem_scan_fail(scan, "%s is %g; give a finite number", what, value);
    return scan->status ? 0 : value;
}

int hybem_scan_integer(hybem_scan *scan, hybem_stored type, const char *what, int least, int most)
{
    const double value = hybem_scan_number(scan, type, what);
    if (value < least || value > most || value != floor(value))
        hybem_scan_fail(scan, "%s is %.15g; give a whole number from %d to %d", what, value, least,
                        most);
    return scan->status ? least : (int)value;
}

int hybem_scan_count(hybem_scan *scan, hybem_stored type, const char *what)
{
    const int count = hybem_scan_integer(scan, type, what, 0, INT_MAX - 1);
    if (count > scan->text.end - scan->text.at)
        hybem_scan_fail(
            scan, "%s is %d, more than the file has room for; correct it, or else " HYBEM_CUT_SHORT,
            what, count);
    return scan->status ? 0 : count;
}

double hybem_scan_real_in(hybem_scan *scan, const char *field, const char *what)
{
    hybem_text text = scan->text;
    text.at = field;
    text.end = strchr(field, '\0');
    double value = 0;
    if (hybem_text_number(&text, what, &value, NULL) != HYBEM_OK || *text.at)
        hybem_scan_fail(scan, "%s is \"%.40s\"; give one finite number", what, field);
    scan->text.digits = text.digits;
    return scan->status ? 0 : value;
}

int hybem_scan_number_in(hybem_scan *scan, const char *field, const char *what)
{
    const double value = hybem_scan_real_in(scan, field, what);
    if (value < 0 || value > INT_MAX || value != floor(value))
        hybem_scan_fail(scan, "%s is %.15g; give a whole number from 0 to %d", what, value,
                        INT_MAX);
    return scan->status ? 0 : (int)value;
}

void hybem_scan_skip(hybem_scan *scan, hybem_stored type, int count)
{
    char word[HYBEM_WORD_SIZE];
    for (int k = 0; k < count && !scan->status; k++)
        if (scan->binary && type != HYBEM_WORD)
            take_binary(scan, type, "a value");
        else if (hybem_text_next(&scan->text))
            hybem_text_word(&scan->text, word);
        else
            hybem_scan_unexpected(scan, "a value");
}
