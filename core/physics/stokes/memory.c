#include "physics/stokes/memory.h"

#include "solvers/bordered.h"

/* The program, its libraries and a small job's pictures. */
static const double process_bytes = 11e6;
/* A 3 x 3 block of the near correction with its column, and a point of a far rule. */
static const double bytes_a_near_entry = 52, bytes_a_far_point = 220;
/* The preconditioner, the Krylov vectors and the fast sum's share, on a mesh as given. */
static const double bytes_a_node = 15e3;
/* For each right-hand side: a node's fields, and an entry of the resistance and of the mobility. */
static const double bytes_a_side_and_node = 700, bytes_a_side_and_side = 150;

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
static const double resistance_growth = 1.6, container_growth = 2;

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

static int side_count(const hybem_problem *problem)
{
    return problem->resistance ? HYBEM_MODES * hybem_body_count(problem) : 1;
}

static double sides_bytes(const hybem_problem *problem, double nodes)
{
    const double sides = side_count(problem);
    return sides * (bytes_a_side_and_node * nodes + bytes_a_side_and_side * sides);
}

/* A near row is some elements wide, and holds at most its own body and a neighbour. */
static double near_entries(const hybem_forecast *forecast, const hybem_problem *problem)
{
    const double paper_width = 3, spline_width = 12, panel_width = 8;
    const double width = problem->scheme.name != HYBEM_SCHEME_AUTO ? paper_width
                         : hybem_problem_uses_panels(problem)      ? panel_width
                                                                   : spline_width;
    const double per_side = sqrt(forecast->nodes / forecast->elements);
    const double within_reach = forecast->nodes * min2(1, 2.0 / hybem_body_count(problem));
    return forecast->nodes * min2(within_reach, pow(width * per_side + forecast->degree, 2));
}

typedef struct {
    double elements, own_elements, nodes, own_nodes;
} census;

static bool are_congruent(const hybem_geometry *a, const hybem_geometry *b)
{
    return a->shape == b->shape && a->surface == b->surface && a->surface_info == b->surface_info &&
           a->patches == b->patches && a->level == b->level && a->degree == b->degree &&
           a->scale == b->scale && v3_distance(v3_load(a->size), v3_load(b->size)) == 0;
}

/* The first mesh, with the degree of its panels raised by `more`. */
static census count_nodes(const hybem_problem *problem, double more)
{
    enum { MOST_KINDS = 32 };
    hybem_geometry kinds[MOST_KINDS];
    const bool panels = hybem_problem_uses_panels(problem);
    census all = {0};
    for (int b = 0, kind_count = 0; b < hybem_body_count(problem); b++) {
        const hybem_geometry geometry = hybem_body_at(problem, b).geometry;
        hybem_forecast own = {0};
        hybem_error ignored = {0};
        if (hybem_body_forecast(problem, b, panels, &own, &ignored) != HYBEM_OK)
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

static double census_bytes(const hybem_problem *problem, census all)
{
    return bytes_an_own_node * all.own_nodes + bytes_a_refined_node * all.nodes +
           sides_bytes(problem, all.nodes);
}

double hybem_solve_bytes(const hybem_forecast *forecast, const hybem_problem *problem)
{
    if (hybem_problem_tolerance(problem) > 0)
        return process_bytes + census_bytes(problem, count_nodes(problem, 0));
    return process_bytes + mesh_bytes(forecast, &problem->scheme) + bytes_a_node * forecast->nodes +
           bytes_a_near_entry * near_entries(forecast, problem) +
           sides_bytes(problem, forecast->nodes);
}

double hybem_matrix_bytes(const hybem_forecast *forecast, const hybem_problem *problem, double room)
{
    /* Near the break-even point the solver may choose either way, so this leans to the matrix. On
     * splines of high degree GMRES is slow, and hands a small system over to LU. */
    const double leaning = 1.25, slow_degree = 7, small_unknowns = 1e4;
    const double unknowns = 3 * forecast->nodes;
    const bool slow = forecast->degree >= slow_degree && unknowns <= small_unknowns &&
                      !hybem_problem_uses_panels(problem);
    const double pairs = leaning * far_points(forecast, &problem->scheme) * forecast->nodes;
    const hybem_system_size size = {
        unknowns, pairs, slow ? INFINITY : near_entries(forecast, problem), side_count(problem), 3};
    /* Toward a tolerance, a matrix that was not asked for is part of hybem_refining_bytes. */
    const hybem_solver solver = hybem_solver_resolve(
        problem->solver, size, hybem_problem_tolerance(problem) > 0 ? 0 : room);
    return solver.operator_kind == HYBEM_OPERATOR_DENSE ? sizeof(double) * unknowns * unknowns : 0;
}

static bool has_corners(const hybem_problem *problem)
{
    for (int b = 0; b < hybem_body_count(problem); b++) {
        const hybem_geometry geometry = hybem_body_at(problem, b).geometry;
        const hybem_surface_info *info =
            geometry.surface ? hybem_surface_describe(geometry.surface) : geometry.surface_info;
        if (geometry.shape == HYBEM_SHAPE_BOX ||
            (geometry.shape == HYBEM_SHAPE_SURFACE && info && info->faceted))
            return true;
    }
    return false;
}

static bool has_wall(const hybem_problem *problem)
{
    return v3_norm(v3_load(problem->wall.normal)) > 0;
}

static bool has_container(const hybem_problem *problem)
{
    for (int b = 0; b < hybem_body_count(problem); b++)
        if (hybem_body_at(problem, b).container)
            return true;
    return false;
}

double hybem_refining_bytes(const hybem_problem *problem, double narrowest)
{
    const double digits = max2(1, -log10(hybem_problem_tolerance(problem)));
    const census all = count_nodes(problem, degree_a_digit * max2(0, digits - 2));
    const double elements = min2(all.elements, 2 * all.own_elements);
    const double few = bytes_a_dense_node * (problem->resistance ? resistance_growth : 1) *
                       (has_container(problem) ? container_growth : 1) *
                       min2(most_dense_nodes, nodes_a_digit * (digits - free_digits) *
                                                  pow(elements, element_exponent));
    const double corners =
        has_corners(problem) ? pow(growth_a_corner_digit, max2(0, digits - corner_digits)) : 1;
    const double gaps =
        max2(1, (has_wall(problem) && narrowest < 1 ? wall_growth : 1) / sqrt(narrowest));
    return process_bytes + hypot(few * corners * gaps, census_bytes(problem, all));
}

/* Raising degrees lengthens the near rows in step with the nodes; cutting panels, less so. */
double hybem_step_bytes(const hybem_problem *problem, double nodes, const hybem_solution *before)
{
    const double first_row = 1000, bytes_a_step_node = 40e3;
    const double row =
        before ? before->near_entries * nodes / pow(before->discretisation.space.count, 2)
               : first_row;
    const census first = count_nodes(problem, 0);
    const double own = bytes_a_step_node + bytes_a_near_entry * min2(row, nodes) *
                                               (has_wall(problem) ? wall_growth : 1);
    return 2 * process_bytes + sides_bytes(problem, nodes) +
           nodes * (bytes_a_refined_node + own * first.own_nodes / first.nodes);
}
