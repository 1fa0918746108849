/* Runs the point machine's suite, and prints the case at which it ended. */

#include <stddef.h>
#include <stdint.h>

void print(uint32_t number);
const char *point_machine_suite(uint32_t *test, uint32_t *step);

int main(void) {
    uint32_t test, step;
    const char *const wrong = point_machine_suite(&test, &step);
    print(test);
    return wrong != NULL;
}
