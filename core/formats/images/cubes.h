/* The cases of marching cubes, derived from one rule: on each face of the cube the surface cuts off
 * the corners that are outside the body, so two inside corners on a diagonal are joined. Both cubes
 * at a face follow it, which makes the surface a closed manifold.
 *
 * Corner c is at (c & 1, c >> 1 & 1, c >> 2). Edge 3 c + d runs from corner c along axis d. */
#ifndef HYBEM_FORMATS_IMAGES_CUBES_H
#define HYBEM_FORMATS_IMAGES_CUBES_H

enum { HYBEM_CUBE_CASES = 256, HYBEM_CUBE_MOST_TRIANGLES = 5 };

/* Each triangle has its corners on three edges, anticlockwise as seen from outside the body. */
typedef struct {
    unsigned char count, edges[HYBEM_CUBE_MOST_TRIANGLES][3];
} hybem_cube_case;

/* Bit c of `inside` is set if corner c is in the body. */
hybem_cube_case hybem_cube_case_of(int inside);

#endif
