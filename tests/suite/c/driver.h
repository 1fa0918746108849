/* A function that steps one machine on the numbers of `words`, and prints a line for each step:
   whether it was allowed, and then the machine and the outputs. READ, SHOW and DAMAGE say what to
   do with each member. */

#include <assert.h>
#include <stdio.h>
#include <string.h>

static FILE *words;

static long long number(void) {
    long long read;
    assert(fscanf(words, "%lld", &read) == 1);
    return read;
}

#define SHOWN(member) printf(" %lld", (long long)member);

/* Both ways to step must leave a damaged machine alone. */
#define DAMAGED(P, damage) { \
    P##_machine sound = m, damaged; \
    damage; \
    memcpy(&damaged, &m, sizeof m); \
    assert(!P##_try_step(&m, &in, &out)); \
    P##_step(&m, &in); \
    assert(memcmp(&damaged, &m, sizeof m) == 0); \
    m = sound; \
}

#define DRIVER(P, READ, SHOW, DAMAGE) \
    static void P##_show(P##_machine m, P##_output out) { \
        SHOW \
        puts(""); \
    } \
    static void P##_drive(void) { \
        P##_machine m, careful; \
        P##_input in = { 0 }; \
        P##_output out = { 0 }; \
        P##_init(&m); \
        for (long long steps = number(); steps > 0; steps--) { \
            READ \
            DAMAGE \
            DAMAGED(P, memset(&m, 0xFF, sizeof m)) \
            careful = m; \
            printf("%d", P##_try_step(&careful, &in, &out)); \
            P##_show(careful, out); \
            printf("1"); \
            out = P##_step(&m, &in); \
            P##_show(m, out); \
        } \
        puts(""); \
    }
