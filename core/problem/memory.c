#include "problem/memory.h"

#include "base/fail.h"
#include "problem/method.h"
#include "solvers/bordered.h"

/* The program, its libraries and a small job's pictures. */
static const double process_bytes = 11e6;
static const double bytes_a_far_point = 220;
/* The preconditioner, the Krylov vectors and the fast sum's share, on a mesh as given. */
static const double bytes_a_node = 15e3;
/* For each right-hand side: a node's fields, and an entry of the load matrix and of its inverse. */
static const double bytes_a_rhs_and_node = 700, bytes_a_rhs_and_rhs = 150;

/* Toward a tolerance. Congruent bodies share their near correction, so only the first of a kind
 * costs `bytes_an_own_node`. */
static const double bytes_an_own_node = 22e3, bytes_a_refined_node = 8e3;
/* Few elements are refined by their degree, to about
 *
 *   nodes_a_digit (digits - free_digits) elements^element_exponent
 *
 * nodes. Their rows are full, and their matrix is dense, up to `most_dense_nodes`. */
static const double nodes_a_digit = 54, free_digits = 0.8, element_exponent = 0.4;
static const double most_dense_nodes = 1500, bytes_a_dense_node = 95e3;
/* Many elements gain this much degree for each digit after the second. */
static const double degree_a_digit = 0.7;
/* A corner is met by the degree up to `corner_digits`, and then by cutting, at this factor a digit.
 */
static const double corner_digits = 4.4, growth_a_corner_digit = 5;
/* A gap g, over the size of the bodies at it, multiplies the cost by 1 / sqrt(g). */
static const double wall_growth = 2.1;
static const double matrix_growth = 1.6, container_growth = 2;

/* The figures for a node hold for three components, and shrink with their number. */
static double component_share(const hybem_model *model)
{
    return model->physics->components / 3.0;
}

/* A block of the near correction, with its column. */
static double bytes_a_near_entry(const hybem_model *model)
{
    return sizeof(int) + sizeof(double) * (double)model->physics->single_layer[0]->entries;
}

static double far_points(const hybem_forecast *forecast, const hybem_scheme *scheme)
{
    return forecast->elements *
           pow(hybem_scheme_far_order(scheme, forecast->degree, forecast->elements), 2);
}

/* The elements with their part of the picture, the space, and a scheme's far points. */
static double mesh_bytes(const hybem_forecast *forecast, const hybem_scheme *scheme)
{
    const double bytes_an_element = 500, bytes_a_control_point = 130, bytes_a_target = 200;
    return forecast->elements *
               (bytes_an_element + bytes_a_control_point * pow(forecast->degree + 1, 2)) +
           bytes_a_target * forecast->nodes + bytes_a_far_point * far_points(forecast, scheme);
}

double hybem_quadrature_bytes(const hybem_forecast *forecast, const hybem_scheme *scheme,
                              const hybem_scheme *second)
{
    return process_bytes + mesh_bytes(forecast, scheme) +
           bytes_a_far_point * (second ? far_points(forecast, second) : 0);
}

static int rhs_count(const hybem_model *model)
{
    return model->matrix ? model->physics->modes * model->body_count : 1;
}

static double rhs_bytes(const hybem_model *model, double nodes)
{
    const double count = rhs_count(model);
    return count *
           (component_share(model) * bytes_a_rhs_and_node * nodes + bytes_a_rhs_and_rhs * count);
}

/* A near row is some elements wide, and holds at most its own body and a neighbour. */
static double near_entries(const hybem_forecast *forecast, const hybem_model *model)
{
    const double paper_width = 3, spline_width = 12, panel_width = 8;
    const double width = !hybem_scheme_is_adaptive(&model->scheme) ? paper_width
                         : hybem_model_uses_panels(model)          ? panel_width
                                                                   : spline_width;
    const double per_side = sqrt(forecast->nodes / forecast->elements);
    const double within_reach = forecast->nodes * min2(1, 2.0 / model->body_count);
    return forecast->nodes * min2(within_reach, pow(width * per_side + forecast->degree, 2));
}

typedef struct {
    double elements, own_elements, nodes, own_nodes;
} node_count;

static bool are_congruent(const hybem_geometry *a, const hybem_geometry *b)
{
    return a->shape == b->shape && a->surface == b->surface && a->surface_info == b->surface_info &&
           a->patches == b->patches && a->level == b->level && a->degree == b->degree &&
           a->scale == b->scale && v3_distance(v3_load(a->size), v3_load(b->size)) == 0;
}

/* The first mesh, with the degree of its panels raised by `more`. */
static node_count count_nodes(const hybem_model *model, double more)
{
    enum { MOST_KINDS = 32 };
    hybem_geometry kinds[MOST_KINDS];
    const bool panels = hybem_model_uses_panels(model);
    node_count all = {0};
    for (int b = 0, kind_count = 0; b < model->body_count; b++) {
        const hybem_geometry geometry = model->bodies[b].geometry;
        hybem_forecast own = {0};
        hybem_error ignored = {0};
        if (hybem_body_forecast(model, b, panels, &own, &ignored) != HYBEM_OK)
            continue;
        const double nodes = own.elements * pow(sqrt(own.nodes / own.elements) + more, 2);
        int kind = 0;
        while (kind < kind_count && !are_congruent(&kinds[kind], &geometry))
            kind++;
        all.elements += own.elements;
        all.nodes += nodes;
        if (kind < kind_count)
            continue;
        all.own_elements += own.elements;
        all.own_nodes += nodes;
        if (kind_count < MOST_KINDS)
            kinds[kind_count++] = geometry;
    }
    return all;
}

static double node_bytes(const hybem_model *model, node_count all)
{
    return component_share(model) *
               (bytes_an_own_node * all.own_nodes + bytes_a_refined_node * all.nodes) +
           rhs_bytes(model, all.nodes);
}

double hybem_solve_bytes(const hybem_forecast *forecast, const hybem_model *model)
{
    if (model->tolerance > 0)
        return process_bytes + node_bytes(model, count_nodes(model, 0));
    return process_bytes + mesh_bytes(forecast, &model->scheme) +
           component_share(model) * bytes_a_node * forecast->nodes +
           bytes_a_near_entry(model) * near_entries(forecast, model) +
           rhs_bytes(model, forecast->nodes);
}

double hybem_matrix_bytes(const hybem_forecast *forecast, const hybem_model *model, double room)
{
    /* Near the break-even point the solver may choose either way, so this leans to the matrix. On
     * splines of high degree GMRES is slow, and hands a small system over to LU. */
    const double leaning = 1.25, slow_degree = 7, small_unknowns = 1e4;
    const double unknowns = model->physics->components * forecast->nodes;
    const bool slow = forecast->degree >= slow_degree && unknowns <= small_unknowns &&
                      !hybem_model_uses_panels(model);
    const double pairs = leaning * far_points(forecast, &model->scheme) * forecast->nodes;
    const hybem_system_size size = {unknowns, pairs,
                                    slow ? INFINITY : near_entries(forecast, model),
                                    rhs_count(model), model->physics->components};
    /* Toward a tolerance, a matrix that was not asked for is part of hybem_refining_bytes. */
    const hybem_solver solver =
        hybem_solver_resolve(model->solver, size, model->tolerance > 0 ? 0 : room);
    return solver.operator_kind == HYBEM_OPERATOR_DENSE ? sizeof(double) * unknowns * unknowns : 0;
}

static bool has_corners(const hybem_model *model)
{
    for (int b = 0; b < model->body_count; b++) {
        const hybem_geometry geometry = model->bodies[b].geometry;
        const hybem_surface_info *info =
            geometry.surface ? hybem_surface_describe(geometry.surface) : geometry.surface_info;
        if (geometry.shape == HYBEM_SHAPE_BOX ||
            (geometry.shape == HYBEM_SHAPE_SURFACE && info && info->faceted))
            return true;
    }
    return false;
}

double hybem_refining_bytes(const hybem_model *model, double narrowest)
{
    const double digits = max2(1, -log10(model->tolerance));
    const node_count all = count_nodes(model, degree_a_digit * max2(0, digits - 2));
    const double elements = min2(all.elements, 2 * all.own_elements);
    const double few =
        component_share(model) * bytes_a_dense_node * (model->matrix ? matrix_growth : 1) *
        (model->container >= 0 ? container_growth : 1) *
        min2(most_dense_nodes,
             nodes_a_digit * (digits - free_digits) * pow(elements, element_exponent));
    const double corners =
        has_corners(model) ? pow(growth_a_corner_digit, max2(0, digits - corner_digits)) : 1;
    const double gaps =
        max2(1, (hybem_model_has_wall(model) && narrowest < 1 ? wall_growth : 1) / sqrt(narrowest));
    return process_bytes + hypot(few * corners * gaps, node_bytes(model, all));
}

/* Raising degrees lengthens the near rows in step with the nodes; cutting panels, less so. */
double hybem_step_bytes(const hybem_model *model, double nodes, double near_fill)
{
    const double first_row = 1000, bytes_a_step_node = 40e3;
    const double row = near_fill > 0 ? near_fill * nodes : first_row;
    const node_count first = count_nodes(model, 0);
    const double own = component_share(model) * bytes_a_step_node +
                       bytes_a_near_entry(model) * min2(row, nodes) *
                           (hybem_model_has_wall(model) ? wall_growth : 1);
    return 2 * process_bytes + rhs_bytes(model, nodes) +
           nodes * (component_share(model) * bytes_a_refined_node +
                    own * first.own_nodes / first.nodes);
}

/* A face's bytes are those of the surface as it was read, and of its polygon. */
double hybem_agglomerated_bytes(const hybem_model *model, double agglomerates)
{
    const double bytes_a_face = 900, bytes_an_agglomerate = 45e3, bytes_a_drive_component = 500;
    const double drives = model->matrix
                              ? max_int(rhs_count(model), model->physics->moments)
                              : 1 + min_int(model->body_count, 2) * model->physics->moments +
                                    8 * (model->probe_count > 0);
    return 2 * process_bytes + bytes_a_face * hybem_model_faces(model) +
           bytes_a_rhs_and_rhs * drives * drives +
           agglomerates * (bytes_an_agglomerate +
                           bytes_a_drive_component * drives * model->physics->components);
}

/* For a rather rough body. A smooth one needs a fifth of this, and a porous one twice as much. */
double hybem_agglomerated_refining_bytes(const hybem_model *model)
{
    const double at_one_percent = 3000, most = HYBEM_DEFAULT_MAX_UNKNOWNS;
    const double each = at_one_percent * pow(0.01 / model->tolerance, 0.75);
    return hybem_agglomerated_bytes(model, min2(most, each * model->body_count));
}

hybem_status hybem_check_memory(const hybem_forecast *forecast, double bytes, double limit,
                                const char *field, hybem_error *err)
{
    limit = hybem_memory_limit(limit);
    if (bytes <= limit && forecast->nodes < 1e8)
        return HYBEM_OK;
    return HYBEM_REFUSE(
        err, HYBEM_ERR_MEMORY, field,
        "%.0f elements of degree %d need about %.3g GB of memory, and a job may use "
        "%.3g GB; lower the level (each one less needs a quarter), the degree or n0",
        forecast->elements, forecast->degree, 1e-9 * bytes, 1e-9 * limit);
}
