/* The point machine as one would write it without the table: shared conditions, and one case for the resting states. */

#include "point_machine.h"

static bool may_move(const point_machine_input *in) {
    return !in->locked && (in->vacant || in->emergency);
}

static bool to_plus(const point_machine_input *in) {
    return may_move(in) && in->want_plus && !in->want_minus;
}

static bool to_minus(const point_machine_input *in) {
    return may_move(in) && in->want_minus && !in->want_plus;
}

static bool forced(const point_machine_input *in) {
    return !in->vacant && !in->at_plus && !in->at_minus;
}

static point_machine_state sensed(const point_machine_input *in) {
    if (in->at_plus == in->at_minus) {
        return POINT_MACHINE_STATE_UNDETECTED;
    }
    return in->at_plus ? POINT_MACHINE_STATE_PLUS : POINT_MACHINE_STATE_MINUS;
}

void point_machine_init(point_machine_machine *m) {
    m->state = POINT_MACHINE_STATE_UNDETECTED;
}

point_machine_output point_machine_step(point_machine_machine *m, const point_machine_input *in) {
    point_machine_state state = m->state;
    switch (state) {
    case POINT_MACHINE_STATE_UNDETECTED:
    case POINT_MACHINE_STATE_PLUS:
    case POINT_MACHINE_STATE_MINUS:
        if (forced(in)) {
            state = POINT_MACHINE_STATE_TRAILED;
        } else if (to_minus(in) && !in->at_minus) {
            state = POINT_MACHINE_STATE_TO_MINUS;
        } else if (to_plus(in) && !in->at_plus) {
            state = POINT_MACHINE_STATE_TO_PLUS;
        } else {
            state = sensed(in);
        }
        break;
    case POINT_MACHINE_STATE_TO_PLUS:
        if (to_minus(in)) {
            state = in->at_minus ? sensed(in) : POINT_MACHINE_STATE_TO_MINUS;
        } else if (in->at_plus) {
            state = sensed(in);
        }
        break;
    case POINT_MACHINE_STATE_TO_MINUS:
        if (to_plus(in)) {
            state = in->at_plus ? sensed(in) : POINT_MACHINE_STATE_TO_PLUS;
        } else if (in->at_minus) {
            state = sensed(in);
        }
        break;
    case POINT_MACHINE_STATE_TRAILED:
        if (in->recorded && !forced(in)) {
            state = sensed(in);
        }
        break;
    }
    m->state = state;
    return (point_machine_output){
        .drive_plus = state == POINT_MACHINE_STATE_TO_PLUS,
        .drive_minus = state == POINT_MACHINE_STATE_TO_MINUS,
        .trailed = state == POINT_MACHINE_STATE_TRAILED,
        .shows_plus = state == POINT_MACHINE_STATE_PLUS,
        .shows_minus = state == POINT_MACHINE_STATE_MINUS,
    };
}
