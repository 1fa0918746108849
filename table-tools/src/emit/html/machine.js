"use strict";
// Runs the programs of model/program.rs. A value is its place in its signal's domain.

/** A step that a draft does not settle: it has no rule for it, or several that disagree. */
class Unsettled extends Error {
  constructor(message, rules) {
    super(message);
    this.rules = rules;
  }
}

function valueText(signal, value) {
  if (signal.names) return signal.names[value];
  if (!signal.isHexadecimal) return decimalText(signal, value);
  const digits = (value) => (BigInt(signal.low) + BigInt(value)).toString(16).toUpperCase();
  return `0x${digits(value).padStart(digits(signal.last).length, "0")}`;
}

function decimalText({ low = 0, decimals = 0 }, value) {
  const count = BigInt(low) + BigInt(value);
  const digits = String(OPERATORS.abs(count)).padStart(decimals + 1, "0");
  const point = digits.length - decimals;
  return `${count < 0n ? "-" : ""}${digits.slice(0, point)}${decimals ? "." : ""}${digits.slice(point)}`;
}

const OPERATORS = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "&": (a, b) => a & b,
  mod: (a, b) => a % b,
  min: (a, b) => (a < b ? a : b),
  max: (a, b) => (a > b ? a : b),
  abs: (a) => (a < 0n ? -a : a),
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

function evaluate([operator, ...operands], word) {
  if (operator === "number") return BigInt(operands[0]);
  if (operator === "signal") return BigInt(operands[0]) + BigInt(word[operands[1]]);
  return BigInt(OPERATORS[operator](...operands.map((operand) => evaluate(operand, word))));
}

function holds(words, word) {
  const allows = ([signal, intervals]) =>
    intervals.some(([low, high]) => low <= word[signal] && word[signal] <= high);
  return words.some((cube) => cube.every(allows));
}

function startOf(machine) {
  const parts = machine.parts.map((part) => machine.tables[part.table].start);
  return { inputs: machine.inputs.map((input) => input.default), parts };
}

/** The variables after a rule, and the names of those that it drove out of their ranges. */
function assign(table, rule, word, first) {
  const [changed, overflows] = [[...word], []];
  const set = (variable, number) => {
    const { name, low = 0, last } = table.variables[variable];
    const value = number - BigInt(low);
    const nearest = OPERATORS.min(OPERATORS.max(value, 0n), BigInt(last));
    if (nearest !== value) overflows.push(name);
    changed[first + variable] = Number(nearest);
  };
  for (const [variable, number] of rule.assignments ?? []) set(variable, evaluate(number, changed));
  table.variables.forEach(({ next }, variable) => next && set(variable, evaluate(next, word)));
  return { variables: changed.slice(first, first + table.variables.length), overflows };
}

function stepPart(table, before, inputs) {
  const state = table.states[before.state];
  const word = [...inputs, ...before.variables, ...before.timers];
  word.push(...table.predicates.map((predicate) => Number(evaluate(predicate, word))));
  const [rule, ...later] = state.rules.filter((rule) => holds(rule.words, word));
  if (!rule) throw new Unsettled(`A gap: state "${state.name}" has no rule for these inputs.`, []);
  const rivals = later.filter((other) => other.conflicts?.some((it) => rule.conflicts?.includes(it)));
  if (rivals.length > 0) {
    const cells = [rule, ...rivals].map((it) => it.text).join(" and ");
    throw new Unsettled(`A conflict: ${cells} match these inputs.`, [rule, ...rivals]);
  }
  const { variables, overflows } = assign(table, rule, word, inputs.length);
  const held = (output) => variables[table.variables.findIndex((it) => it.output === output)];
  return {
    state: rule.next,
    variables,
    overflows,
    timers: table.timers.map((count, timer) => rule.timers[timer] ?? Number(evaluate(count, word))),
    outputs: rule.outputs.map((value, output) => value ?? held(output)),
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
