/* The door's interface as the manual shows it. It is both C and C++. */

#include <assert.h>
#include <string.h>

#include "door.h"

int main(void) {
    door_machine m;
    door_init(&m);
    door_input in = DOOR_DEFAULT_INPUT;
    assert(in.event == DOOR_EVENT_NOTHING && DOOR_FINGERPRINT != 0);

    in.event = DOOR_EVENT_COIN;
    door_output out = door_step(&m, &in);
    assert(m.variables.n == 1 && out.lamp == DOOR_LAMP_RED && out.action_count == 0);

    in.push = true;
    in.speed = 121;
    assert(!door_try_step(&m, &in, &out) && out.lamp == DOOR_LAMP_RED);
    out = door_step(&m, &in);
    assert(door_get_state(&m) == DOOR_STATE_SHUT && out.lamp == DOOR_LAMP_GREEN && !out.bell);

    in.speed = 40;
    assert(door_try_step(&m, &in, &out) && out.bell && out.action_count == 2);
    assert(out.action[0] == DOOR_ACTION_UNLOCK && out.action[1] == DOOR_ACTION_THANK);

    assert(!door_try_step(&m, &in, &out) && !m.refused);
    door_step(&m, &in);
    assert(m.refused && strcmp(door_state_name(door_get_state(&m)), "Open") == 0);
    return 0;
}
