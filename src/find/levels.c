#include "find/levels.h"

#include "find/children.h"
#include "find/circles.h"
#include "find/offspring.h"

bool levels_use_circles(const family *f, mr_start start)
{
    return !family_has_continuation(f) || start == MR_START_CIRCLES;
}

/* The level from which level k is started, or -1 if it is started from one circle. It is the
 * highest whose roots have about three children each, or more. */
static int parent_of(const family *f, int k)
{
    if (family_has_continuation(f))
        return k > 2 ? k - 2 : (k == 2 && children_are_sure(f) ? 1 : -1);
    int parent = k - 1;
    while (parent >= 0 && 2.8 * (double)family_degree(f, parent) > (double)family_degree(f, k))
        parent--;
    return parent >= 0 && family_degree(f, parent) >= 2 ? parent : -1;
}

bool levels_end_at(const level *l, const solver *s)
{
    return l->k == family_polynomial(s->family)->k ||
           level_is_last_stored(s->family, s->job->options.start, l->k);
}

mr_status levels_next(level *next, const solver *s, level *current)
{
    const polynomial *p = family_polynomial(s->family);
    const int reached = current->part_count > 0 ? current->k : -1;
    int k = p->k;
    while (parent_of(s->family, k) > reached)
        k = parent_of(s->family, k);
    if (reached < 0 || levels_use_circles(s->family, s->job->options.start))
        return circles_level(next, s, current, k);
    if (level_has_offspring(s->family, s->job->options.start, reached))
        return offspring_level(next, s, current);
    return children_level(next, s, current, k);
}
