#include "http/settings/setting.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const char *name;
    double size;
} unit;

static bool means_nothing(const setting *row, const char *value)
{
    return (strcmp(row->fallback, "auto") == 0 || strcmp(row->fallback, "none") == 0) &&
           strcasecmp(value, row->fallback) == 0;
}

static bool read_amount(const setting *row, const char *value, const unit *units, double *amount)
{
    *amount = 0;
    if (means_nothing(row, value))
        return true;
    if (!isdigit((unsigned char)value[0]))
        return false;
    char *end = NULL;
    const double number = strtod(value, &end);
    end += strspn(end, " ");
    while (units->name && strcasecmp(units->name, end) != 0)
        units++;
    *amount = number * units->size;
    return units->name && *amount >= row->least && *amount <= row->most;
}

static void *member(const setting *row, settings *out)
{
    return (char *)out + row->offset;
}

bool setting_count(const setting *row, settings *out, const char *value, failure *why)
{
    double count = 0;
    if (!read_amount(row, value, (const unit[]){{"", 1}, {0}}, &count) || count != (int)count)
        return failure_set(why, 400, "", "needs a number from %.0f to %.0f, not \"%s\".",
                           row->least, row->most, value);
    *(int *)member(row, out) = (int)count;
    return true;
}

bool setting_bytes(const setting *row, settings *out, const char *value, failure *why)
{
    static const unit units[] = {
        {"", 1},         {"B", 1},       {"K", 0x1p10},   {"KB", 0x1p10},  {"KiB", 0x1p10},
        {"M", 0x1p20},   {"MB", 0x1p20}, {"MiB", 0x1p20}, {"G", 0x1p30},   {"GB", 0x1p30},
        {"GiB", 0x1p30}, {"T", 0x1p40},  {"TB", 0x1p40},  {"TiB", 0x1p40}, {0}};
    return read_amount(row, value, units, member(row, out)) ||
           failure_set(why, 400, "",
                       "needs a size such as 64M or 2G, from %g to %g bytes, not \"%s\".",
                       row->least, row->most, value);
}

bool setting_seconds(const setting *row, settings *out, const char *value, failure *why)
{
    static const unit units[] = {{"", 1},     {"s", 1},     {"m", 60}, {"min", 60},
                                 {"h", 3600}, {"d", 86400}, {0}};
    return read_amount(row, value, units, member(row, out)) ||
           failure_set(why, 400, "",
                       "needs a time such as 90s, 5m, 12h or 7d, from %g to %g s, not \"%s\".",
                       row->least, row->most, value);
}

bool setting_text(const setting *row, settings *out, const char *value, failure *why)
{
    *(const char **)member(row, out) = means_nothing(row, value) ? NULL : value;
    return *value || failure_set(why, 400, "", "needs %s.", row->placeholder);
}
