/* The numbers of a text file. */
#include <ctype.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/fail.h"
#include "formats/text.h"

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Up to 15 digits and a power of ten up to 22 are both exact doubles, so one product or quotient
 * rounds as strtod does. Other words are left to it. Either way this counts the digits. */
static bool take_short_number(hybem_text *text, double *value)
{
    static const double POWERS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    const char *first = text->at + (*text->at == '-' || *text->at == '+'), *c = first,
               *point = NULL;
    uint64_t whole = 0;
    int digits = 0;
    for (; (is_digit(*c) || (*c == '.' && !point)) && c - first < HYBEM_WORD_SIZE; c++)
        if (*c == '.') {
            point = c;
        } else {
            whole = 10 * whole + (uint64_t)(*c - '0');
            digits += digits || whole;
        }
    text->digits = point ? digits : 0;
    if (digits > 15 || c - first == (point != NULL))
        return false;
    int power = point ? (int)(point + 1 - c) : 0;
    if (*c == 'e' || *c == 'E') {
        const int sign = c[1] == '-' ? -1 : 1;
        c += 1 + (c[1] == '-' || c[1] == '+');
        int exponent = 0;
        if (!is_digit(*c))
            return false;
        for (; is_digit(*c) && exponent < 1000; c++)
            exponent = 10 * exponent + *c - '0';
        power += sign * exponent;
    }
    if (abs(power) > 22 || !hybem_text_ends_word(text, *c))
        return false;
    const double size = power < 0 ? (double)whole / POWERS[-power] : (double)whole * POWERS[power];
    *value = *text->at == '-' ? -size : size;
    text->at = c;
    return true;
}

hybem_status hybem_text_number(hybem_text *text, const char *what, double *value, hybem_error *err)
{
    if (!hybem_text_next(text))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: the file ends where %s should be; " HYBEM_CUT_SHORT, text->line,
                          what);
    if (take_short_number(text, value))
        return HYBEM_OK;
    char word[HYBEM_WORD_SIZE], *end = NULL;
    hybem_text_word(text, word);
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

static bool may_group_thousands(const char *digits, const char *comma)
{
    return *digits != '0' && comma > digits && comma - digits <= 3 && strlen(comma + 1) == 3 &&
           strspn(comma + 1, "0123456789") == 3;
}

hybem_status hybem_text_real(hybem_text *text, const char *what, double *value, hybem_error *err)
{
    hybem_decimals *decimals = text->decimals;
    hybem_text_next(text);
    const char *digits = text->at + (*text->at == '-' || *text->at == '+'), *mark = digits;
    while (is_digit(*mark))
        mark++;
    if (decimals && *mark == '.')
        decimals->points = true;
    if (!decimals || *mark != ',' || mark == digits || !is_digit(mark[1]) ||
        mark - text->at >= HYBEM_WORD_SIZE - 2)
        return hybem_text_number(text, what, value, err);
    char word[HYBEM_WORD_SIZE], *comma = word + (mark - text->at);
    hybem_text after = *text, pointed = *text;
    hybem_text_word(&after, word);
    const bool doubtful = may_group_thousands(word + (digits - text->at), comma);
    *comma = '.';
    pointed.at = word;
    pointed.end = word + strlen(word);
    if (hybem_text_number(&pointed, what, value, NULL) != HYBEM_OK)
        return hybem_text_number(text, what, value, err); /* which quotes the word as it is */
    text->at = after.at;
    text->digits = pointed.digits;
    decimals->commas++;
    decimals->sure_commas += !doubtful;
    if (doubtful && !decimals->first_line)
        decimals->first_line = text->line;
    return HYBEM_OK;
}

hybem_status hybem_decimals_check(const hybem_decimals *decimals, hybem_error *err)
{
    if (!decimals->first_line || (decimals->sure_commas > 0 && !decimals->points))
        return HYBEM_OK;
    return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                      "line %d: a number has a comma that may mark decimals or thousands, as in "
                      "1,250; write decimals with a point, and thousands without a comma",
                      decimals->first_line);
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
