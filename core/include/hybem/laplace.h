/* Laplace's equation around bodies, or in a container: electrostatics, steady heat flow and
 * diffusion. With r = x - y, the normal n into the medium and the flux q = du/dn:
 *
 *   int q / r = -pv int u (r . n) / r^3 - 4 pi (1 - C) u(y) - 4 pi field . y
 *
 * In a container with fluxes alone, the mean of u on the container is set to zero.
 *
 * A surface picture has the point data normal, value, flux and, where it is known, flux_error; that
 * of a capacitance has normal and flux, with the first conductor at the value 1. A grid's picture
 * has value, gradient and location. */
#ifndef HYBEM_LAPLACE_H
#define HYBEM_LAPLACE_H

#include "hybem/solution.h"

HYBEM_BEGIN_DECLS

/* Of a body or a region. Where the given value jumps at a region's border, that region's flux is
 * infinite, and is given as NaN. */
typedef struct {
    double flux;  /* int du/dn dS */
    double value; /* the mean of u */
    double area;
    /* Estimated, in the same units. They are NaN on a mesh as given. */
    struct {
        double flux, value;
    } errors;
} hybem_laplace_result;

typedef struct {
    hybem_location location;
    double value, gradient[3]; /* NaN in the body; the gradient also on a sharp edge */
    struct {
        double value, gradient;
    } errors;
    bool on_edge;
} hybem_laplace_probe;

/* True relative errors. NaN where no exact value is known. */
typedef struct {
    double flux_l2, flux_max; /* of q on the surface, against its greatest value */
    double flux;              /* of its integral */
    double value, gradient;   /* the worst over the probes, against the greatest on the surface */
    double capacitance, polarizability;
} hybem_laplace_errors;

/* The conductors are the bodies that are no containers; a container is held at the value 0. */
typedef struct {
    int count;
    /* count x count, row by row: -int q dS / (4 pi) on one conductor when another has the value 1.
     * The unit sphere has 1. The tolerance refers to each entry against sqrt(C_ii C_jj). */
    const double *matrix;
    /* The dipole moment of an uncharged conductor in a unit field, over the permittivity. A sphere
     * has three times its volume. NaN unless the conductor is alone. */
    double polarizability[3][3];
} hybem_capacitance;

/* These give NULL for an index out of range, and for a problem that has no such result. */
const hybem_laplace_result *hybem_laplace_body(const hybem_solution *solution, int index);
const hybem_laplace_result *hybem_laplace_region(const hybem_solution *solution, int body,
                                                 int region);
const hybem_laplace_probe *hybem_laplace_probe_at(const hybem_solution *solution, int index);
const hybem_laplace_errors *hybem_laplace_true_errors(const hybem_solution *solution);
const hybem_capacitance *hybem_solution_capacitance(const hybem_solution *solution);

HYBEM_END_DECLS

#endif
