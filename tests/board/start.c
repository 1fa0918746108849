/* What a Cortex-M needs before main. Output and the exit status go to the emulator by semihosting. */

#include <stddef.h>
#include <stdint.h>

int main(void);

static void semihost(uint32_t operation, uintptr_t argument) {
    __asm__ volatile("mov r0, %0; mov r1, %1; bkpt 0xAB" : : "r"(operation), "r"(argument) : "r0", "r1", "memory");
}

/* Prints a number and a space. */
void print(uint32_t number) {
    char text[12];
    size_t at = sizeof text;
    text[--at] = '\0';
    text[--at] = ' ';
    do {
        text[--at] = (char)('0' + number % 10);
        number /= 10;
    } while (number > 0);
    semihost(0x04, (uintptr_t)&text[at]);
}

static void fail(void) {
    semihost(0x18, 0x20023);
}

void reset(void) {
    if (main() == 0) {
        semihost(0x18, 0x20026);
    }
    fail();
}

/* The stack's top, and the handlers of reset and of the faults. */
__attribute__((section(".vectors"), used)) static void (*const vectors[])(void) = {
    (void (*)(void))0x20010000, reset, fail, fail, fail, fail, fail
};
