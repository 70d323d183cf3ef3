#include "formats/text.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/fail.h"
#include "base/memory.h"

enum { FOREIGN = 0xFF, NO_BREAK_SPACE = 0xA0, WORD_SIZE = 128 };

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

/* The next character, with a byte-order mark or a no-break space as a blank. */
static int decode(const unsigned char *bytes, size_t size, int high, size_t *at)
{
    const unsigned char *next = bytes + *at;
    const size_t left = size - *at;
    if (high >= 0 && left >= 2) {
        const int unit = next[high] << 8 | next[1 - high];
        *at += 2;
        return unit == 0xFEFF || unit == NO_BREAK_SPACE ? ' ' : unit < 0x80 ? unit : FOREIGN;
    }
    const bool mark = left >= 3 && memcmp(next, "\xEF\xBB\xBF", 3) == 0;
    const bool space = left >= 2 && next[0] == 0xC2 && next[1] == NO_BREAK_SPACE;
    *at += mark ? 3 : space ? 2 : 1;
    return mark || space || *next == NO_BREAK_SPACE ? ' ' : *next;
}

hybem_status hybem_text_init(hybem_text *text, const void *bytes, size_t size, hybem_error *err)
{
    *text = (hybem_text){.numbers = newlocale(LC_NUMERIC_MASK, "C", (locale_t)0)};
    if (!text->numbers || !HYBEM_NEW(text->start, size + 1))
        return HYBEM_NO_MEMORY(err);
    const int high = high_byte(bytes, size);
    text->end = text->start;
    int before = 0;
    for (size_t at = 0; at < size;) {
        const int now = decode(bytes, size, high, &at);
        if (now != '\n' || before != '\r')
            *text->end++ = (char)(now == '\r' ? '\n' : now == 0 ? FOREIGN : now);
        before = now;
    }
    hybem_text_rewind(text, '\0');
    return HYBEM_OK;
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
    return c == ' ' || c == '\t' || c == '\v' || c == '\f' || c == '\x1A';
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
    return *text->at != '\0';
}

bool hybem_text_sees(hybem_text *text, const char *word)
{
    return hybem_text_next(text) && strncasecmp(text->at, word, strlen(word)) == 0;
}

bool hybem_text_sees_number(hybem_text *text)
{
    return hybem_text_next(text) && strchr("0123456789+-.", *text->at);
}

/* Unprintable bytes become '?', so that the word can stand in a message. */
static void take_word(hybem_text *text, char word[WORD_SIZE])
{
    int length = 0;
    for (; *text->at && *text->at != '\n' && !is_blank(*text->at) && *text->at != text->comment;
         text->at++)
        if (length < WORD_SIZE - 1)
            word[length++] = (char)(*text->at > ' ' && *text->at <= '~' ? *text->at : '?');
    if (length == WORD_SIZE - 1)
        word[length - 1] = '?';
    word[length] = '\0';
}

hybem_status hybem_text_number(hybem_text *text, const char *what, double *value, hybem_error *err)
{
    if (!hybem_text_next(text))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: the file ends where %s should be; it is cut short, so export "
                          "or upload it again",
                          text->line, what);
    char word[WORD_SIZE], *end = NULL;
    take_word(text, word);
    *value = strtod_l(word, &end, text->numbers);
    if (end > word && tolower((unsigned char)*end) == 'd') { /* Fortran's exponent */
        *end = 'e';
        *value = strtod_l(word, &end, text->numbers);
    }
    if (end == word || *end || !isfinite(*value))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: %s is \"%.40s\"; give a finite number, with a point for "
                          "decimals and blanks between numbers",
                          text->line, what, word);
    return HYBEM_OK;
}

hybem_status hybem_text_integer(hybem_text *text, const char *what, int least, int most, int *value,
                                hybem_error *err)
{
    double number = 0;
    HYBEM_TRY(hybem_text_number(text, what, &number, err));
    if (number < least || number > most || number != floor(number))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: %s is %.15g; give a whole number from %d to %d", text->line,
                          what, number, least, most);
    *value = (int)number;
    return HYBEM_OK;
}
