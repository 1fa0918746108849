"use strict";
// What a step means, as in system/step.rs. A value is its place in its signal's domain.

/** A step that a draft does not settle: it has no rule for it, or several that disagree. */
class Unsettled extends Error {
  constructor(message, rules) {
    super(message);
    this.rules = rules;
  }
}

function valueText(signal, value) {
  if (signal.names) return signal.names[value];
  return String(BigInt(signal.low ?? 0) + BigInt(value));
}

function holds(words, word) {
  const allows = ([signal, intervals]) =>
    intervals.some(([low, high]) => low <= word[signal] && word[signal] <= high);
  return words.some((cube) => cube.every(allows));
}

function startOf(machine) {
  const parts = machine.parts.map((part) => {
    const { initial, states, timers } = machine.tables[part.table];
    return { state: initial, timers: timers.map(() => 0), outputs: states[initial].outputs };
  });
  return { inputs: machine.inputs.map((input) => input.default), parts };
}

function stepPart(table, before, inputs) {
  const state = table.states[before.state];
  const word = [...inputs, ...before.timers];
  const [rule, ...later] = state.rules.filter((rule) => holds(rule.words, word));
  if (!rule) throw new Unsettled(`A gap: state "${state.name}" has no rule for these inputs.`, []);
  const rivals = later.filter((other) => other.conflicts?.some((it) => rule.conflicts?.includes(it)));
  if (rivals.length > 0) {
    const cells = [rule, ...rivals].map((it) => it.text).join(" and ");
    throw new Unsettled(`A conflict: ${cells} match these inputs.`, [rule, ...rivals]);
  }
  const count = (steps, timer) =>
    rule.restarts.includes(timer) ? 0 : Math.min(steps + 1, table.timers[timer]);
  return {
    state: rule.next,
    timers: before.timers.map(count),
    outputs: rule.outputs,
    rule,
    transition: `${before.state}/${state.rules.indexOf(rule)}`,
  };
}

function step(machine, before, inputs) {
  const parts = [...before.parts];
  const read = (feed) => {
    const from = feed.delayed ? before.parts : parts;
    const value = "input" in feed ? inputs[feed.input] : from[feed.part].outputs[feed.output];
    return feed.values ? feed.values[value] : value + feed.offset;
  };
  for (const index of machine.order) {
    const { table, feeds } = machine.parts[index];
    parts[index] = stepPart(machine.tables[table], before.parts[index], feeds.map(read));
  }
  return { inputs, parts };
}
