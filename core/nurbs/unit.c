/* The names of units of length. */
#include <math.h>
#include <stdio.h>

#include "hybem/geometry.h"

void hybem_unit_name(double metres, char name[HYBEM_UNIT_NAME_SIZE])
{
    static const struct {
        const char *name;
        double metres;
    } units[] = {{"km", 1e3},    {"m", 1},       {"dm", 0.1},      {"cm", 1e-2},
                 {"mm", 1e-3},   {"um", 1e-6},   {"nm", 1e-9},     {"angstrom", 1e-10},
                 {"in", 0.0254}, {"ft", 0.3048}, {"mi", 1609.344}, {"mil", 2.54e-5}};
    snprintf(name, HYBEM_UNIT_NAME_SIZE, "%.9g m", metres);
    for (size_t k = 0; k < sizeof units / sizeof *units; k++)
        if (fabs(metres / units[k].metres - 1) < 1e-9)
            snprintf(name, HYBEM_UNIT_NAME_SIZE, "%s", units[k].name);
}
