#include "kinds/output/point_report.h"

#include <math.h>
#include <string.h>

#include "base/dump.h"
#include "hybem/number.h"
#include "kinds/output/result.h"

/* With more quadrature points than this, point.json leaves out those of the regular elements. */
enum { MOST_LISTED_POINTS = 100000 };

static const char *const role_names[] = {[HYBEM_ROLE_REGULAR] = "regular",
                                         [HYBEM_ROLE_NEAR] = "near",
                                         [HYBEM_ROLE_SINGULAR] = "singular"};
static const char *const columns[] = {"element", "role",  "rule",      "n",     "type",
                                      "count",   "value", "reference", "error", NULL};

typedef struct {
    const hybem_assessment *assessment;
    const hybem_context *context;
    int node;
    hybem_node_report report;
    bool lists_regular_points;
    json_t *rows; /* one for each element, with the members in `columns` */
} inspection;

typedef struct {
    const inspection *of;
    FILE *file; /* point.json, or NULL */
    bool failed;
} visitor;

static json_t *describe_row(const hybem_element_report *report)
{
    return json_pack("{s:i, s:s, s:s, s:i, s:i, s:i, s:f, s:f, s:f}", "element", report->element,
                     "role", role_names[report->role], "rule", report->rule, "n", report->n, "type",
                     report->type, "count", report->count, "value", report->value, "reference",
                     report->reference, "error", fabs(report->value - report->reference));
}

/* ,"name":[...] with `count` items: numbers for a width of 1, and otherwise arrays. */
static void print_list(FILE *file, const char *name, const double *numbers, int count, int width)
{
    fprintf(file, ",\"%s\":[", name);
    for (int i = 0; i < count; i++) {
        fputs(i ? "," : "", file);
        fputs(width > 1 ? "[" : "", file);
        for (int c = 0; c < width; c++)
            fprintf(file, "%s%s", c ? "," : "", hybem_numeral_of(*numbers++).text);
        fputs(width > 1 ? "]" : "", file);
    }
    fputc(']', file);
}

/* Printed as it comes: as JSON values, the points would take several times the file's size. */
static void print_element(const visitor *at, const hybem_element_report *report, const json_t *row)
{
    fputs(json_array_size(at->of->rows) > 1 ? ",\n{" : "\n{", at->file);
    dump_to_file(row, DUMP_EMBEDDED, at->file);
    print_list(at->file, "outline", report->outline, report->outline_count, 3);
    if (report->role != HYBEM_ROLE_REGULAR || at->of->lists_regular_points) {
        print_list(at->file, "points", report->points, report->count, 2);
        print_list(at->file, "positions", report->positions, report->count, 3);
        print_list(at->file, "weights", report->weights, report->count, 1);
        if (report->adjustments)
            print_list(at->file, "adjustments", report->adjustments, report->count, 1);
    }
    fputc('}', at->file);
}

static bool visit_element(void *user, const hybem_element_report *report)
{
    visitor *at = user;
    json_t *row = describe_row(report);
    at->failed = json_array_append_new(at->of->rows, row) != 0;
    if (!at->failed && at->file)
        print_element(at, report, row);
    return !at->failed;
}

/* Fills the rows, and writes point.json if there is a file. */
static hybem_status inspect(const void *source, FILE *file, hybem_error *err)
{
    const inspection *of = source;
    visitor at = {of, file, false};
    if (file) {
        fprintf(file, "{\"node\":%d", of->node);
        print_list(file, "position", of->report.position, 3, 1);
        fprintf(file, ",\"regular_points_omitted\":%s,\"elements\":[",
                of->lists_regular_points ? "false" : "true");
    }
    const hybem_status status =
        hybem_assessment_inspect(of->assessment, of->node, of->context, visit_element, &at, err);
    if (at.failed)
        *err = (hybem_error){HYBEM_ERR_SINGULAR, "/scheme",
                             "An element's integral is not a finite number. Try another scheme "
                             "or n0."};
    if (file)
        fputs("\n]}\n", file);
    return status;
}

static bool inspect_and_write(const job_task *task, const inspection *of, failure *why)
{
    hybem_error err = {0};
    if (!task->folder)
        return inspect(of, NULL, &err) == HYBEM_OK || failure_from_core(why, &err);
    return job_write_file(task, "point.json", inspect, of, why) &&
           job_write_table(task, "elements.csv", columns, of->rows, why);
}

static json_t *describe(const inspection *of)
{
    json_t *special = json_array();
    long double value = 0;
    long double reference = 0;
    for (size_t i = 0; i < json_array_size(of->rows); i++) {
        json_t *row = json_array_get(of->rows, i);
        value += json_real_value(json_object_get(row, "value"));
        reference += json_real_value(json_object_get(row, "reference"));
        if (strcmp(json_string_value(json_object_get(row, "role")),
                   role_names[HYBEM_ROLE_REGULAR]) != 0)
            json_array_append(special, row);
    }
    return json_pack("{s:i, s:o, s:I, s:f, s:f, s:f, s:o}", "node", of->node, "position",
                     result_vector(of->report.position), "points", (json_int_t)of->report.points,
                     "value", (double)value, "reference", (double)reference, "error",
                     (double)fabsl(value - reference), "elements", special);
}

json_t *point_report_create(const job_task *task, const hybem_assessment *assessment,
                            const hybem_context *context, failure *why)
{
    const request *req = task->req;
    const int nodes = hybem_assessment_describe(assessment)->mesh.nodes;
    const int node =
        req->has_node ? req->node : hybem_assessment_nearest_node(assessment, req->point);
    if (node >= nodes) {
        failure_set(why, 422, "/node",
                    "node is %d, but this mesh has the nodes 0 to %d. Give one of those, or a "
                    "place as \"point\".",
                    node, nodes - 1);
        return NULL;
    }
    const hybem_node_report report = hybem_assessment_node(assessment, node);
    const inspection of = {assessment,  context, node, report, report.points <= MOST_LISTED_POINTS,
                           json_array()};
    json_t *point = NULL;
    if (inspect_and_write(task, &of, why) && !(point = describe(&of)))
        failure_out_of_memory(why);
    json_decref(of.rows);
    return point;
}
