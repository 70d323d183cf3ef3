#include "store/prune.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "base/command.h"
#include "cli/commands.h"
#include "store/database/trash.h"
#include "store/upkeep/open.h"

static const char help[] =
    "Usage: hybem prune [--days N] [--megabytes N] [--data DIR]\n"
    "\n"
    "Removes the files of results, also while the service runs. Jobs, their numbers\n"
    "and meshes stay; the same request computes the files again.\n"
    "\n"
    "  --days N        those that no job has asked for in N days\n"
    "  --megabytes N   the least recently asked for, until results and meshes fit\n"
    "  --data DIR      the data folder (default: HYBEM_DATA, or ./hybem-data)\n";

int prune_main(int argc, char **argv)
{
    const char *data = command_data_folder();
    double days = INFINITY;
    double megabytes = INFINITY;
    const command_flag flags[] = {{.name = "data", .text = &data},
                                  {.name = "days", .count = &days, .max = 1e6},
                                  {.name = "megabytes", .count = &megabytes, .max = 1e12},
                                  {0}};
    int status = EXIT_DONE;
    if (!command_parse(&(command_syntax){help, NULL, flags}, argc, argv, &status))
        return status;
    if (isinf(days) && isinf(megabytes)) {
        fputs("hybem prune: give --days or --megabytes. See hybem prune --help.\n", stderr);
        return EXIT_REFUSED;
    }
    failure why;
    pruned total;
    store *db = store_attach(data, &why);
    const bool ok = db && store_prune(db, days, 1e6 * megabytes, &total, &why);
    while (db && store_tidy(db))
        continue;
    store_close(db);
    if (ok)
        printf("pruned %" PRId64 " results, %.1f MB\n", total.results, 1e-6 * total.bytes);
    else
        fprintf(stderr, "hybem prune: %s\n", why.detail);
    return ok ? EXIT_DONE : EXIT_FAILED;
}
