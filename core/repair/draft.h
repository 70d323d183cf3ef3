/* A surface while it is checked: the steps that splines and meshes share. */
#ifndef HYBEM_REPAIR_DRAFT_H
#define HYBEM_REPAIR_DRAFT_H

#include "repair/seams.h"

/* Gaps that are closed, tightest first, as shares of the extent. */
enum { HYBEM_GAP_SHARES = 3 };
extern const double hybem_gap_shares[HYBEM_GAP_SHARES];

typedef struct {
    double area, volume;
} hybem_measures;

typedef struct {
    hybem_surface *surface;
    double extent;     /* the diagonal of its box */
    double rounding;   /* how far its points may be off as stored */
    bool trusted;      /* a built-in shape, which has no patch twice and does not cross itself */
    hybem_ints labels; /* by patch */
    hybem_mesh mesh;   /* empty if the patches are the flat faces of a mesh */
    hybem_seams seams;
    hybem_measures *patches, *components;
} hybem_draft;

/* To agree with its neighbours and, if the surface is closed, to face outward. */
static inline bool hybem_draft_must_turn(const hybem_draft *draft, int patch)
{
    const double volume = draft->components[draft->seams.links[patch].component].volume;
    return draft->seams.flipped[patch] != (draft->surface->info.closed && volume < 0);
}

hybem_status hybem_draft_init(hybem_draft *draft, const char *format, hybem_error *err);
/* Hands over the surface if `status` is HYBEM_OK, frees all else, and gives `status`. */
hybem_status hybem_draft_end(hybem_draft *draft, hybem_status status, hybem_surface **out);

/* Sets the middle, the extent and the tightest tolerance. */
hybem_status hybem_draft_frame(hybem_draft *draft, hybem_box box, hybem_error *err);
/* Lists a repair as "`verb` `count` `noun`s`rest`", if there was any. False when out of memory. */
bool hybem_draft_note(hybem_draft *draft, const char *verb, int count, const char *noun,
                      const char *rest);
/* Drops the patches that are marked, with their faces, labels and links. */
void hybem_draft_drop(hybem_draft *draft, const bool *dropped);
/* Drops patches without area, and those that lie on others. */
hybem_status hybem_draft_drop_covered(hybem_draft *draft, bool of_solids, hybem_error *err);
/* Finds the seams from the geometry, with the tightest tolerance that closes the surface, or the
 * tightest of all if none does. */
hybem_status hybem_draft_close_seams(hybem_draft *draft, hybem_error *err);
/* Once the seams are known: measures and orients the surface, drops cavities, names any defect. */
hybem_status hybem_draft_finish(hybem_draft *draft, hybem_error *err);

#endif
