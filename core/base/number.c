#include "hybem/number.h"

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { FIRST_PLAIN_POWER = -4, LAST_PLAIN_POWER = 16 };

/* digits * 10^exponent */
typedef struct {
    int64_t digits;
    int exponent;
} decimal;

static char *put_integer(char *out, int64_t value)
{
    char reversed[24];
    int count = 0;
    if (value < 0)
        *out++ = '-';
    for (int64_t rest = llabs(value); rest || !count; rest /= 10)
        reversed[count++] = (char)('0' + rest % 10);
    while (count)
        *out++ = reversed[--count];
    *out = '\0';
    return out;
}

static bool reads_as(decimal number, double value)
{
    char text[48], *end = put_integer(text, number.digits);
    *end = 'e';
    put_integer(end + 1, number.exponent);
    return strtod(text, NULL) == value;
}

static decimal seventeen_digits(double value)
{
    char text[48], *at = text;
    snprintf(text, sizeof text, "%.*e", DBL_DECIMAL_DIG - 1, value);
    decimal number = {0};
    for (; *at != 'e'; at++)
        if (isdigit((unsigned char)*at))
            number.digits = 10 * number.digits + (*at - '0');
    number.exponent = (int)strtol(at + 1, NULL, 10) - (DBL_DECIMAL_DIG - 1);
    return number;
}

/* A shorter form is the 17 digits rounded down or up. For a normal number it lies within 12 units
 * of the last digit, and any form of up to 15 digits is that of 15, less its final zeros. */
static decimal shortest(double value)
{
    enum { HALF_ULP = 12 };
    const decimal full = seventeen_digits(value);
    const bool normal = value >= DBL_MIN;
    int dropped = normal ? DBL_DECIMAL_DIG - DBL_DIG : DBL_DECIMAL_DIG - 1;
    for (int64_t unit = normal ? 100 : 10000000000000000; dropped > 0; dropped--, unit /= 10) {
        const int64_t rest = full.digits % unit;
        for (int k = 0, up = 2 * rest > unit; k < 2; k++, up = !up) {
            const decimal shorter = {full.digits / unit + up, full.exponent + dropped};
            if ((!normal || (up ? unit - rest : rest) <= HALF_ULP) && reads_as(shorter, value))
                return shorter;
        }
    }
    return full;
}

hybem_numeral hybem_numeral_of(double value)
{
    hybem_numeral numeral = {""};
    if (value == 0 || !isfinite(value)) {
        snprintf(numeral.text, sizeof numeral.text, "%g", value);
        return numeral;
    }
    decimal number = shortest(fabs(value));
    for (; number.digits % 10 == 0; number.digits /= 10)
        number.exponent++;
    char digits[24], *out = numeral.text;
    const int count = (int)(put_integer(digits, number.digits) - digits);
    const int power = number.exponent + count - 1; /* of the first digit */
    const bool plain = power >= FIRST_PLAIN_POWER && power <= LAST_PLAIN_POWER;
    const int ones = plain ? power : 0; /* the index of the digit before the point */
    if (value < 0)
        *out++ = '-';
    for (int k = ones < 0 ? ones : 0; k < count || k <= ones; k++) {
        if (k == ones + 1)
            *out++ = '.';
        *out++ = (char)(k >= 0 && k < count ? digits[k] : '0');
    }
    if (!plain) {
        *out = 'e';
        put_integer(out + 1, power);
    }
    return numeral;
}
