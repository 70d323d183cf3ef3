#include "base/decode.h"

#include <ctype.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/pointer.h"
#include "hybem/gzip.h"

enum { DEEPEST_POINTER = 8, NAME_SIZE = 48 };

/* The index of the quote that closes the string opening at `start`, or `end`. */
static size_t string_end(const char *text, size_t start, size_t end)
{
    size_t at = start + 1;
    while (at < end && text[at] != '"')
        at += text[at] == '\\' ? 2 : 1;
    return at < end ? at : end;
}

/* The pointer to the value being read at `end`, in a text that is sound up to there. */
static void pointer_at(const char *text, size_t end, char pointer[POINTER_SIZE])
{
    struct {
        char name[NAME_SIZE];
        int index; /* in an array, or -1 */
    } open[DEEPEST_POINTER + 1] = {{"", -1}};
    int depth = 0;
    pointer[0] = '\0';
    for (size_t at = 0; at < end; at++) {
        if (text[at] == '{' || text[at] == '[') {
            if (++depth > DEEPEST_POINTER)
                return;
            open[depth].index = text[at] == '[' ? 0 : -1;
            snprintf(open[depth].name, NAME_SIZE, "%s", text[at] == '[' ? "0" : "");
        } else if ((text[at] == '}' || text[at] == ']') && depth > 0) {
            depth--;
        } else if (text[at] == ',' && open[depth].index >= 0) {
            snprintf(open[depth].name, NAME_SIZE, "%d", ++open[depth].index);
        } else if (text[at] == ',') {
            open[depth].name[0] = '\0';
        } else if (text[at] == '"') {
            const size_t start = at + 1;
            at = string_end(text, at, end);
            if (!open[depth].name[0])
                snprintf(open[depth].name, NAME_SIZE, "%.*s", (int)(at - start), text + start);
        }
    }
    for (int level = 1; level <= depth && open[level].name[0]; level++) {
        char parent[POINTER_SIZE];
        memcpy(parent, pointer, POINTER_SIZE);
        pointer_join(pointer, parent, open[level].name);
    }
}

/* Whether the word around `position` is NaN or Infinity, as Python and others write them. */
static bool is_non_finite_word(const char *text, size_t size, size_t position)
{
    while (position > 0 && isalpha((unsigned char)text[position - 1]))
        position--;
    return size - position >= 3 && (strncasecmp(text + position, "nan", 3) == 0 ||
                                    strncasecmp(text + position, "inf", 3) == 0);
}

static const char straight_quotes[] =
    "JSON needs straight double quotes (\"), not the typographic ones of a word processor.";

/* Among the marks of UTF-8 from U+2018 to U+201F, and the guillemets. */
static bool is_typographic_quote(const char *text, size_t left)
{
    const unsigned char *c = (const unsigned char *)text;
    return (left >= 3 && c[0] == 0xE2 && c[1] == 0x80 && c[2] >= 0x98 && c[2] <= 0x9F) ||
           (left >= 2 && c[0] == 0xC2 && (c[1] == 0xAB || c[1] == 0xBB));
}

/* Advice for a mark that JSON does not have, such as a comment or a single quote; else NULL. */
static const char *advice_on_mark(const char *text, size_t left)
{
    static const char comment[] =
        "JSON has no comments; remove it. A job's \"label\" takes a note.";
    static const char python[] = "Write true, false and null in lower case, as json.dumps does.";
    static const char space[] = "That is an invisible or no-break space; type a plain one.";
    static const char minus[] = "That is a typographic dash; type a plain minus (-).";
    static const char *const marks[][2] = {
        {"//", comment},
        {"/*", comment},
        {"#", comment},
        {"%", comment},
        {"'", "JSON needs double quotes (\"), not single ones; from Python, use json.dumps."},
        {"```", "Remove the Markdown fence (```) around the JSON."},
        {"True", python},
        {"False", python},
        {"None", python},
        {"\xC2\xA0", space},
        {"\xE2\x80\x8B", space},
        {"\xE2\x80\xAF", space},
        {"\xE2\x88\x92", minus},
        {"\xE2\x80\x93", minus},
        {"\x93", straight_quotes},
        {"\x94", straight_quotes}, /* in Windows-1252 */
    };
    for (size_t k = 0; k < sizeof marks / sizeof *marks; k++)
        if (*text == *marks[k][0] && left >= strlen(marks[k][0]) &&
            memcmp(text, marks[k][0], strlen(marks[k][0])) == 0)
            return marks[k][1];
    return is_typographic_quote(text, left) ? straight_quotes : NULL;
}

/* A typographic quote that was meant to close a string lets it run on into the JSON after it. */
static bool closes_typographically(const char *text, size_t start, size_t end)
{
    for (size_t at = start; at < end; at++)
        if (is_typographic_quote(text + at, end - at)) {
            size_t next = at + (text[at] == '\xC2' ? 2 : 3);
            while (next < end && text[next] == ' ')
                next++;
            if (next == end || strchr(",:]}\r\n", text[next]))
                return true;
        }
    return false;
}

/* Advice on a common mistake, judged by the text from the last string before `position`; or
 * NULL. */
static const char *advice_on_habit(const char *text, size_t size, size_t position)
{
    size_t last[2] = {0, 0};
    for (size_t at = 0; at < position; at++)
        if (text[at] == '"') {
            last[0] = at;
            last[1] = at = string_end(text, at, size);
        }
    if (closes_typographically(text, last[0], last[1]))
        return straight_quotes;
    char before = '\0';
    for (size_t at = last[1]; at <= position && at < size; at++) {
        const char *advice = advice_on_mark(text + at, size - at);
        if (advice)
            return advice;
        if (before == ',' && (text[at] == '}' || text[at] == ']'))
            return "Remove the comma after the last item.";
        if (!isspace((unsigned char)text[at]))
            before = text[at];
    }
    return NULL;
}

static const char *advice_for(const json_error_t *error, const char *text, size_t size,
                              size_t position)
{
    const bool non_finite = is_non_finite_word(text, size, position);
    const char *habit = non_finite || json_error_code(error) == json_error_numeric_overflow
                            ? NULL
                            : advice_on_habit(text, size, position);
    if (habit)
        return habit;
    switch (json_error_code(error)) {
    case json_error_numeric_overflow:
        return "The number is too large to be finite; use one below 1e308.";
    case json_error_duplicate_key:
        return "Give each field only once.";
    case json_error_invalid_utf8:
        return "Save the request as UTF-8.";
    case json_error_null_character:
    case json_error_null_byte_in_key:
        return "Text may not hold a NUL character.";
    case json_error_premature_end_of_input:
        return "The text ends too early; look for a missing bracket or quote.";
    default:
        return non_finite ? "JSON has no NaN or Infinity; give a finite number."
                          : "Look for a missing or extra comma, bracket or double quote.";
    }
}

/* Refuses JSON that is mostly empty objects, since each costs over 200 bytes of memory. In a real
 * request, all but a few objects hold a named member, and so take at least BYTES_AN_OBJECT of
 * text. */
static bool check_objects(const char *text, size_t size, failure *why)
{
    enum { BYTES_AN_OBJECT = 10, FEW = 50000 };
    size_t count = 0;
    for (size_t at = 0; at < size; at++) {
        count += text[at] == '{';
        if (text[at] == '"')
            at = string_end(text, at, size);
    }
    return count <= FEW + size / BYTES_AN_OBJECT ||
           failure_set(why, 422, "",
                       "The JSON holds %zu objects, most of them empty, and no request has so "
                       "many. Look at the loop that wrote it.",
                       count);
}

static json_t *decode_utf8(const char *text, size_t size, failure *why)
{
    if (size == 0) {
        failure_set(why, 400, "",
                    "The request is empty. Send JSON, such as {\"geometry\": {\"shape\": "
                    "\"sphere\"}, \"boundary\": {\"velocity\": [0, 0, 1]}}.");
        return NULL;
    }
    if (!check_objects(text, size, why))
        return NULL;
    json_error_t error;
    json_t *document = json_loadb(
        text, size, JSON_REJECT_DUPLICATES | JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL, &error);
    if (document)
        return document;
    const size_t position = (size_t)error.position < size ? (size_t)error.position : size;
    char pointer[POINTER_SIZE];
    pointer_at(text, position, pointer);
    failure_set(why, 400, pointer, "Broken JSON at line %d, column %d: %s. %s", error.line,
                error.column, error.text, advice_for(&error, text, size, position));
    return NULL;
}

static json_t *decode_wide(const char *encoding, const char *bytes, size_t size, failure *why)
{
    const size_t capacity = 2 * size + 1;
    char *text = malloc(capacity);
    if (!text) {
        failure_out_of_memory(why);
        return NULL;
    }
    char *in = (char *)bytes; /* iconv does not write to it */
    char *out = text;
    size_t room = capacity;
    iconv_t converter = iconv_open("UTF-8", encoding);
    const bool opened = (intptr_t)converter != -1;
    json_t *document = NULL;
    if (opened && iconv(converter, &in, &size, &out, &room) != (size_t)-1)
        document = decode_utf8(text, capacity - room, why);
    else
        failure_set(why, 400, "", "Broken JSON: it starts like %s but is not. Save it as UTF-8.",
                    encoding);
    if (opened)
        iconv_close(converter);
    free(text);
    return document;
}

json_t *decode_json(const char *bytes, size_t size, failure *why)
{
    static const struct {
        const char *start;
        size_t size, skip;
        const char *encoding; /* NULL for UTF-8 */
    } marks[] = {
        {"\xEF\xBB\xBF", 3, 3, NULL},       {"\xFF\xFE\0\0", 4, 4, "UTF-32LE"},
        {"\0\0\xFE\xFF", 4, 4, "UTF-32BE"}, {"\xFF\xFE", 2, 2, "UTF-16LE"},
        {"\xFE\xFF", 2, 2, "UTF-16BE"},     {"{\0", 2, 0, "UTF-16LE"},
        {"\0{", 2, 0, "UTF-16BE"},
    };
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++) {
        if (size < marks[i].size || memcmp(bytes, marks[i].start, marks[i].size) != 0)
            continue;
        bytes += marks[i].skip;
        size -= marks[i].skip;
        if (marks[i].encoding)
            return decode_wide(marks[i].encoding, bytes, size, why);
        break;
    }
    return decode_utf8(bytes, size, why);
}

json_t *decode_gzipped_json(const char *bytes, size_t size, size_t limit, failure *why)
{
    const void *plain = bytes;
    void *inflated = NULL;
    hybem_error err = {0};
    json_t *document = NULL;
    if (hybem_gzip_exceeds(bytes, size, limit))
        failure_set(why, 413, "", "Unpacked, the request is larger than the %.4g MiB allowed.",
                    (double)limit / (1 << 20));
    else if (hybem_gunzip(&plain, &size, &inflated, &err) != HYBEM_OK)
        failure_set(why, 400, "", "Broken gzip: %s. With curl, use --data-binary.", err.message);
    else
        document = decode_json(plain, size, why);
    free(inflated);
    return document;
}
