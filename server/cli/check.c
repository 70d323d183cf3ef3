#include <stdio.h>
#include <stdlib.h>

#include "base/command.h"
#include "cli/commands.h"
#include "kinds/output/mesh_report.h"
#include "request/source.h"

static const char help[] =
    "Usage: hybem check FILE [--atom-radius R] [--hydration H] [--threshold LEVEL]\n"
    "                        [--spacing DX,DY,DZ]\n"
    "\n"
    "Reads a geometry file and prints what it holds as JSON: elements, area, volume,\n"
    "whether it is closed, and any repairs. A file that cannot be used gives a\n"
    "problem document instead, and exit status 2.\n"
    "\n"
    "  --atom-radius R      of each atom of a PDB or mmCIF file (default 2.9), or of\n"
    "                       each point of a table of x y z\n"
    "  --hydration H        is added to the radius of each atom or bead\n"
    "  --threshold LEVEL    the value at the body's surface in a voxel image\n"
    "  --spacing DX,DY,DZ   a voxel's size, where the file gives none\n";

/* The `count` numbers, parted by commas, of a flag that may be absent. */
static bool read_numbers(const char *flag, const char *text, int count, bool positive,
                         double *numbers)
{
    const char *at = text;
    for (int k = 0; text && k < count; k++) {
        char *end = NULL;
        numbers[k] = strtod(at, &end);
        if (end == at || *end != (k + 1 < count ? ',' : '\0') || (positive && !(numbers[k] > 0))) {
            fprintf(stderr, "hybem check: --%s must be %s, not \"%s\".\n", flag,
                    count > 1  ? "three positive numbers, such as 1,1,2.5"
                    : positive ? "a positive number"
                               : "a number",
                    text);
            return false;
        }
        at = end + 1;
    }
    return true;
}

int check_main(int argc, char **argv)
{
    const char *atom_radius = NULL, *hydration = NULL, *threshold = NULL, *spacing = NULL;
    const command_flag flags[] = {{.name = "atom-radius", .text = &atom_radius},
                                  {.name = "hydration", .text = &hydration},
                                  {.name = "threshold", .text = &threshold},
                                  {.name = "spacing", .text = &spacing},
                                  {0}};
    int status = EXIT_DONE;
    const char *path =
        command_parse(&(command_syntax){help, "geometry file", flags}, argc, argv, &status);
    if (!path)
        return status;
    hybem_read_options options = {.has_threshold = threshold != NULL};
    if (!read_numbers("atom-radius", atom_radius, 1, true, &options.atom_radius) ||
        !read_numbers("hydration", hydration, 1, false, &options.hydration) ||
        !read_numbers("threshold", threshold, 1, false, &options.threshold) ||
        !read_numbers("spacing", spacing, 3, true, options.spacing))
        return EXIT_REFUSED;
    failure why;
    size_t size = 0;
    char *bytes = source_read(path, &size, "", &why);
    status = command_answer(bytes ? mesh_report_create(bytes, size, options, &why) : NULL, &why);
    free(bytes);
    return status;
}
