/* Steps the point machine on random words. Prints a hash of its outputs, its size, and the stack that a step took. */

#include "point_machine.h"

void print(uint32_t number);

#define UNTOUCHED 0xA5A5A5A5u

int main(void) {
    point_machine_machine m;
    uint32_t random = 1, hash = 0, words = 64;
    volatile uint32_t *stack;
    point_machine_init(&m);
    __asm__ volatile("mov %0, sp" : "=r"(stack));
    for (uint32_t at = 1; at <= words; at++) {
        *(stack - at) = UNTOUCHED;
    }
    for (int step = 0; step < 10000; step++) {
        random = random * 1664525u + 1013904223u;
        const uint32_t word = random >> 24;
        const point_machine_input in = { word & 1, word & 2, word & 4, word & 8, word & 16, word & 32, word & 64, word & 128 };
        const point_machine_output out = point_machine_step(&m, &in);
        hash = hash * 33 + (out.drive_plus | out.drive_minus << 1 | out.trailed << 2 | out.shows_plus << 3 | out.shows_minus << 4);
    }
    while (words > 0 && *(stack - words) == UNTOUCHED) {
        words--;
    }
    print(hash);
    print(sizeof m);
    print(4 * words);
    return 0;
}
