#include <stdlib.h>

#include "base/command.h"
#include "cli/commands.h"
#include "kinds/output/mesh_report.h"
#include "request/source.h"

static const char help[] =
    "Usage: hybem check FILE\n"
    "\n"
    "Reads a geometry file and prints what it holds as JSON: elements, area, volume,\n"
    "whether it is closed, and any repairs. A file that cannot be used gives a\n"
    "problem document instead, and exit status 2.\n";

int check_main(int argc, char **argv)
{
    const command_flag flags[] = {{0}};
    int status = EXIT_DONE;
    const char *path =
        command_parse(&(command_syntax){help, "geometry file", flags}, argc, argv, &status);
    if (!path)
        return status;
    failure why;
    size_t size = 0;
    char *bytes = source_read(path, &size, "", &why);
    status = command_answer(bytes ? mesh_report_create(bytes, size, &why) : NULL, &why);
    free(bytes);
    return status;
}
