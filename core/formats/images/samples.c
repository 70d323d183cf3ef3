#include "formats/images/samples.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

bool hybem_sample_is_valid(hybem_sample_type sample)
{
    return sample.bytes == 2 || sample.bytes == 4 || sample.bytes == 8 ||
           (sample.bytes == 1 && sample.kind != HYBEM_SAMPLE_FLOAT);
}

/* IEEE 754 binary16: a sign, 5 bits of exponent with a bias of 15, and 10 of fraction. */
static double half_value(uint16_t bits)
{
    const int exponent = bits >> 10 & 31, fraction = bits & 1023;
    const double size = exponent == 31  ? (fraction ? NAN : INFINITY)
                        : exponent == 0 ? fraction * 0x1p-24
                                        : (1024 + fraction) * 0x1p-25 * (1 << exponent);
    return bits >> 15 ? -size : size;
}

#define SAME(value) (value)
#define DECODE(bits_type, swapped, value_type, widened)                                            \
    for (size_t k = 0; k < count; k++) {                                                           \
        bits_type bits;                                                                            \
        value_type value;                                                                          \
        memcpy(&bits, (const char *)from + k * sizeof bits, sizeof bits);                          \
        bits = swap ? swapped(bits) : bits;                                                        \
        memcpy(&value, &bits, sizeof value);                                                       \
        to[k] = (double)widened(value);                                                            \
    }

static void decode_unsigned(int bytes, bool swap, const void *from, size_t count, double *to)
{
    if (bytes == 1)
        for (size_t k = 0; k < count; k++)
            to[k] = ((const uint8_t *)from)[k];
    else if (bytes == 2)
        DECODE(uint16_t, __builtin_bswap16, uint16_t, SAME)
    else if (bytes == 4)
        DECODE(uint32_t, __builtin_bswap32, uint32_t, SAME)
    else
        DECODE(uint64_t, __builtin_bswap64, uint64_t, SAME)
}

static void decode_signed(int bytes, bool swap, const void *from, size_t count, double *to)
{
    if (bytes == 1)
        for (size_t k = 0; k < count; k++)
            to[k] = ((const int8_t *)from)[k];
    else if (bytes == 2)
        DECODE(uint16_t, __builtin_bswap16, int16_t, SAME)
    else if (bytes == 4)
        DECODE(uint32_t, __builtin_bswap32, int32_t, SAME)
    else
        DECODE(uint64_t, __builtin_bswap64, int64_t, SAME)
}

static void decode_float(int bytes, bool swap, const void *from, size_t count, double *to)
{
    if (bytes == 2)
        DECODE(uint16_t, __builtin_bswap16, uint16_t, half_value)
    else if (bytes == 4)
        DECODE(uint32_t, __builtin_bswap32, float, SAME)
    else
        DECODE(uint64_t, __builtin_bswap64, double, SAME)
}

void hybem_samples_decode(hybem_sample_type sample, const void *from, size_t count, double *to)
{
    const bool swap = sample.big_endian != hybem_native_double.big_endian;
    if (sample.kind == HYBEM_SAMPLE_UNSIGNED)
        decode_unsigned(sample.bytes, swap, from, count, to);
    else if (sample.kind == HYBEM_SAMPLE_SIGNED)
        decode_signed(sample.bytes, swap, from, count, to);
    else
        decode_float(sample.bytes, swap, from, count, to);
}

void hybem_image_row(const hybem_image *image, int j, int k, double *row)
{
    const size_t count = (size_t)image->size[0], first = count * ((size_t)k * image->size[1] + j);
    hybem_samples_decode(image->sample, (const char *)image->values + first * image->sample.bytes,
                         count, row);
}
