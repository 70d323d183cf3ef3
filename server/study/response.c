#include "study/response.h"

#include <math.h>
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "study/path.h"

#define INDEX "\\.(0|[1-9][0-9]{0,5})"
#define AXIS "\\.[012]"

bool response_is_path(const char *path)
{
    static const char pattern[] =
        "^(bodies" INDEX "\\.(force|torque|velocity|angular_velocity|stresslet" AXIS ")" AXIS
        "|bodies" INDEX "\\.regions" INDEX "\\.((force|torque)" AXIS "|flux|area)"
        "|(at_center_of_mobility\\.)?(resistance|mobility)" INDEX INDEX "|probes" INDEX
        "\\.(velocity" AXIS "|pressure)"
        "|(center_of_mobility|mesh\\.centroid|mesh\\.bounds\\.[01])" AXIS
        "|hydrodynamic_radius|intrinsic_viscosity(_brownian)?)$";
    regex_t paths;
    if (!path || regcomp(&paths, pattern, REG_EXTENDED | REG_NOSUB) != 0)
        return false;
    const bool matches = regexec(&paths, path, 0, NULL, 0) == 0;
    regfree(&paths);
    return matches;
}

double response_value(const char *path, const json_t *entry)
{
    char pointer[POINTER_SIZE];
    path_to_pointer(path, pointer);
    const json_t *value = pointer_get(json_object_get(entry, "result"), pointer);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

static bool is_nonzero(const json_t *vector)
{
    for (size_t i = 0; i < json_array_size(vector); i++)
        if (json_is_string(json_array_get(vector, i)) ||
            json_number_value(json_array_get(vector, i)) != 0)
            return true;
    return false;
}

static bool drives(const json_t *boundary, const char *swept, const char *name)
{
    char member[RESPONSE_SIZE];
    snprintf(member, sizeof member, "boundary.%s", name);
    return is_nonzero(json_object_get(boundary, name)) || strstr(swept, member);
}

/* What the solve finds, as opposed to what it is given. */
static const char *found_quantity(const json_t *base, const json_t *boundary, const char *swept)
{
    if (drives(boundary, swept, "force") || drives(boundary, swept, "traction"))
        return "velocity";
    if (drives(boundary, swept, "torque"))
        return "angular_velocity";
    if (json_object_get(boundary, "force") || json_object_get(boundary, "torque"))
        return pointer_get(base, "/ambient/gradient") && !drives(boundary, swept, "slip")
                   ? "angular_velocity"
                   : "velocity";
    return drives(boundary, swept, "angular_velocity") && !drives(boundary, swept, "velocity")
               ? "torque"
               : "force";
}

/* Takes the candidate if some case has a larger value there than at any before. */
static void offer(const char *candidate, const json_t *cases, double *largest,
                  char path[RESPONSE_SIZE])
{
    for (size_t k = 0; k < json_array_size(cases); k++) {
        const double size = fabs(response_value(candidate, json_array_get(cases, k)));
        if (size > *largest) {
            *largest = size;
            snprintf(path, RESPONSE_SIZE, "%s", candidate);
        }
    }
}

void response_choose(const json_t *base, const char *swept, const json_t *cases,
                     char path[RESPONSE_SIZE])
{
    const size_t prefix = strlen("bodies.");
    const size_t body = strncmp(swept, "bodies", prefix - 1) == 0 && swept[prefix - 1]
                            ? strtoul(swept + prefix, NULL, 10)
                            : 0;
    const json_t *listed = json_array_get(json_object_get(base, "bodies"), body);
    const char *quantity =
        found_quantity(base, json_object_get(listed ? listed : base, "boundary"), swept);
    double largest = -1;
    path[0] = '\0';
    for (int i = 0; i < 3; i++) {
        char candidate[RESPONSE_SIZE];
        snprintf(candidate, sizeof candidate, "bodies.%zu.%s.%d", body, quantity, i);
        offer(candidate, cases, &largest, path);
        snprintf(candidate, sizeof candidate, "resistance.%d.%d", i, i);
        offer(candidate, cases, &largest, path);
    }
}
