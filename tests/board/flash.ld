/* The flash of an LM3S6965. Nothing but the stack may be in RAM. */
MEMORY { FLASH (rx) : ORIGIN = 0, LENGTH = 256K }

SECTIONS {
    .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) } > FLASH
    .data : { *(.data*) *(.bss*) *(COMMON) } > FLASH
    /DISCARD/ : { *(.ARM.exidx*) }
}

ASSERT(SIZEOF(.data) == 0, "there is global state")
