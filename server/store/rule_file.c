/* Each table is a header, its points and its weights, in this machine's byte order. */
#include "store/rule_file.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* A Duffy rule of the highest order about an inner point. */
enum { MOST_POINTS = 8 * HYBEM_MAX_RULE_ORDER * HYBEM_MAX_RULE_ORDER };
enum { TABLE_MARK = 0x31524248 }; /* "HBR1" */

typedef struct {
    int32_t mark, count;
    char key[HYBEM_RULE_KEY_SIZE];
} table_header;

bool rule_file_append(FILE *file, const char *key, const hybem_rule *rule)
{
    table_header header = {.mark = TABLE_MARK, .count = rule->count};
    const size_t count = (size_t)rule->count;
    return snprintf(header.key, sizeof header.key, "%s", key) < (int)sizeof header.key &&
           fwrite(&header, sizeof header, 1, file) == 1 &&
           fwrite(rule->points, 2 * sizeof(double), count, file) == count &&
           fwrite(rule->weights, sizeof(double), count, file) == count;
}

bool rule_file_read(FILE *file, bool (*visit)(void *user, const char *key, const hybem_rule *rule),
                    void *user)
{
    for (;;) {
        table_header header;
        const size_t size = fread(&header, 1, sizeof header, file);
        if (size == 0)
            return !ferror(file);
        if (size != sizeof header || header.mark != TABLE_MARK || header.count < 1 ||
            header.count > MOST_POINTS || !memchr(header.key, '\0', sizeof header.key))
            return false;
        const size_t count = (size_t)header.count;
        double *numbers = malloc(3 * count * sizeof *numbers);
        const bool visited =
            numbers && fread(numbers, 3 * sizeof *numbers, count, file) == count &&
            visit(user, header.key, &(hybem_rule){header.count, numbers, numbers + 2 * count});
        free(numbers);
        if (!visited)
            return false;
    }
}
