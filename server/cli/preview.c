#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/command.h"
#include "base/file.h"
#include "cli/commands.h"
#include "hybem/picture.h"
#include "kinds/output/extent_report.h"
#include "request/part.h"

static const char help[] =
    "Usage: hybem preview REQUEST.json --out FILE [--meshes DIR]\n"
    "\n"
    "Draws the body of {\"geometry\": {...}} with its elements, in the page's binary\n"
    "format. Prints the level drawn, and the body's centroid, bounds and unit. A geometry\n"
    "that cannot be used gives a problem document instead, and exit status 2.\n"
    "\n"
    "  --out FILE     where the picture goes\n"
    "  --meshes DIR   the folder of uploaded meshes, named by their ids\n";

static json_t *draw(const request *req, const char *path, failure *why)
{
    FILE *file = fopen(path, "wbe");
    if (!file) {
        failure_set(why, 500, "", "Cannot write the picture: %s.", strerror(errno));
        return NULL;
    }
    int level = 0;
    hybem_error err = {0};
    const hybem_status status =
        hybem_geometry_write_preview(&req->body.geometry.core, file, &level, &err);
    fclose(file);
    if (status != HYBEM_OK) {
        failure_from_core(why, &err);
        return NULL;
    }
    json_t *report =
        extent_report_add(json_pack("{s:i}", "level", level), &req->body.geometry.core);
    if (!report)
        failure_out_of_memory(why);
    return report;
}

int preview_main(int argc, char **argv)
{
    const char *out = NULL;
    request_site site = {0};
    const command_flag flags[] = {
        {.name = "out", .text = &out}, {.name = "meshes", .text = &site.mesh_folder}, {0}};
    int status = EXIT_DONE;
    const char *path =
        command_parse(&(command_syntax){help, "request file", flags}, argc, argv, &status);
    if (!path)
        return status;
    if (!out) {
        fputs("hybem preview: give --out FILE. See hybem preview --help.\n", stderr);
        return EXIT_REFUSED;
    }
    failure why;
    size_t size = 0;
    char *bytes = file_read(path, LARGEST_REQUEST_FILE, &size);
    if (!bytes)
        failure_set(&why, 400, "", "Cannot read the request \"%s\": %s.", path, strerror(errno));
    request *req = bytes ? request_read_geometry(bytes, size, &site, &why) : NULL;
    status = command_answer(req ? draw(req, out, &why) : NULL, &why);
    request_destroy(req);
    free(bytes);
    return status;
}
