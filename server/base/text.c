#include "base/text.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NAME = 40 };

/* The length of the UTF-8 sequence that starts here, or 0 (RFC 3629, section 4). */
static size_t sequence_length(const unsigned char *bytes)
{
    const unsigned lead = bytes[0];
    if (lead < 0x80)
        return 1;
    if (lead < 0xC2 || lead > 0xF4)
        return 0;
    const size_t length = 2U + (lead >= 0xE0) + (lead >= 0xF0);
    for (size_t i = 1; i < length; i++)
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
    const bool out_of_range =
        (lead == 0xE0 && bytes[1] < 0xA0) || (lead == 0xED && bytes[1] > 0x9F) ||
        (lead == 0xF0 && bytes[1] < 0x90) || (lead == 0xF4 && bytes[1] > 0x8F);
    return out_of_range ? 0 : length;
}

json_t *text_to_json(const char *text)
{
    char *copy = strdup(text);
    if (!copy)
        return NULL;
    for (char *at = copy; *at;) {
        const size_t length = sequence_length((const unsigned char *)at);
        if (length == 0)
            *at = '?';
        at += length;
    }
    json_t *string = json_string(copy);
    free(copy);
    return string;
}

json_t *text_list_add(json_t *array, const char *text)
{
    if (json_array_append_new(array, text_to_json(text)) == 0)
        return array;
    json_decref(array);
    return NULL;
}

void text_append(char *text, size_t size, const char *format, ...)
{
    const size_t used = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text + used, size - used, format, arguments);
    va_end(arguments);
}

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, changes and swaps of neighbours; letter case is free. */
static int edit_distance(const char *a, int m, const char *b, int n)
{
    int d[LONGEST_NAME + 1][LONGEST_NAME + 1] = {{0}};
    for (int i = 0; i <= m; i++)
        for (int j = 0; j <= n; j++) {
            if (i == 0 || j == 0) {
                d[i][j] = i + j;
                continue;
            }
            d[i][j] = smaller(smaller(d[i - 1][j], d[i][j - 1]) + 1,
                              d[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                d[i][j] = smaller(d[i][j], d[i - 2][j - 2] + 1);
        }
    return d[m][n];
}

void text_guess_offer(text_guess *guess, const char *name)
{
    text_append(guess->all, sizeof guess->all, "%s%s", guess->all[0] ? ", " : "", name);
    const int m = (int)strnlen(guess->given, LONGEST_NAME);
    const int n = (int)strnlen(name, LONGEST_NAME);
    const int distance = edit_distance(guess->given, m, name, n);
    const bool contained =
        smaller(m, n) >= 3 && (strcasestr(name, guess->given) || strcasestr(guess->given, name));
    const bool near = contained || 2 * distance <= (m > n ? m : n);
    if (near && (!guess->nearest || distance < guess->distance)) {
        guess->nearest = name;
        guess->distance = distance;
    }
}
