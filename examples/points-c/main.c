/* Throws a set of simulated points from plus to minus, and prints each scan. */

#include <stdio.h>

#include "point_machine.h"

/* The scans that the blades take from one end to the other. */
#define TRAVEL 3

int main(void) {
    point_machine_machine points;
    int position = 0;
    point_machine_init(&points);

    for (int scan = 1; scan <= 6; scan++) {
        const point_machine_input in = {
            .vacant = true,
            .at_plus = position == 0,
            .at_minus = position == TRAVEL,
            .want_minus = scan > 1,
        };
        const point_machine_output out = point_machine_step(&points, &in);
        position += out.drive_minus - out.drive_plus;
        printf("scan %d: %s\n", scan, point_machine_state_name(point_machine_get_state(&points)));
    }
    return 0;
}
