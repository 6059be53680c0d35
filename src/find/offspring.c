/* The children of the part's parents and of its guests are found (pullback.h). If too few lie in
 * the part, the points that failed or repeated a root take Ehrlich-Aberth steps. As in a block
 * (block.c), the parents' polynomial q stands for all that is not at hand:
 *
 *     a = 4 q'/q (z)  +  sum over the children x of 1 / (z - x)
 *                     -  sum over their parents c of 4 / (z - c).
 */
#include "find/offspring.h"

#include <stdlib.h>

#include "find/aberth.h"
#include "find/pullback.h"

/* After so many steps, only points inside the part keep the iteration going. */
enum { FREE_STEPS = 12 };

/* There are few targets, and an error in the sum only slows them. So the trees are coarse. */
enum { LEAVES_PER_START = 16, LEAST_LEAF = 256 };
static const double tolerance = 1e-6;

/* Centres are well conditioned, and from k = 29 on some are nearer together than SAME_ROOT. */
static const double same_root = 0x1p-49;

enum { CHILDREN, REAL_CHILDREN, PARENTS, REAL_PARENTS, FIXED_LISTS };

typedef struct {
    const solver *solver;
    int k; /* of the children */
    const part_shape *shape;
    double expected;
    point_list fixed[FIXED_LISTS], starts;
} brood;

static bool set_sums(swarm *w, const brood *b, fmm_sources *const fixed[FIXED_LISTS],
                     const fmm_settings *settings)
{
    const fmm_points moving = points_view(w->moving);
    fmm_sources *own[2] = {fmm_sources_build(moving, NULL, settings),
                           fmm_sources_build(points_view(&w->stopped), NULL, settings)};
    fmm_targets *targets = fmm_targets_build(moving, settings);
    const bool built = own[0] != NULL && own[1] != NULL && targets != NULL;
    if (built) {
        for (int i = 0; i < FIXED_LISTS; i++)
            fmm_targets_add(targets, fixed[i], i < PARENTS ? 1 : -4, i == CHILDREN || i == PARENTS);
        for (int i = 0; i < 2; i++)
            fmm_targets_add(targets, own[i], 1, true);
        fmm_targets_finish(w->sums.x, w->sums.y, targets);
        double *re = w->newton.x, *im = w->newton.y;
        family_newton(re, im, w->family, b->k - 2, moving.x, moving.y, moving.count);
        for (size_t i = 0; i < moving.count; i++) {
            const double factor = 4 / (re[i] * re[i] + im[i] * im[i]);
            w->sums.x[i] += factor * re[i];
            w->sums.y[i] -= factor * im[i];
        }
    }
    fmm_targets_free(targets);
    free(own[0]);
    free(own[1]);
    return built;
}

static size_t count_inside(const brood *b, const point_list *points)
{
    size_t count = 0;
    for (size_t i = 0; i < points->count; i++)
        count += points->x[i] >= b->shape->lo && points->x[i] < b->shape->hi &&
                 points->y[i] > AXIS_NOISE;
    return count;
}

/* How many roots the part has beyond its children, with mirror images. */
static double lack_of(const brood *b)
{
    const double lo = b->shape->lo, hi = b->shape->hi;
    const size_t above = points_between(points_view(&b->fixed[CHILDREN]), lo, hi).count;
    const size_t real = points_between(points_view(&b->fixed[REAL_CHILDREN]), lo, hi).count;
    return b->expected - (double)(2 * above + real);
}

/* Points that close in on a cluster take many steps, but surplus ones soon leave the part. */
static bool is_worth_a_step(const brood *b, const swarm *w, int done)
{
    return done < PART_MOST_STEPS && w->moving->count > 0 &&
           lack_of(b) != (double)(2 * count_inside(b, &w->stopped)) &&
           (done < FREE_STEPS || count_inside(b, w->moving) > 0);
}

/* Adds the roots that the starts reach to the children, until the part lacks none. Returns false if
 * memory ran out. */
static bool iterate(brood *b, step_counts *steps)
{
    const family *f = b->solver->family;
    const fmm_settings settings = {b->solver->job->options.simd, tolerance,
                                   LEAST_LEAF + b->fixed[CHILDREN].count /
                                                    (LEAVES_PER_START * b->starts.count)};
    point_list *moving = &b->starts;
    swarm w;
    swarm_nudge(moving, f, same_root / 4);
    bool sound = swarm_init(&w, f, b->k, moving, LACK_UNKNOWN, settings.simd);
    fmm_sources *fixed[FIXED_LISTS];
    for (int i = 0; i < FIXED_LISTS; i++) {
        fixed[i] = fmm_sources_build(points_view(&b->fixed[i]), NULL, &settings);
        sound &= fixed[i] != NULL;
    }
    for (int step = 0; sound && is_worth_a_step(b, &w, step); step++) {
        steps->moving[step] = moving->count;
        sound = set_sums(&w, b, fixed, &settings);
        family_newton(w.newton.x, w.newton.y, f, b->k, moving->x, moving->y, moving->count);
        if (sound)
            (void)swarm_step(&w);
    }
    for (int i = 0; i < FIXED_LISTS; i++)
        free(fixed[i]);
    points_keep_above(&w.stopped, AXIS_NOISE);
    sound &= points_sort(&w.stopped, settings.simd);
    steps->stopped = points_between(points_view(&w.stopped), b->shape->lo, b->shape->hi).count;
    points_merge(&b->fixed[CHILDREN], points_view(&w.stopped));
    swarm_clear(&w);
    return sound;
}

static bool breed(offspring_report *report, brood *b)
{
    point_list *found = &b->fixed[CHILDREN];
    for (int i = PARENTS; i <= REAL_PARENTS; i++)
        pullback_children(found, &b->starts, b->solver, b->k, points_view(&b->fixed[i]));
    points_keep_above(found, AXIS_NOISE);
    (void)points_sift(found, &b->starts, same_root, b->solver->job->options.simd);
    *report = (offspring_report){0};
    if (lack_of(b) != 0 && b->starts.count > 0) {
        /* The real guests' real children are not at hand, so q must go on standing for them. */
        points_keep_above(&b->fixed[PARENTS], 0);
        if (!iterate(b, &report->steps))
            return false;
    }
    report->complete = lack_of(b) == 0;
    return true;
}

mr_status offspring_of_part(point_list *points, offspring_report *report, const solver *s,
                            const survey *v, size_t part, const real_list *reals, mr_error *error)
{
    brood b = {.solver = s,
               .k = v->parents->k + 2,
               .shape = &v->parents->parts[part].shape,
               .expected = survey_children(v, part)};
    points_append(&b.fixed[PARENTS], points_view(points));
    b.fixed[CHILDREN] = *points;
    b.fixed[CHILDREN].count = 0;
    for (size_t i = 0; i < reals->count; i++)
        points_add(&b.fixed[REAL_CHILDREN], reals->high[i], 0);
    const mr_status status =
        level_collect_reals(&b.fixed[REAL_PARENTS], s, v->parents, part, error);
    bool failed = status == MR_OK && !breed(report, &b);
    *points = b.fixed[CHILDREN];
    failed |= points->failed || b.starts.failed;
    for (int i = CHILDREN + 1; i < FIXED_LISTS; i++) {
        failed |= b.fixed[i].failed;
        points_clear(&b.fixed[i]);
    }
    points_clear(&b.starts);
    return status == MR_OK && failed ? OUT_OF_MEMORY(error) : status;
}

typedef struct {
    const solver *solver;
    survey survey;
} descent;

static mr_status search(candidates *lists, const void *context, size_t part, mr_error *error)
{
    const descent *d = context;
    const part_shape *shape = &d->survey.parents->parts[part].shape;
    const real_list reals = {.high = lists->reals.x, .count = lists->reals.count};
    point_list *children = &lists->more_work;
    offspring_report unused;
    survey_collect(children, &d->survey, part);
    TRY(offspring_of_part(children, &unused, d->solver, &d->survey, part, &reals, error));
    points_append(&lists->found, points_between(points_view(children), shape->lo, shape->hi));
    return MR_OK;
}

/* The few roots that no part found start from one circle, in the field of the whole level. */
mr_status offspring_level(level *next, const solver *s, const level *parents)
{
    descent d = {.solver = s};
    start_list h = {0};
    mr_status status = survey_take(&d.survey, s, parents);
    if (status == MR_OK)
        status =
            level_build(next, &h, &(level_method){s, parents->k + 2, parents, true, search, &d});
    survey_clear(&d.survey);
    if (status == MR_OK)
        status = aberth_complete_from(next, s, &h);
    start_list_clear(&h);
    return status;
}
