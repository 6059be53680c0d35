/* The children in one part of a Mandelbrot level, made from the level below and its survey alone.
 * So the last level is never stored: each part is refined and proved as soon as it is made. And no
 * process hears of the points that need Ehrlich-Aberth in another's parts. */
#ifndef FIND_OFFSPRING_H
#define FIND_OFFSPRING_H

#include "find/build.h"
#include "find/real_centres.h"
#include "find/survey.h"

enum { PART_MOST_STEPS = 128 };

/* What Ehrlich-Aberth did in one part. */
typedef struct {
    uint64_t stopped;                 /* points that it brought to roots */
    uint64_t moving[PART_MOST_STEPS]; /* how many points took each step */
} step_counts;

typedef struct {
    step_counts steps;
    bool complete; /* the children are as many as the survey counted */
} offspring_report;

/* Replaces `points`, which are what survey_collect gives, by the children above the axis, sorted by
 * x. They cover the halo, and a few lie beyond. The sorted `reals` are the part's real children. */
mr_status offspring_of_part(point_list *points, offspring_report *report, const solver *s,
                            const survey *v, size_t part, const real_list *reals, mr_error *error);

/* A level that is stored. The caller clears `next`, after a failure too. */
mr_status offspring_level(level *next, const solver *s, const level *parents);

#endif
