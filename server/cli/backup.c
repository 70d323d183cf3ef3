#include "store/upkeep/backup.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/command.h"
#include "cli/commands.h"
#include "store/upkeep/open.h"

static const char help[] =
    "Usage: hybem backup DEST [--data DIR]\n"
    "\n"
    "Copies the data folder into the new folder DEST, also while the service runs.\n"
    "To restore it, run hybem serve --data on DEST or on a copy of it.\n"
    "\n"
    "  --data DIR   the data folder (default: HYBEM_DATA, or ./hybem-data)\n";

int backup_main(int argc, char **argv)
{
    const char *data = command_data_folder();
    const command_flag flags[] = {{.name = "data", .text = &data}, {0}};
    int status = EXIT_DONE;
    const char *folder =
        command_parse(&(command_syntax){help, "folder for the backup", flags}, argc, argv, &status);
    if (!folder)
        return status;
    failure why;
    store *db = store_attach(data, &why);
    int64_t lost = 0;
    const bool ok = db && store_backup(db, folder, &lost, &why);
    store_close(db);
    if (ok && lost > 0)
        fprintf(stderr,
                "hybem backup: warning: %" PRId64 " meshes have lost their files, in the data "
                "folder and so in the backup; hybem verify names them.\n",
                lost);
    if (!ok)
        fprintf(stderr, "hybem backup: %s\n", why.detail);
    return ok ? EXIT_DONE : EXIT_FAILED;
}
