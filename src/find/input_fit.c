/* A sample of the list takes a few Newton steps for each k whose degree is near the list's length.
 * The list fits the k, or the type, at whose roots most of the sample already stands. */
#include "find/input_fit.h"

#include <inttypes.h>

#include "find/probe.h"

enum { SAMPLE_POINTS = 1024 };

/* With fewer digits than this, almost any list is as near to the roots as its digits allow. */
enum { LEAST_DIGITS = 4 };

typedef enum { FIT_NONE, FIT_ROUGH, FIT_SHARP } fit_grade;

typedef struct {
    const input_list *list;
    const solver *solver;
    point_list sample;
    double weight; /* the share of the list that one point of the sample stands for */
} trial;

static mr_status trial_init(trial *t, const input_list *list, const solver *s)
{
    *t = (trial){.list = list, .solver = s};
    input_list_sample(&t->sample, list, SAMPLE_POINTS);
    double stored = 0;
    for (size_t i = 0; i < list->run_count; i++)
        stored += (double)list->shapes[i].count;
    if (t->sample.count > 0)
        t->weight = stored / (double)list->points / (double)t->sample.count;
    return t->sample.failed ? OUT_OF_MEMORY(s->job->error) : MR_OK;
}

static probe_fit fit_of(const trial *t, const family *f)
{
    const double digits = (double)t->list->digits;
    return probe_points(points_view(&t->sample), f, family_polynomial(f)->k,
                        digits >= LEAST_DIGITS ? 2 * pow(10, 1 - digits) : 0);
}

static fit_grade grade_of(const trial *t, probe_fit fit)
{
    if (t->weight * (double)fit.sharp >= 0.5)
        return FIT_SHARP;
    return t->weight * (double)fit.rough >= 0.75 ? FIT_ROUGH : FIT_NONE;
}

/* Only a degree near the list's length is tried. Sets *beyond once the degree is far above it. */
static fit_grade grade_at(bool *beyond, const trial *t, int preperiod, int k)
{
    const polynomial *own = family_polynomial(t->solver->family);
    /* A degree that grows slowly is near the list's length at thousands of levels. */
    if (k > POLYNOMIAL_MAX_K && own->degrees[k] != t->list->points)
        return FIT_NONE;
    mr_options options = {.size = sizeof options};
    polynomial_to_options(&options, own);
    /* With a preperiod, only a period names a polynomial. */
    options.preperiod = preperiod;
    options.k = preperiod == 0 ? k : 0;
    options.period = preperiod == 0 ? 0 : k + 2 - preperiod;
    polynomial p;
    if (polynomial_init(&p, &options, NULL) != MR_OK) {
        *beyond = k > own->k;
        return FIT_NONE;
    }
    family *f = NULL;
    fit_grade grade = FIT_NONE;
    *beyond = p.degree > 16 * t->list->points;
    if (!*beyond && 4 * p.degree >= 3 * t->list->points &&
        family_new(&f, &p, t->solver->job->options.simd, NULL) == MR_OK)
        grade = grade_of(t, fit_of(t, f));
    family_free(f);
    polynomial_clear(&p);
    return grade;
}

/* The lowest k with this grade, or 0. */
static int lowest_k(const trial *t, int preperiod, fit_grade grade)
{
    const int most = FLINT_MAX(family_polynomial(t->solver->family)->k, POLYNOMIAL_MAX_K);
    bool beyond = false;
    for (int k = FLINT_MAX(preperiod - 1, 1); k <= most && !beyond; k++)
        if (grade_at(&beyond, t, preperiod, k) == grade)
            return k;
    return 0;
}

/* Fails with the name of another member of the family, if the list has its roots. */
static mr_status refuse_other_member(const trial *t, const char *path)
{
    const polynomial *p = family_polynomial(t->solver->family);
    mr_error *error = t->solver->job->error;
    for (int preperiod = 2; p->preperiod != 0 && preperiod <= POLYNOMIAL_MAX_K + 1; preperiod++) {
        const int k = lowest_k(t, preperiod, FIT_SHARP);
        if (k > 0)
            return FAIL(error, MR_BAD_INPUT,
                        "%s belongs to another polynomial: it fits preperiod %d and period %d, "
                        "not %d and %d",
                        path, preperiod, k + 2 - preperiod, p->preperiod, p->cycle);
    }
    const int k = p->preperiod == 0 ? lowest_k(t, 0, FIT_SHARP) : 0;
    if (k > 0 && p->only_cycle)
        return FAIL(error, MR_BAD_INPUT,
                    "%s belongs to another polynomial: it fits period %d, not period %d", path,
                    k + p->cycle - p->k, p->cycle);
    if (k > 0)
        return FAIL(error, MR_BAD_INPUT,
                    "%s belongs to another polynomial: it fits k = %d, not k = %d", path, k, p->k);
    return MR_OK;
}

static mr_status check(const trial *t, const char *path)
{
    const probe_fit fit = fit_of(t, t->solver->family);
    if (grade_of(t, fit) == FIT_SHARP)
        return MR_OK;
    TRY(refuse_other_member(t, path));
    if (grade_of(t, fit) == FIT_ROUGH)
        return MR_OK;
    return FAIL(t->solver->job->error, MR_BAD_INPUT,
                "%s belongs to another polynomial, or is too rough: about %.0f%% of its %" PRIu64
                " points are near a root of this one, which has the degree %" PRIu64,
                path, 100 * t->weight * (double)fit.rough, t->list->points,
                family_polynomial(t->solver->family)->degree);
}

mr_status input_list_check(const input_list *list, const solver *s, const char *path)
{
    trial t;
    mr_status status = trial_init(&t, list, s);
    if (status == MR_OK)
        status = check(&t, path);
    points_clear(&t.sample);
    return status;
}

mr_status input_list_find_k(int *k, const input_list *list, const solver *s, const char *path)
{
    trial t;
    const mr_status status = trial_init(&t, list, s);
    *k = status == MR_OK ? lowest_k(&t, 0, FIT_SHARP) : 0;
    if (status == MR_OK && *k == 0)
        *k = lowest_k(&t, 0, FIT_ROUGH);
    points_clear(&t.sample);
    if (status != MR_OK || *k > 0)
        return status;
    return FAIL(s->job->error, MR_BAD_INPUT,
                "%s belongs to another family, or is too rough: no k of this one fits its %" PRIu64
                " points",
                path, list->points);
}
