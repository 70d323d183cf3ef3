#include "physics/stokes/modes.h"

#define ROOT_HALF 0.70710678118654752440
#define ROOT_SIXTH 0.40824829046386301637

const hybem_linear_field hybem_stokes_basis[HYBEM_MODES + HYBEM_STRAINS] = {
    {.constant.x = 1},
    {.constant.y = 1},
    {.constant.z = 1},
    {.gradient = {{{.x = 0}, {.z = -1}, {.y = 1}}}},
    {.gradient = {{{.z = 1}, {.x = 0}, {.x = -1}}}},
    {.gradient = {{{.y = -1}, {.x = 1}, {.x = 0}}}},
    {.gradient = {{{.y = ROOT_HALF}, {.x = ROOT_HALF}, {.x = 0}}}},
    {.gradient = {{{.z = ROOT_HALF}, {.x = 0}, {.x = ROOT_HALF}}}},
    {.gradient = {{{.x = 0}, {.z = ROOT_HALF}, {.y = ROOT_HALF}}}},
    {.gradient = {{{.x = ROOT_HALF}, {.y = -ROOT_HALF}, {.x = 0}}}},
    {.gradient = {{{.x = -ROOT_SIXTH}, {.y = -ROOT_SIXTH}, {.z = 2 * ROOT_SIXTH}}}}};
