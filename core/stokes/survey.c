#include "stokes/survey.h"

/* The fewest points along d, from `count` on, with which the area has settled. */
static int settled_count(const hybem_element *element, int d, int count)
{
    for (double before = INFINITY;; count = min_int(HYBEM_GAUSS_KEPT, count + count / 2)) {
        const hybem_gauss gauss = hybem_gauss_kept(count);
        double area = 0, at[2] = {0.6, 0.6};
        for (int k = 0; k < count; k++) {
            at[d] = gauss.nodes[k];
            const hybem_frame frame = hybem_element_frame(element, at);
            area += gauss.weights[k] * v3_norm(hybem_frame_area(&frame));
        }
        if (fabs(area - before) <= 1e-10 * area || count == HYBEM_GAUSS_KEPT)
            return count;
        before = area;
    }
}

void hybem_survey_start(hybem_survey_point *point, const hybem_space *space, int element)
{
    /* A coarse element's own map needs more points than its shape functions do. On panels the area
     * element cancels, which leaves only the lever of the torque. */
    const hybem_mesh *mesh = space->mesh;
    *point = (hybem_survey_point){.host = {element, {0, 0}}, .element = &mesh->elements[element]};
    const int extra = mesh->count > 1000 ? 4 : mesh->count > 100 ? 8 : 16;
    for (int d = 0; d < 2; d++) {
        const int degree = space->shapes[element].degree[d];
        const int count = (!space->panels ? degree + extra
                                            : (degree + point->element->degree[d]) / 2 + 3 +
                                                  point->element->rational * extra / 2);
        const bool has_root = space->measure == HYBEM_PLAIN && !point->element->flat;
        point->gauss[d] = hybem_gauss_kept(has_root ? settled_count(point->element, d, count) : count);
    }
}

bool hybem_survey_next(hybem_survey_point *point)
{
    const hybem_gauss *gauss = point->gauss;
    const int i = point->index % gauss[0].count, j = point->index / gauss[0].count;
    if (j == gauss[1].count)
        return false;
    point->index++;
    point->host.at[0] = gauss[0].nodes[i];
    point->host.at[1] = gauss[1].nodes[j];
    point->frame = hybem_element_frame(point->element, point->host.at);
    point->area =
        gauss[0].weights[i] * gauss[1].weights[j] * v3_norm(hybem_frame_area(&point->frame));
    return true;
}

void hybem_survey_sum(const hybem_mesh *mesh,
                      void (*add)(const void *user, int element, double *sums), const void *user,
                      double sums[HYBEM_SURVEY_SUMS])
{
    enum { PARTS = 64 };
    double parts[PARTS][HYBEM_SURVEY_SUMS] = {{0}};
#pragma omp parallel for schedule(dynamic)
    for (int part = 0; part < PARTS; part++)
        for (int e = part; e < mesh->count; e += PARTS)
            add(user, e, parts[part]);
    for (int k = 0; k < HYBEM_SURVEY_SUMS; k++) {
        sums[k] = 0;
        for (int part = 0; part < PARTS; part++)
            sums[k] += parts[part][k];
    }
}

void hybem_survey_grid(const hybem_mesh *mesh,
                       void (*visit)(void *user, const hybem_host *point, const hybem_frame *frame),
                       void *user)
{
    const int half = (int)ceil(sqrt(50.0 / mesh->count));
    for (int e = 0; e < mesh->count; e++)
        for (int j = -half; j <= half; j++)
            for (int i = -half; i <= half; i++) {
                hybem_host point = {e, {(1 - 1e-7) * i / half, (1 - 1e-7) * j / half}};
                hybem_element_off_edges(&mesh->elements[e], point.at);
                const hybem_frame frame = hybem_element_frame(&mesh->elements[e], point.at);
                visit(user, &point, &frame);
            }
}
