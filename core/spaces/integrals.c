#include "spaces/integrals.h"

/* Heuristic: Gauss points beyond the degree, for meshes of up to 100 elements, up to 1000, and
 * more. A coarse element is more curved, so its own map needs more of them. */
enum { COARSE_MESH = 100, FINE_MESH = 1000, COARSE_EXTRA = 16, MEDIUM_EXTRA = 8, FINE_EXTRA = 4 };
/* The relative error of a composite rule's area; near rounding. */
static const double area_tolerance = 1e-12;
/* Heuristic: hybem_surface_visit takes at least 4 times this many points in all, and keeps
 * `inset` from the sides, where a pole has no normal. */
static const double least_visits = 50, inset = 1e-7;

/* The area element holds a square root, which is nearly a kink round the rim of a thin body. So a
 * rule for it is halved until the area has settled. */
typedef struct {
    const hybem_element *element;
    int direction;
    hybem_gauss gauss;
    double tolerance;
    hybem_integration_rule *rule;
} composition;

/* The integral of the area element along three lines of the element. Its near-kinks are at the tips
 * and rims of thin bodies, which lie at an element's sides or in its middle. */
static double area_of(const composition *job, double middle, double half)
{
    static const double lines[3] = {-0.99, 0.01, 0.98};
    double area = 0, at[2];
    for (int k = 0; k < 3 * job->gauss.count; k++) {
        at[job->direction] = middle + half * job->gauss.nodes[k / 3];
        at[1 - job->direction] = lines[k % 3];
        const hybem_frame frame = hybem_element_frame(job->element, at);
        area += half * job->gauss.weights[k / 3] * v3_norm(hybem_frame_area(&frame));
    }
    return area;
}

static void add_points(const composition *job, double middle, double half)
{
    hybem_integration_rule *rule = job->rule;
    for (int k = 0; k < job->gauss.count; k++, rule->count++) {
        rule->nodes[rule->count] = middle + half * job->gauss.nodes[k];
        rule->weights[rule->count] = half * job->gauss.weights[k];
    }
}

/* `waiting` intervals are still to come, and need room too. */
static void compose(const composition *job, double middle, double half, double area, int waiting)
{
    const double halves[2] = {area_of(job, middle - half / 2, half / 2),
                              area_of(job, middle + half / 2, half / 2)};
    if (!(fabs(halves[0] + halves[1] - area) > job->tolerance) ||
        job->rule->count + (waiting + 2) * job->gauss.count > HYBEM_INTEGRATION_POINTS) {
        add_points(job, middle, half);
        return;
    }
    compose(job, middle - half / 2, half / 2, halves[0], waiting + 1);
    compose(job, middle + half / 2, half / 2, halves[1], waiting);
}

void hybem_integration_start(hybem_integration_point *point, const hybem_space *space, int element)
{
    /* On panels the area element cancels, which leaves a polynomial times the position, for first
     * moments. */
    const hybem_mesh *mesh = space->mesh;
    const hybem_element *own = point->element = &mesh->elements[element];
    const int extra = mesh->count > FINE_MESH     ? FINE_EXTRA
                      : mesh->count > COARSE_MESH ? MEDIUM_EXTRA
                                                  : COARSE_EXTRA;
    /* The area element stays in the integrals of plain fields, and in a container's constraint on
     * the free constant of its solution. */
    const bool has_root = space->measure == HYBEM_PLAIN || hybem_body_of(mesh, element)->container;
    point->host.element = element;
    point->index = 0;
    for (int d = 0; d < 2; d++) {
        const int degree = space->shapes[element].degree[d];
        const int count = !space->panels
                              ? degree + extra
                              : (degree + own->degree[d]) / 2 + 3 + own->rational * extra / 2;
        composition job = {own, d, hybem_gauss_kept(count), .rule = &point->rules[d]};
        job.rule->count = 0;
        if (!has_root || own->flat) {
            add_points(&job, 0, 1);
            continue;
        }
        const double area = area_of(&job, 0, 1);
        job.tolerance = area_tolerance * area;
        compose(&job, 0, 1, area, 0);
    }
}

bool hybem_integration_next(hybem_integration_point *point)
{
    const hybem_integration_rule *rules = point->rules;
    const int i = point->index % rules[0].count, j = point->index / rules[0].count;
    if (j == rules[1].count)
        return false;
    point->index++;
    point->host.at[0] = rules[0].nodes[i];
    point->host.at[1] = rules[1].nodes[j];
    if (i == 0)
        hybem_element_slice(point->element, point->host.at[1], &point->line);
    point->frame = hybem_slice_frame(point->element, &point->line, point->host.at[0]);
    point->area =
        rules[0].weights[i] * rules[1].weights[j] * v3_norm(hybem_frame_area(&point->frame));
    return true;
}

void hybem_surface_sum(const hybem_mesh *mesh,
                       void (*add)(const void *user, int element, double *sums), const void *user,
                       double sums[HYBEM_INTEGRATION_SUMS])
{
    enum { PARTS = 64 };
    double parts[PARTS][HYBEM_INTEGRATION_SUMS] = {{0}};
#pragma omp parallel for schedule(dynamic)
    for (int part = 0; part < PARTS; part++)
        for (int e = part; e < mesh->count; e += PARTS)
            add(user, e, parts[part]);
    for (int k = 0; k < HYBEM_INTEGRATION_SUMS; k++) {
        sums[k] = 0;
        for (int part = 0; part < PARTS; part++)
            sums[k] += parts[part][k];
    }
}

void hybem_surface_visit(const hybem_mesh *mesh,
                         void (*visit)(void *user, const hybem_host *point,
                                       const hybem_frame *frame),
                         void *user)
{
    const int half = (int)ceil(sqrt(least_visits / mesh->count));
    for (int e = 0; e < mesh->count; e++)
        for (int j = -half; j <= half; j++)
            for (int i = -half; i <= half; i++) {
                hybem_host point = {e, {(1 - inset) * i / half, (1 - inset) * j / half}};
                hybem_element_off_edges(&mesh->elements[e], point.at);
                const hybem_frame frame = hybem_element_frame(&mesh->elements[e], point.at);
                visit(user, &point, &frame);
            }
}
