#include "formats/text.h"

#include <stdint.h>
#include <string.h>
#include <strings.h>

#include "base/fail.h"
#include "base/memory.h"

enum { FOREIGN = 0xFF, NO_BREAK_SPACE = 0xA0, BYTE_ORDER_MARK = 0xFEFF };

/* The place of the high byte in each pair, or -1 if this is not UTF-16. Without a mark, ASCII in
 * UTF-16 shows by a zero in every other byte. */
static int high_byte(const unsigned char *bytes, size_t size)
{
    if (size < 4)
        return -1;
    for (int high = 0; high < 2; high++)
        if ((bytes[high] == 0xFE && bytes[1 - high] == 0xFF) ||
            (!bytes[high] && !bytes[2 + high] && bytes[1 - high] && bytes[3 - high]))
            return high;
    return -1;
}

/* The length of the well-formed UTF-8 character here, or 0 if it is ASCII or something else. */
static size_t utf8_length(const unsigned char *c, size_t left)
{
    const size_t length = *c < 0xC2 || *c > 0xF4 ? 0 : *c < 0xE0 ? 2 : *c < 0xF0 ? 3 : 4;
    if (!length || length > left ||
        c[1] < (*c == 0xE0   ? 0xA0
                : *c == 0xF0 ? 0x90
                             : 0x80) ||
        c[1] > (*c == 0xED   ? 0x9F
                : *c == 0xF4 ? 0x8F
                             : 0xBF))
        return 0;
    for (size_t k = 2; k < length; k++)
        if ((c[k] & 0xC0) != 0x80)
            return 0;
    return length;
}

/* For codes from 0x80 to 0xFFFF. Halves of surrogate pairs become '?'. */
static char *put_utf8(char *out, unsigned code)
{
    if (code >= 0xD800 && code < 0xE000) {
        *out++ = '?';
        return out;
    }
    if (code >= 0x800)
        *out++ = (char)(0xE0 | code >> 12);
    *out++ = (char)(code >= 0x800 ? 0x80 | (code >> 6 & 0x3F) : 0xC0 | code >> 6);
    *out++ = (char)(0x80 | (code & 0x3F));
    return out;
}

/* A byte-order mark or a no-break space becomes a blank. */
static char *put_byte(char *out, unsigned now, unsigned before)
{
    if (now == NO_BREAK_SPACE || now == BYTE_ORDER_MARK)
        now = ' ';
    if (now != '\n' || before != '\r')
        *out++ = (char)(now == '\r' ? '\n' : now == 0 ? FOREIGN : now);
    return out;
}

static char *decode_wide(char *out, const unsigned char *bytes, size_t size, int high)
{
    unsigned before = 0;
    for (size_t at = 0; at + 1 < size; at += 2) {
        const unsigned now = (unsigned)bytes[at + high] << 8 | bytes[at + 1 - high];
        const bool narrow = now < 0x80 || now == NO_BREAK_SPACE || now == BYTE_ORDER_MARK;
        out = narrow ? put_byte(out, now, before) : put_utf8(out, now);
        before = now;
    }
    return out;
}

/* Whether eight bytes are ASCII, and none of them is zero or a carriage return. */
static bool are_plain(const unsigned char *bytes)
{
    const uint64_t ones = 0x0101010101010101U;
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return !((word | (word - ones) | ((word ^ '\r' * ones) - ones)) & 0x80 * ones);
}

static char *decode_narrow(char *out, const unsigned char *bytes, size_t size)
{
    for (size_t at = 0; at < size;) {
        const unsigned char *next = bytes + at;
        if (size - at >= 8 && are_plain(next) && (!at || next[-1] != '\r')) {
            out = mempcpy(out, next, 8);
            at += 8;
            continue;
        }
        const size_t length = *next < 0x80 ? 0 : utf8_length(next, size - at);
        if (!length)
            out = put_byte(out, *next, at ? next[-1] : 0);
        else if (!memcmp(next, length == 2 ? "\xC2\xA0" : "\xEF\xBB\xBF", length))
            *out++ = ' ';
        else
            out = mempcpy(out, next, length);
        at += length ? length : 1;
    }
    return out;
}

bool hybem_is_binary_stl(const void *bytes, size_t size)
{
    enum { HEADER = 84, RECORD = 50 };
    uint64_t count = 0;
    for (int k = 1; k <= 4 && size >= HEADER; k++)
        count = count << 8 | ((const unsigned char *)bytes)[HEADER - k];
    return size == HEADER + RECORD * count;
}

hybem_status hybem_text_init(hybem_text *text, const void *bytes, size_t size, hybem_error *err)
{
    const int high = high_byte(bytes, size);
    *text = (hybem_text){.numbers = newlocale(LC_NUMERIC_MASK, "C", (locale_t)0),
                         .bytes = bytes,
                         .size = size,
                         .wide = high >= 0};
    if (!text->numbers || !HYBEM_NEW(text->start, size + (text->wide ? size / 2 : 0) + 1))
        return HYBEM_NO_MEMORY(err);
    while (text->padding < size && !text->bytes[size - 1 - text->padding])
        text->padding++;
    if (text->wide) /* half of the last character may be zero */
        text->padding -= text->padding && (size - text->padding) % 2;
    enum { STL_HEAD = 4096 };
    size -= text->padding;
    if (size > STL_HEAD && hybem_is_binary_stl(bytes, text->size))
        size = STL_HEAD;
    text->end = text->wide ? decode_wide(text->start, bytes, size, high)
                           : decode_narrow(text->start, bytes, size);
    hybem_text_rewind(text, '\0');
    return HYBEM_OK;
}

void hybem_text_undecode(hybem_text *text)
{
    text->end = mempcpy(text->start, text->bytes, text->size);
    *text->end = '\0';
    text->at = strchrnul(text->start, '\n');
    for (int line = 1; line < text->line && *text->at; line++)
        text->at = strchrnul(text->at + 1, '\n');
}

void hybem_text_free(hybem_text *text)
{
    free(text->start);
    if (text->numbers)
        freelocale(text->numbers);
    *text = (hybem_text){0};
}

void hybem_text_rewind(hybem_text *text, char comment)
{
    text->at = text->start;
    text->line = 1;
    text->comment = comment;
}

/* Includes the end-of-file mark of DOS. */
static bool is_blank(char c)
{
    return c == ' ' || c == '\t' || c == '\r' || c == '\v' || c == '\f' || c == '\x1A';
}

void hybem_text_skip_line(hybem_text *text)
{
    text->at = strchrnul(text->at, '\n');
}

bool hybem_text_line_done(hybem_text *text)
{
    while (is_blank(*text->at))
        text->at++;
    if (*text->at == text->comment)
        hybem_text_skip_line(text);
    return *text->at == '\n' || *text->at == '\0';
}

bool hybem_text_next(hybem_text *text)
{
    while (hybem_text_line_done(text) && *text->at) {
        text->at++;
        text->line++;
    }
    return *text->at || text->at < text->end;
}

bool hybem_text_sees(hybem_text *text, const char *word)
{
    return hybem_text_next(text) && strncasecmp(text->at, word, strlen(word)) == 0;
}

bool hybem_text_sees_number(hybem_text *text)
{
    return hybem_text_next(text) && strchr("0123456789+-.", *text->at);
}

bool hybem_text_ends_word(const hybem_text *text, char c)
{
    return !c || c == '\n' || is_blank(c) || c == text->comment;
}

bool hybem_text_takes(hybem_text *text, const char *word)
{
    const size_t length = strlen(word);
    if (!hybem_text_sees(text, word) || !hybem_text_ends_word(text, text->at[length]))
        return false;
    text->at += length;
    return true;
}

void hybem_text_word(hybem_text *text, char word[HYBEM_WORD_SIZE])
{
    int length = 0;
    if (hybem_text_next(text))
        for (; text->at < text->end && (!*text->at || !hybem_text_ends_word(text, *text->at));
             text->at++)
            if (length < HYBEM_WORD_SIZE - 1)
                word[length++] = (char)(*text->at > ' ' && *text->at <= '~' ? *text->at : '?');
    if (length == HYBEM_WORD_SIZE - 1)
        word[length - 1] = '?';
    word[length] = '\0';
}

void hybem_text_copy_name(const char *from, const char *end, char name[HYBEM_WORD_SIZE])
{
    while (end > from && is_blank(end[-1]))
        end--;
    const bool quoted = end - from >= 2 && *from == '"' && end[-1] == '"';
    char *out = name;
    for (from += quoted, end -= quoted; from < end && out < name + HYBEM_WORD_SIZE - 4;) {
        const unsigned char c = (unsigned char)*from;
        const size_t length = utf8_length((const unsigned char *)from, (size_t)(end - from));
        if (length)
            out = mempcpy(out, from, length);
        else if (c >= 0x80)
            out = put_utf8(out, c);
        else
            *out++ = (char)(c < ' ' ? ' ' : c);
        from += length ? length : 1;
    }
    *out = '\0';
}

void hybem_text_name(hybem_text *text, char name[HYBEM_WORD_SIZE])
{
    hybem_text_line_done(text);
    const char *from = text->at;
    hybem_text_skip_line(text);
    hybem_text_copy_name(from, text->at, name);
}

void hybem_text_name_word(hybem_text *text, char name[HYBEM_WORD_SIZE])
{
    hybem_text_line_done(text);
    const char *from = text->at;
    while (*text->at && *text->at != '\n' && !is_blank(*text->at))
        text->at++;
    hybem_text_copy_name(from, text->at, name);
}
