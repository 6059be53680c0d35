/* Approximations in double to all roots of one p_k.
 *
 * Vertical lines cut the plane into parts. A part's points wait on the shelf as a tree of the FMM,
 * so that the rest of the plane sees them through their expansions. The few points that needed
 * Ehrlich-Aberth, or that lie near a border, are `resident`, and every process holds them.
 *
 * A Mandelbrot level has the points above the axis alone: the others are their conjugates and the
 * real roots, which real_centres lists whenever they are needed. */
#ifndef FIND_LEVEL_H
#define FIND_LEVEL_H

#include "equation/family.h"
#include "find/points.h"
#include "store/shelf.h"

/* What all steps of the first stage share. */
typedef struct {
    job *job;
    team *team;
    const shelf *shelf;
    const family *family;
    size_t workers;          /* the threads of the whole team */
    uint64_t resident_limit; /* the most resident points that the memory budget allows */
} solver;

typedef struct {
    double lo, hi;       /* the part is lo <= x < hi */
    uint64_t count;      /* of the points in its tree */
    uint64_t real_count; /* of the real roots of a Mandelbrot polynomial */
    uint64_t x_at, y_at; /* where the coordinates are in the tree's bytes */
} part_shape;

typedef struct {
    part_shape shape;
    blob points, reals; /* trees; none where the count is 0 */
} level_part;

enum { LEVEL_RECORDED_STEPS = 511 };

/* Zero is no level. */
typedef struct {
    int k;
    uint32_t serial; /* tells the files of one level from those of the one before */
    level_part *parts;
    size_t part_count;
    point_list resident; /* sorted by x */
    bool resumed;        /* from a checkpoint, whose trees are read for their points alone */
    uint64_t by_aberth;  /* how many of the points came out of Ehrlich-Aberth */
    int steps;
    uint64_t moving[LEVEL_RECORDED_STEPS]; /* how many points each step moved */
} level;

/* How many parts a level has. The result depends on the polynomial alone, and divides that of any
 * higher level. */
size_t level_part_count(const family *f, int k);

/* Whether the level two above that of this k is made from it a part at a time (offspring.h). */
bool level_has_offspring(const family *f, mr_start start, int k);

/* Whether those offspring are the last level, which is then not stored. */
bool level_is_last_stored(const family *f, mr_start start, int k);

/* How far beyond a border a part must see. */
double level_halo(double border);

/* Chooses a border in (lo, hi) with about `rank` of the sorted points on its left. */
double level_border(fmm_points sorted, size_t rank, size_t leeway, double lo, double hi);

/* Draws all borders of a level whose parts are empty, so that they cut the points evenly. */
void level_draw_borders(level *l, fmm_points sorted);

/* Gives the level `count` empty parts. */
mr_status level_init(level *l, int k, uint32_t serial, size_t count, mr_error *error);
void level_clear(level *l);

/* Removes the level's files. */
void level_remove(const level *l, const shelf *s);

/* How many points the level has, without mirror images and pinned real roots. */
uint64_t level_held(const level *l);

/* How many more points the level needs to have one for each root. */
uint64_t level_lack(const level *l, const family *f);

blob_name level_blob(const level *l, blob_kind kind, size_t index);
fmm_points part_points(const level_part *p);

/* Appends the points of a part, the resident ones included, and with `halo` those just beyond it.
 */
void level_collect(point_list *points, const level *l, size_t index, bool halo);

/* Appends the real roots of the Mandelbrot polynomial p_k with lo <= x < hi. */
mr_status level_append_reals(point_list *points, const solver *s, int k, double lo, double hi,
                             mr_error *error);

/* Appends the pinned real roots of a part, from the left. */
mr_status level_collect_reals(point_list *points, const solver *s, const level *l, size_t index,
                              mr_error *error);

/* The accuracy of all sums at level k. */
fmm_settings level_fmm_settings(const solver *s, int k, size_t leaf_size);

#endif
