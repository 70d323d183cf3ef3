#include "store/upkeep/verify.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/command.h"
#include "cli/commands.h"
#include "store/upkeep/open.h"

static const char help[] =
    "Usage: hybem verify [--repair] [--data DIR]\n"
    "\n"
    "Reads the database, every mesh and every result's files, also while the service\n"
    "runs, and lists what is missing or damaged. Exits with 1 if a fault remains.\n"
    "\n"
    "  --repair     drop damaged results' files, so that their requests compute them\n"
    "               again. If the database does not match the folder, go on with it as\n"
    "               it is: files that it does not name move to DIR/unclaimed.\n"
    "  --data DIR   the data folder (default: HYBEM_DATA, or ./hybem-data)\n";

/* With `repair`, a database that does not match its folder is adopted. */
static store *open_data(const char *data, bool repair, failure *why)
{
    store *db = store_inspect(data, why);
    if (db || !repair || why->status != STORE_MISMATCH)
        return db;
    if ((db = store_adopt(data, why)))
        puts("The database did not match the folder, and now is its own. Tokens that were made or "
             "revoked since it was written are not in it; see hybem token list.");
    return db;
}

int verify_main(int argc, char **argv)
{
    const char *data = command_data_folder();
    bool repair = false;
    const command_flag flags[] = {
        {.name = "data", .text = &data}, {.name = "repair", .given = &repair}, {0}};
    int status = EXIT_DONE;
    if (!command_parse(&(command_syntax){help, NULL, flags}, argc, argv, &status))
        return status;
    failure why;
    verified total;
    store *db = open_data(data, repair, &why);
    const bool ok = db && store_verify(db, repair, stdout, &total, &why);
    store_close(db);
    if (!ok) {
        fprintf(stderr, "hybem verify: %s\n", why.detail);
        return EXIT_FAILED;
    }
    printf("verified the database, %" PRId64 " meshes and %" PRId64 " results: %" PRId64
           " faults, %" PRId64 " repaired\n",
           total.meshes, total.results, total.faults, total.repaired);
    return total.faults > total.repaired ? EXIT_FAILED : EXIT_DONE;
}
