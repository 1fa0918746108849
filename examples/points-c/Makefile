# The point machine in C. `make run` throws the points once, and `make test` runs the table's suite.

TABLETOOL ?= tabletool
TABLE ?= ../../tables/point-machine.xlsx
BUILD ?= build
CFLAGS ?= -std=c99 -O2 -Wall -Wextra -Wconversion -pedantic -Werror

.PHONY: all run test clean
all: $(BUILD)/points

run: $(BUILD)/points
	$<

test: $(BUILD)/suite
	$<

clean:
	$(RM) -r $(BUILD)

# This also writes point_machine.h. It fails if a requirement of the table does not hold.
$(BUILD)/point_machine.c: $(TABLE)
	mkdir -p $(BUILD)
	$(TABLETOOL) export $< -o $@

$(BUILD)/suite.c: $(TABLE)
	mkdir -p $(BUILD)
	$(TABLETOOL) tests $< -o $@

$(BUILD)/points: main.c $(BUILD)/point_machine.c
	$(CC) $(CFLAGS) -I$(BUILD) $^ -o $@

$(BUILD)/suite: $(BUILD)/suite.c $(BUILD)/point_machine.c
	$(CC) $(CFLAGS) $^ -o $@
