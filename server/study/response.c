#include "study/response.h"

#include <math.h>
#include <regex.h>
#include <stdlib.h>
#include <string.h>

#include "kinds/table.h"
#include "study/path.h"

static bool matches(const char *path, const char *pattern)
{
    regex_t compiled;
    regmatch_t match;
    if (!path || !pattern || regcomp(&compiled, pattern, REG_EXTENDED) != 0)
        return false;
    const bool found = regexec(&compiled, path, 1, &match, 0) == 0;
    regfree(&compiled);
    return found && match.rm_so == 0 && !path[match.rm_eo];
}

bool response_is_path(const char *path)
{
    for (int k = 0; kinds_plottable(k); k++)
        if (matches(path, kinds_plottable(k)->responses))
            return true;
    return matches(path, "mesh\\.(centroid|bounds\\.[01])" RESPONSE_AXIS);
}

double response_value(const char *path, const json_t *entry)
{
    char pointer[POINTER_SIZE];
    path_to_pointer(path, pointer);
    const json_t *value = pointer_get(json_object_get(entry, "result"), pointer);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

/* Takes the candidate if some case has a larger value there than at any before. */
static void offer(const char candidate[RESPONSE_SIZE], const json_t *cases, double *largest,
                  char path[RESPONSE_SIZE])
{
    for (size_t k = 0; k < json_array_size(cases); k++) {
        const double size = fabs(response_value(candidate, json_array_get(cases, k)));
        if (size > *largest) {
            *largest = size;
            memcpy(path, candidate, RESPONSE_SIZE);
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
    const study_sweep sweep = {base, swept, body,
                               json_object_get(listed ? listed : base, "boundary")};
    double largest = -1;
    path[0] = '\0';
    for (int k = 0; kinds_plottable(k); k++) {
        char names[MOST_SUGGESTIONS][RESPONSE_SIZE] = {""};
        if (kinds_plottable(k)->suggest)
            kinds_plottable(k)->suggest(&sweep, names);
        for (int i = 0; i < MOST_SUGGESTIONS && names[i][0]; i++)
            offer(names[i], cases, &largest, path);
    }
}
