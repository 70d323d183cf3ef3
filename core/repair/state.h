/* A surface while it is checked and repaired, and the steps that splines and meshes share. */
#ifndef HYBEM_REPAIR_STATE_H
#define HYBEM_REPAIR_STATE_H

#include "repair/seams.h"

/* Gaps that are closed, tightest first, as shares of the extent. They suit coordinates that were
 * written with about 10, 8 and 6 digits. */
enum { HYBEM_GAP_SHARES = 3 };
extern const double hybem_gap_shares[HYBEM_GAP_SHARES];

typedef struct {
    double area, volume;
} hybem_measures;

typedef struct {
    hybem_surface *surface;
    double extent;     /* the diagonal of its box */
    double rounding;   /* how far its points may be off as stored */
    bool built_in;     /* a built-in shape, which has no patch twice and does not cross itself */
    hybem_ints labels; /* by patch */
    hybem_mesh mesh;   /* empty if the patches are the flat faces of a mesh */
    hybem_seams seams;
    hybem_measures *patches, *components;
} hybem_repair_state;

/* Whether a patch must be flipped, to agree with its neighbours and, if the surface is closed, to
 * face outward. */
static inline bool hybem_repair_must_turn(const hybem_repair_state *state, int patch)
{
    const double volume = state->components[state->seams.links[patch].component].volume;
    return state->seams.flipped[patch] != (state->surface->info.closed && volume < 0);
}

hybem_status hybem_repair_init(hybem_repair_state *state, const char *format, hybem_error *err);
/* Hands over the surface if `status` is HYBEM_OK, frees all else, and gives `status`. */
hybem_status hybem_repair_end(hybem_repair_state *state, hybem_status status, hybem_surface **out);

/* Sets the middle, the extent and the tightest tolerance. */
hybem_status hybem_repair_frame(hybem_repair_state *state, hybem_box box, hybem_error *err);
/* Lists a repair as "`verb` `count` `noun`s`rest`", if there was any. False when out of memory. */
bool hybem_repair_note(hybem_repair_state *state, const char *verb, int count, const char *noun,
                       const char *rest);
/* Drops the patches that are marked, with their faces, labels and links. */
void hybem_repair_drop(hybem_repair_state *state, const bool *dropped);
/* Finds the seams from the geometry, with the tightest tolerance that closes the surface, or the
 * tightest of all if none does. */
hybem_status hybem_repair_close_seams(hybem_repair_state *state, hybem_error *err);

#endif
