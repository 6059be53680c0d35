#include "find/build.h"

#include <stdlib.h>

enum { PART_LEAF_SIZE = 384 };

static bool are_near(double a, double b, double x, double y, double same_root)
{
    return fabs(a - b) <= same_root * point_scale(x, y);
}

/* Within a run of nearly equal x, repeats are neighbours in the order of y. */
static size_t sift_run(point_list *points, point_list *repeats, size_t kept, size_t first,
                       size_t end, double same_root, mr_simd simd)
{
    double *x = points->x, *y = points->y;
    points->failed |= !fmm_sort_by_x(y + first, x + first, end - first, simd);
    const size_t start = kept;
    for (size_t i = first; i < end; i++) {
        if (kept == start || !are_near(y[i], y[kept - 1], x[i], y[i], same_root)) {
            x[kept] = x[i];
            y[kept++] = y[i];
        } else if (repeats != NULL) {
            points_add(repeats, x[i], y[i]);
        }
    }
    points->failed |= !fmm_sort_by_x(x + start, y + start, kept - start, simd);
    return kept;
}

size_t points_sift(point_list *points, point_list *repeats, double same_root, mr_simd simd)
{
    if (!points_sort(points, simd))
        return 0;
    double *x = points->x, *y = points->y;
    const size_t count = points->count;
    size_t kept = 0;
    for (size_t first = 0, end = 1; first < count; first = end++) {
        while (end < count && are_near(x[end], x[end - 1], x[end], y[end], same_root))
            end++;
        if (end - first > 1) {
            kept = sift_run(points, repeats, kept, first, end, same_root, simd);
        } else {
            x[kept] = x[first];
            y[kept++] = y[first];
        }
    }
    points->count = kept;
    return count - kept;
}

/* The offset keeps the points off every line of symmetry. */
void points_on_circle(point_list *points, const family *f, int k, uint64_t count)
{
    const double radius = fmax(family_root_bound(f, k), 0x1p-200);
    const double arc = family_pins_reals(f) ? M_PI : 2 * M_PI;
    for (uint64_t i = 0; i < count; i++) {
        const double angle = arc * ((double)i + 0.37) / (double)count;
        points_add(points, radius * cos(angle), radius * sin(angle));
    }
}

typedef struct {
    const level_method *plan;
    level *next;
    size_t split; /* new parts for each coarse one */
    candidates *lists;
} building;

static mr_status store_tree(blob *stored, part_shape *shape, const building *g, blob_name name,
                            fmm_points points, mr_error *error)
{
    if (points.count == 0)
        return MR_OK;
    const fmm_settings settings = level_fmm_settings(g->plan->solver, g->plan->k, PART_LEAF_SIZE);
    fmm_sources *tree = fmm_sources_build(points, NULL, &settings);
    if (tree == NULL)
        return OUT_OF_MEMORY(error);
    if (shape != NULL) {
        shape->x_at = (uint64_t)((const char *)fmm_sources_points(tree).x - (const char *)tree);
        shape->y_at = (uint64_t)((const char *)fmm_sources_points(tree).y - (const char *)tree);
    }
    return shelf_put(stored, g->plan->solver->shelf, name, tree, fmm_sources_bytes(tree), error);
}

/* Cuts a coarse part so that the new ones will have equally many rows, real ones included. */
static mr_status draw_borders(const building *g, size_t part, candidates *lists, mr_error *error)
{
    const part_shape *whole = &g->plan->coarse->parts[part].shape;
    fmm_points rows = points_view(&lists->found);
    if (g->split > 1 && lists->reals.count > rows.count / 64) {
        lists->more_work.count = 0;
        points_append(&lists->more_work, rows);
        points_append(&lists->more_work, points_view(&lists->reals));
        if (!points_sort(&lists->more_work, g->plan->solver->job->options.simd))
            return OUT_OF_MEMORY(error);
        rows = points_view(&lists->more_work);
    }
    const size_t share = rows.count / g->split;
    double lo = whole->lo;
    for (size_t i = 1; i <= g->split; i++) {
        const double hi = i == g->split
                              ? whole->hi
                              : level_border(rows, i * share, share / 32 + 1, lo, whole->hi);
        g->next->parts[part * g->split + i - 1].shape = (part_shape){.lo = lo, .hi = hi};
        lo = hi;
    }
    return MR_OK;
}

/* Shares the sorted points among the new parts. Those within a halo of a border, or beyond the
 * part, are appended to `strays`. */
static mr_status store_parts(point_list *strays, const building *g, size_t part, candidates *lists,
                             mr_error *error)
{
    TRY(draw_borders(g, part, lists, error));
    const fmm_points sorted = points_view(&lists->found);
    size_t used = 0;
    for (size_t index = part * g->split; index < (part + 1) * g->split; index++) {
        level_part *p = &g->next->parts[index];
        const double lo = p->shape.lo, hi = p->shape.hi;
        const size_t first = points_below(sorted, lo + 2 * level_halo(lo));
        const size_t end = points_below(sorted, hi - 2 * level_halo(hi));
        const fmm_points inside = points_slice(sorted, first, end);
        const fmm_points reals = points_between(points_view(&lists->reals), lo, hi);
        points_append(strays, points_slice(sorted, used, first));
        used = first + inside.count;
        p->shape.count = inside.count;
        p->shape.real_count = reals.count;
        TRY(store_tree(&p->points, &p->shape, g, level_blob(g->next, BLOB_POINTS, index), inside,
                       error));
        TRY(store_tree(&p->reals, NULL, g, level_blob(g->next, BLOB_REALS, index), reals, error));
    }
    points_append(strays, points_slice(sorted, used, sorted.count));
    return MR_OK;
}

static mr_status build_part(byte_buffer *result, void *context, size_t part, int worker,
                            mr_error *error)
{
    const building *g = context;
    const solver *s = g->plan->solver;
    const part_shape *whole = &g->plan->coarse->parts[part].shape;
    const mr_simd simd = s->job->options.simd;
    candidates *lists = &g->lists[worker];
    lists->found.count = lists->starts.count = lists->spares.count = 0;
    lists->reals.count = lists->work.count = lists->more_work.count = 0;
    lists->counts = (search_counts){0};
    if (family_pins_reals(s->family))
        TRY(level_append_reals(&lists->reals, s, g->plan->k, whole->lo, whole->hi, error));
    TRY(g->plan->search(lists, g->plan->context, part, error));
    if (g->plan->trusted)
        (void)points_sort(&lists->found, simd);
    else
        (void)points_sift(&lists->found, &lists->starts, SAME_ROOT, simd);

    /* An untrusted stray may repeat a point of the next part, and only the iteration can tell. */
    point_list *resident = &lists->work;
    resident->count = 0;
    if (!lists->found.failed)
        TRY(store_parts(g->plan->trusted ? resident : &lists->starts, g, part, lists, error));
    if (lists->found.failed || lists->starts.failed || lists->spares.failed || resident->failed ||
        lists->more_work.failed)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < g->split; i++)
        bytes_append(result, &g->next->parts[part * g->split + i].shape, sizeof(part_shape));
    bytes_append(result, &lists->counts, sizeof lists->counts);
    points_save(result, points_view(resident));
    points_save(result, points_view(&lists->starts));
    points_save(result, points_view(&lists->spares));
    job_advance(g->plan->solver->job, 1);
    return MR_OK;
}

/* Maps the trees that another process wrote. */
static mr_status find_trees(const building *g, size_t index)
{
    const solver *s = g->plan->solver;
    level_part *p = &g->next->parts[index];
    if (p->shape.count > 0)
        TRY(shelf_find(&p->points, s->shelf, level_blob(g->next, BLOB_POINTS, index), false,
                       s->job->error));
    if (p->shape.real_count > 0)
        TRY(shelf_find(&p->reals, s->shelf, level_blob(g->next, BLOB_REALS, index), false,
                       s->job->error));
    return MR_OK;
}

static mr_status gather(start_list *h, const building *g, const team_results *results)
{
    for (size_t part = 0; part < results->count; part++) {
        byte_reader reader = team_result(results, part);
        for (size_t i = part * g->split; i < (part + 1) * g->split; i++) {
            bytes_read(&g->next->parts[i].shape, sizeof(part_shape), &reader);
            if (!team_owns(g->plan->solver->team, part))
                TRY(find_trees(g, i));
        }
        search_counts more;
        bytes_read(&more, sizeof more, &reader);
        h->counts.unwanted += more.unwanted;
        h->counts.other_periods += more.other_periods;
        h->counts.merged += more.merged;
        h->counts.mirrored += more.mirrored;
        h->counts.roots += more.roots;
        for (size_t i = 0; i < BLOCK_MOST_STEPS; i++)
            h->counts.moving[i] += more.moving[i];
        points_load(&g->next->resident, &reader);
        points_load(&h->starts, &reader);
        points_load(&h->spares, &reader);
    }
    const bool failed = h->starts.failed || h->spares.failed || g->next->resident.failed;
    return failed ? OUT_OF_MEMORY(g->plan->solver->job->error) : MR_OK;
}

mr_status start_list_fit(start_list *h, const level *l, const solver *s)
{
    point_list *starts = &h->starts;
    const size_t lack = level_lack(l, s->family);
    const size_t more = lack > starts->count ? lack - starts->count : 0;
    points_take_evenly(starts, points_view(&h->spares),
                       more < h->spares.count ? more : h->spares.count);
    (void)points_sort(starts, s->job->options.simd);
    swarm_nudge(starts, s->family, SAME_ROOT);
    if (starts->count < lack)
        points_on_circle(starts, s->family, l->k, lack - starts->count);
    return starts->failed || h->spares.failed ? OUT_OF_MEMORY(s->job->error) : MR_OK;
}

void start_list_clear(start_list *h)
{
    points_clear(&h->starts);
    points_clear(&h->spares);
}

mr_status level_build(level *next, start_list *h, const level_method *plan)
{
    job *j = plan->solver->job;
    const size_t count = plan->coarse->part_count;
    /* A level that is not stored has the parts of its parents. */
    const family *f = plan->solver->family;
    const size_t parts =
        level_part_count(f, plan->k + 2 * level_is_last_stored(f, j->options.start, plan->k));
    building g = {plan, next, parts > count ? parts / count : 1, NULL};
    TRY(level_init(next, plan->k, plan->coarse->serial + 1, count * g.split, j->error));
    TRY(job_stage(j, "approximate", plan->k, count));
    g.lists = calloc((size_t)j->options.threads, sizeof *g.lists);
    if (g.lists == NULL)
        return OUT_OF_MEMORY(j->error);
    team_results results;
    mr_status status = team_map(&results, plan->solver->team, count, build_part, &g);
    if (status == MR_OK)
        status = gather(h, &g, &results);
    team_results_clear(&results);
    for (int i = 0; i < j->options.threads; i++) {
        points_clear(&g.lists[i].found);
        points_clear(&g.lists[i].starts);
        points_clear(&g.lists[i].spares);
        points_clear(&g.lists[i].reals);
        points_clear(&g.lists[i].work);
        points_clear(&g.lists[i].more_work);
    }
    free(g.lists);
    return status;
}
