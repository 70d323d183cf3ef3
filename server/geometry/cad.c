/* A solve's cost grows with the number of elements and hardly with their order. So the meshes are
 * of high order, each finer than the last, and the first that the next one confirms is taken. */
#include "geometry/cad.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/stopwatch.h"
#include "geometry/gmsh.h"

enum { MOST_ELEMENTS = 5000 }; /* a mesh with more is only used to measure the one before */
static const int per_circle[] = {6, 9, 14, 21, 32, 48, 72};
enum { LEVELS = sizeof per_circle / sizeof *per_circle };
static const double widest_gap = 3e-5; /* that is sewn, over the extent */

typedef struct {
    gmsh_session gmsh;
    hybem_surface *best, *last; /* the best of those measured, and the finest */
    double error;               /* of `best` */
    double wanted, last_error;
    bool confirmed; /* a mesh with folds has shown that `last` is good enough, by `last_error` */
    int best_level, last_level; /* in per_circle */
    hybem_surface *flawed;      /* the first that had a defect */
    bool open[2];               /* by recipe.sew: the present fineness left a hole */
    bool tried_uniting;
    bool folds_stay; /* refining about them has failed once */
} search;

static bool has_time(const search *self)
{
    return stopwatch_seconds() < self->gmsh.deadline;
}

static hybem_status list_repairs(const gmsh_session *gmsh, gmsh_recipe recipe,
                                 hybem_surface *surface, hybem_error *err)
{
    char sentence[96];
    hybem_status status = HYBEM_OK;
    if (recipe.sew && gmsh->gap > 0) {
        snprintf(sentence, sizeof sentence, "sewed any gaps of up to %.1g",
                 gmsh->gap * gmsh->extent / gmsh->cad->unit);
        hybem_surface_set_error(surface, gmsh->gap);
        status = hybem_surface_add_repair(surface, sentence, err);
    }
    if (status != HYBEM_OK || gmsh->solids[1] >= gmsh->solids[0])
        return status;
    snprintf(sentence, sizeof sentence, "united %d solids into %d, since they touch or overlap",
             gmsh->solids[0], gmsh->solids[1]);
    return hybem_surface_add_repair(surface, sentence, err);
}

static bool has_defect(const hybem_surface *surface)
{
    return surface && hybem_surface_describe(surface)->defect[0];
}

/* Reads Gmsh's mesh. If it has a defect, tries again with the elements around each sharp tip
 * replaced by a fan. Near a cone's tip of half angle a, a ring of nodes has fewer than three
 * members out to 3 / (2 pi sin a) times the least element size, which is 14 at 2 degrees; `radii`
 * are in that unit. */
static hybem_status read_mesh(const gmsh_session *gmsh, gmsh_recipe recipe, const char *bytes,
                              size_t size, hybem_surface **surface, hybem_error *err)
{
    static const double radii[] = {16, 48};
    const hybem_status status = hybem_surface_read(bytes, size, surface, err);
    const double least = gmsh->extent / gmsh->cad->unit / pow(recipe.per_circle, 3);
    for (size_t k = 0; k < sizeof radii / sizeof *radii && gmsh->tip_count && has_defect(*surface);
         k++) {
        const hybem_tips tips = {gmsh->tips, gmsh->tip_count, radii[k] * least};
        hybem_surface *fanned = NULL;
        const bool sound =
            hybem_surface_read_fanned(bytes, size, &tips, &fanned, NULL) == HYBEM_OK &&
            !has_defect(fanned);
        hybem_surface_destroy(sound ? *surface : fanned);
        *surface = sound ? fanned : *surface;
    }
    return status;
}

static hybem_surface *make_mesh(search *self, gmsh_recipe recipe, failure *why)
{
    size_t size = 0;
    char *bytes = gmsh_mesh(&self->gmsh, recipe, &size, why);
    hybem_surface *surface = NULL;
    hybem_error err = {0};
    if (bytes && (read_mesh(&self->gmsh, recipe, bytes, size, &surface, &err) != HYBEM_OK ||
                  list_repairs(&self->gmsh, recipe, surface, &err) != HYBEM_OK)) {
        failure_set(why, 422, "", "Gmsh's mesh of the file cannot be used: %s.", err.message);
        hybem_surface_destroy(surface);
        surface = NULL;
    }
    free(bytes);
    return surface;
}

/* Uniting the solids is slow and can fail, so it is tried only once a mesh has a defect. If it
 * works, all later meshes are united too. */
static hybem_surface *united_if_needed(search *self, gmsh_recipe recipe, failure *why)
{
    hybem_surface *surface = make_mesh(self, recipe, why);
    if (!has_defect(surface) || self->gmsh.solids[0] < 2 || self->tried_uniting)
        return surface;
    self->tried_uniting = self->gmsh.unite = true;
    hybem_surface *united = make_mesh(self, recipe, why);
    self->gmsh.unite = united;
    if (!united)
        return surface;
    hybem_surface_destroy(surface);
    return united;
}

static double measure_error(hybem_surface *coarse, const hybem_surface *fine)
{
    double error = INFINITY;
    hybem_error err = {0};
    return hybem_surface_measure_error(coarse, fine, &error, &err) == HYBEM_OK ? error : INFINITY;
}

/* A mesh that only measures the one before need not be unfolded: its nodes lie on the true surface
 * all the same. */
static bool confirms_last(search *self, const hybem_surface *folded)
{
    if (!self->last || self->error <= self->wanted || !hybem_surface_describe(folded)->closed)
        return false;
    self->last_error = measure_error(self->last, folded);
    return self->confirmed = self->last_error <= self->wanted;
}

/* A curved side folds its element where the face is narrow, as between two close circles. Refining
 * only there takes far fewer elements than a finer mesh would. */
static hybem_surface *unfolded(search *self, gmsh_recipe recipe, failure *why)
{
    enum { MOST_FOLDS = 500, MOST_TURNS = 8 };
    hybem_fold folds[MOST_FOLDS];
    recipe.folds = folds;
    hybem_surface *surface = united_if_needed(self, recipe, why);
    for (int turn = 0; surface && hybem_surface_fold(surface, 0) && !self->folds_stay; turn++) {
        if (confirms_last(self, surface))
            return surface;
        const hybem_fold *fold = NULL;
        for (int k = 0; (fold = hybem_surface_fold(surface, k)) && recipe.fold_count < MOST_FOLDS;
             k++)
            folds[recipe.fold_count++] = *fold;
        hybem_surface *finer =
            !fold && turn < MOST_TURNS && has_time(self) ? make_mesh(self, recipe, why) : NULL;
        self->folds_stay = !finer;
        if (finer) {
            hybem_surface_destroy(surface);
            surface = finer;
        }
    }
    self->folds_stay |= recipe.fold_count > 0 && has_defect(surface);
    return surface;
}

/* NULL unless the mesh bounds a body, or has confirmed the last one. */
static hybem_surface *try_recipe(search *self, gmsh_recipe recipe, failure *why)
{
    hybem_surface *surface = unfolded(self, recipe, why);
    if (!has_defect(surface) || self->confirmed)
        return surface;
    self->open[recipe.sew] = hybem_surface_has_hole(surface);
    if (self->flawed)
        hybem_surface_destroy(surface);
    else
        self->flawed = surface;
    return NULL;
}

/* IGES faces mostly need sewing, but that can spoil a face with a pole. High orders can fold an
 * element, as at a cone's tip. */
static hybem_surface *sound_mesh(search *self, int fineness, failure *why)
{
    const bool sew = self->gmsh.cad->kind == HYBEM_CAD_IGES;
    const gmsh_recipe recipes[] = {{fineness, 6, true, sew, NULL, 0},
                                   {fineness, 6, false, sew, NULL, 0},
                                   {fineness, 6, true, !sew, NULL, 0},
                                   {2 * fineness, 2, false, sew, NULL, 0}};
    hybem_surface *surface = NULL;
    self->open[0] = self->open[1] = false;
    for (size_t k = 0; k < sizeof recipes / sizeof *recipes && !surface && has_time(self); k++) {
        const bool needless = !sew && recipes[k].sew && self->flawed && !self->open[false];
        if (!self->open[recipes[k].sew] && !needless)
            surface = try_recipe(self, recipes[k], why);
    }
    return surface;
}

static void advance(search *self, hybem_surface *fine, int level)
{
    const double error = self->confirmed ? self->last_error
                         : self->last    ? measure_error(self->last, fine)
                                         : INFINITY;
    self->confirmed = false;
    if (error < self->error) {
        hybem_surface_destroy(self->best);
        self->best = self->last;
        self->best_level = self->last_level;
        self->error = error;
    } else {
        hybem_surface_destroy(self->last);
    }
    self->last = fine;
    self->last_level = level;
}

static bool is_open(const search *self)
{
    return !self->last && self->flawed && hybem_surface_has_hole(self->flawed);
}

/* Sews with a wider gap, since a finer mesh seldom closes a hole. If the hole stays, this mesh is
 * kept, and an open mesh is not searched for folds. So it has a low order, which seldom folds. */
static hybem_surface *sewn_widely(search *self, failure *why)
{
    const gmsh_recipe recipe = {2 * per_circle[0], 2, false, true, NULL, 0};
    self->gmsh.gap = widest_gap;
    hybem_surface *surface = has_time(self) ? make_mesh(self, recipe, why) : NULL;
    if (surface) {
        hybem_surface_destroy(self->flawed);
        self->flawed = has_defect(surface) ? surface : NULL;
    }
    return self->flawed ? NULL : surface;
}

static void refine(search *self, failure *why)
{
    int misses = 0;
    for (int k = 0; k < LEVELS && self->error > self->wanted; k++) {
        hybem_surface *fine = sound_mesh(self, per_circle[k], why);
        if (!fine && misses == 0 && is_open(self))
            fine = sewn_widely(self, why);
        if (fine)
            advance(self, fine, k);
        else if (++misses >= 4 || is_open(self))
            return;
        if (self->best && hybem_surface_describe(self->last)->elements > MOST_ELEMENTS)
            return;
    }
}

/* A mesh with the zones so far, measured against the next finer one; or NULL. */
static hybem_surface *measured_mesh(search *self, int level, double *error, failure *why)
{
    hybem_surface *mesh = sound_mesh(self, per_circle[level], why);
    const bool usable = mesh && hybem_surface_describe(mesh)->elements <= MOST_ELEMENTS;
    hybem_surface *finer = usable ? sound_mesh(self, per_circle[level + 1], why) : NULL;
    *error = finer ? measure_error(mesh, finer) : INFINITY;
    hybem_surface_destroy(finer);
    if (isfinite(*error))
        return mesh;
    hybem_surface_destroy(mesh);
    return NULL;
}

static double shortfall(const hybem_surface *mesh, double error, cad_accuracy wanted)
{
    return fmax(error / wanted.error, zones_excess(mesh, &wanted.demands));
}

/* Refines the best mesh where gaps demand it; or all over, after a turn that gained little. */
static void refine_at_gaps(search *self, cad_accuracy wanted, failure *why)
{
    enum { MOST_TURNS = 8, MOST_IDLE_TURNS = 2 };
    double least = shortfall(self->best, self->error, wanted);
    int level = self->best_level;
    for (int turn = 0, idle = 0; turn < MOST_TURNS && idle < MOST_IDLE_TURNS && least > 1; turn++) {
        level += idle > 0 || zones_excess(self->best, &wanted.demands) <= 1 ||
                 !zones_add(&self->gmsh.zones, self->best, per_circle[level], &wanted.demands);
        if (level + 1 == LEVELS || !has_time(self))
            return;
        double error = INFINITY;
        hybem_surface *mesh = measured_mesh(self, level, &error, why);
        const double left = mesh ? shortfall(mesh, error, wanted) : INFINITY;
        const bool gains = left < fmax(1, least / 2);
        hybem_surface_destroy(gains ? self->best : mesh);
        self->best = gains ? mesh : self->best;
        least = gains ? left : least;
        idle = gains ? 0 : idle + 1;
    }
}

/* On parts with many holes and fillets, the coarsest mesh of order 3 was good to 6e-4 and that of
 * order 4 to 3e-5, in half the time of order 6 or less. */
static int intricate_order(cad_accuracy wanted)
{
    return wanted.demands.count > 0 || wanted.error < 1e-4 ? 6 : wanted.error < 1e-3 ? 4 : 3;
}

hybem_surface *cad_mesh(const hybem_cad *cad, cad_accuracy wanted, failure *why)
{
    search self = {.error = INFINITY, .wanted = wanted.error};
    failure_set(why, 422, "",
                "Gmsh gave no second mesh of the file by which to measure the first. Remove its "
                "small features, or send a mesh of it.");
    if (gmsh_open(&self.gmsh, cad, why)) {
        self.gmsh.intricate_order = intricate_order(wanted);
        refine(&self, why);
    }
    self.wanted = INFINITY; /* at gaps, every mesh must be sound */
    if (self.best && zones_excess(self.best, &wanted.demands) > 1)
        refine_at_gaps(&self, wanted, why);
    gmsh_close(&self.gmsh);
    hybem_surface_destroy(self.last);
    if (!self.best)
        return self.flawed;
    hybem_surface_destroy(self.flawed);
    return self.best;
}
