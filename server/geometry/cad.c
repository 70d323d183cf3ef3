/* A solve's cost grows with the number of elements and hardly with their order. So the meshes are
 * of high order, each finer than the last, and the first that the next one confirms is taken. */
#include "geometry/cad.h"

#include <math.h>
#include <stdlib.h>

#include "base/stopwatch.h"
#include "geometry/gmsh.h"

enum { MOST_ELEMENTS = 5000 }; /* a mesh with more is only used to measure the one before */
static const int per_circle[] = {6, 9, 14, 21, 32, 48, 72};
static const double share_of_tolerance = 0.2;

typedef struct {
    gmsh_session gmsh;
    hybem_surface *best, *last; /* the best of those measured, and the finest */
    double error;               /* of `best` */
    hybem_surface *flawed;      /* the first that had a defect */
    bool open[2];               /* by recipe.sew: the present fineness left a hole */
} search;

static bool has_time(const search *self)
{
    return stopwatch_seconds() < self->gmsh.deadline;
}

/* NULL unless the mesh bounds a body. */
static hybem_surface *try_recipe(search *self, gmsh_recipe recipe, problem *why)
{
    size_t size = 0;
    char *bytes = gmsh_mesh(&self->gmsh, recipe, &size, why);
    hybem_surface *surface = NULL;
    hybem_error err = {0};
    if (bytes && hybem_surface_read(bytes, size, &surface, &err) != HYBEM_OK)
        problem_set(why, 422, "", "Gmsh's mesh of the file cannot be used: %s.", err.message);
    free(bytes);
    if (!surface || !hybem_surface_describe(surface)->defect[0])
        return surface;
    self->open[recipe.sew] = !hybem_surface_describe(surface)->closed;
    if (self->flawed)
        hybem_surface_destroy(surface);
    else
        self->flawed = surface;
    return NULL;
}

/* IGES faces mostly need sewing, but that can spoil a face with a pole. High orders can fold an
 * element, as at a cone's tip. */
static hybem_surface *sound_mesh(search *self, int fineness, problem *why)
{
    const bool sew = self->gmsh.cad->kind == HYBEM_CAD_IGES;
    const gmsh_recipe recipes[] = {{fineness, 6, true, sew},
                                   {fineness, 6, false, sew},
                                   {fineness, 6, true, !sew},
                                   {2 * fineness, 2, false, sew}};
    hybem_surface *surface = NULL;
    self->open[0] = self->open[1] = false;
    for (size_t k = 0; k < sizeof recipes / sizeof *recipes && !surface && has_time(self); k++)
        if (!self->open[recipes[k].sew])
            surface = try_recipe(self, recipes[k], why);
    return surface;
}

/* Moving a sphere's surface by d changes its torque by 3 d / R. The mean distance has no signs
 * that could cancel; the area and the volume speak for thin parts. Twice the difference bounds the
 * coarse mesh's error if the fine one has at most half of it. */
static double measure_error(const hybem_surface *coarse, const hybem_surface *fine)
{
    const hybem_surface_info *a = hybem_surface_describe(coarse), *b = hybem_surface_describe(fine);
    double distance = 0;
    hybem_error err = {0};
    if (hybem_surface_distance(coarse, fine, &distance, &err) != HYBEM_OK)
        return INFINITY;
    const double radius = sqrt(b->area / (4 * M_PI));
    return 2 * fmax(3 * distance / radius,
                    fmax(fabs(a->area / b->area - 1), fabs(a->volume / b->volume - 1)));
}

static void advance(search *self, hybem_surface *fine)
{
    const double error = self->last ? measure_error(self->last, fine) : INFINITY;
    if (error < self->error) {
        hybem_surface_destroy(self->best);
        self->best = self->last;
        self->error = error;
    } else {
        hybem_surface_destroy(self->last);
    }
    self->last = fine;
}

static void refine(search *self, double wanted, problem *why)
{
    int misses = 0;
    for (size_t k = 0; k < sizeof per_circle / sizeof *per_circle && self->error > wanted; k++) {
        hybem_surface *fine = sound_mesh(self, per_circle[k], why);
        /* A finer mesh may cure a fold, but hardly a hole. */
        const bool open =
            !self->last && self->flawed && !hybem_surface_describe(self->flawed)->closed;
        if (fine)
            advance(self, fine);
        else if (++misses >= (open ? 2 : 4))
            return;
        if (self->best && hybem_surface_describe(self->last)->elements > MOST_ELEMENTS)
            return;
    }
}

hybem_surface *cad_mesh(const hybem_cad *cad, double tolerance, problem *why)
{
    search self = {.error = INFINITY};
    problem_set(why, 422, "",
                "Gmsh gave no second mesh of the file by which to measure the first. Remove its "
                "small features, or send a mesh of it.");
    if (gmsh_open(&self.gmsh, cad, why))
        refine(&self, share_of_tolerance * tolerance, why);
    gmsh_close(&self.gmsh);
    hybem_surface_destroy(self.last);
    if (!self.best)
        return self.flawed;
    hybem_surface_destroy(self.flawed);
    hybem_surface_set_error(self.best, self.error);
    return self.best;
}
