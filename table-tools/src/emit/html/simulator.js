// The simulator's panel. The table's text reaches the page only as text nodes.

const SHOWN_STEPS = 50;
const EVENT_BUTTONS = 30;

const data = JSON.parse(document.getElementById("data").textContent);
for (const state of data.machines.flatMap((it) => it.tables).flatMap((it) => it.states)) {
  state.rules = data.rules[state.rules];
}
const byId = (id) => document.getElementById(id);

/** The machine, its moments from the start on, and the index of the present one. */
const run = { machine: null, moments: [], at: 0, notice: "" };
let controls = [];

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** A form control for one input, and the means to read and to set its value. */
function controlFor(signal) {
  if (signal.names) {
    const field = element("select", {}, ...signal.names.map((name) => element("option", {}, name)));
    return { field, get: () => field.selectedIndex, set: (value) => (field.selectedIndex = value) };
  }
  if ("low" in signal) {
    const [min, max] = [0, signal.last].map((value) => decimalText(signal, value));
    const step = decimalText({ decimals: signal.decimals }, 1);
    const field = element("input", { type: "number", required: true, min, max, step });
    const count = () => {
      const isPlain = /^-?\d*\.?\d*$/.test(field.value);
      const text = isPlain ? field.value : field.valueAsNumber.toFixed(signal.decimals);
      const [whole, fraction = ""] = text.split(".");
      return BigInt(whole + fraction.padEnd(signal.decimals, "0").slice(0, signal.decimals));
    };
    const get = () => Number(count() - BigInt(signal.low));
    return { field, get, set: (value) => (field.value = decimalText(signal, value)) };
  }
  const field = element("input", { type: "checkbox" });
  return { field, get: () => Number(field.checked), set: (value) => (field.checked = value === 1) };
}

function eventButtons(signal, control) {
  if (!signal.isEvent || signal.names.length > EVENT_BUTTONS) return [];
  const button = (name, value) => {
    const onclick = () => {
      control.set(value);
      byId("controls").requestSubmit();
    };
    return element("button", { type: "button", onclick }, name);
  };
  return [element("div", { className: "buttons" }, ...signal.names.map(button))];
}

function load(machine, start, words, notice) {
  controls = machine.inputs.map(controlFor);
  const rows = machine.inputs.flatMap((signal, index) => [
    element("label", { title: signal.note ?? "" }, element("span", {}, signal.name), controls[index].field),
    ...eventButtons(signal, controls[index]),
  ]);
  byId("inputs").replaceChildren(...rows);
  const moments = [start];
  for (const word of words) moments.push(step(machine, moments.at(-1), word));
  Object.assign(run, { machine, moments, notice });
  goTo(words.length);
}

function reset() {
  const [machine] = data.machines;
  const notice = machine.isDraft ? "A draft: a row that could not be read is missing here." : "";
  load(machine, startOf(machine), [], notice);
}

function replay({ id, machine, start, words, returnsTo }) {
  const loop = returnsTo ? ` After the last step it goes on with step ${returnsTo}, for ever.` : "";
  load(data.machines[machine], start, words, `The trace of ${id}; Undo and Redo walk through it.${loop}`);
  byId("undo").focus();
}

function goTo(at) {
  run.at = Math.max(0, Math.min(at, run.moments.length - 1));
  run.moments[run.at].inputs.forEach((value, input) => controls[input].set(value));
  show();
}

function takeSteps(count) {
  const word = controls.map((control) => control.get());
  try {
    for (let taken = 0; taken < count; taken++) {
      const next = step(run.machine, run.moments[run.at], word);
      run.moments.length = ++run.at;
      run.moments.push(next);
      if (run.machine === data.machines[0] && !run.machine.isDraft) run.notice = "";
    }
    show();
  } catch (error) {
    if (!(error instanceof Unsettled)) throw error;
    show(error);
  }
}

function cellLink(rule) {
  if (!rule?.cells.length) return rule?.text ?? "";
  return element("a", { href: `#${rule.cells[0]}` }, rule.text);
}

/** Each part's state, variables, outputs and fired cell at a moment, as the panel lists them. */
function answers(moment) {
  return run.machine.parts.flatMap((part, index) => {
    const [table, now] = [run.machine.tables[part.table], moment.parts[index]];
    const qualified = (name) => (part.name ? `${part.name}.${name}` : name);
    const outputs = table.outputs.map((signal, output) => ({
      name: qualified(signal.name),
      text: valueText(signal, now.outputs[output]),
      kind: now.outputs[output] === signal.default ? "output" : "output set",
    }));
    const variables = table.variables.flatMap((signal, variable) => {
      const text = valueText(signal, now.variables[variable]);
      return signal.isShown ? { name: qualified(signal.name), text, kind: "variable" } : [];
    });
    const state = { name: qualified("state"), text: table.states[now.state].name, kind: "state" };
    const fired = { name: qualified("fired"), text: cellLink(now.rule), kind: "fired" };
    return [state, ...variables, ...outputs, fired];
  });
}

function historyItem(at) {
  const moment = run.moments[at];
  const inputs = run.machine.inputs.flatMap((signal, input) => {
    const text = valueText(signal, moment.inputs[input]);
    if (signal.names || "low" in signal) return signal.isEvent ? text : `${signal.name}=${text}`;
    return text === "1" ? signal.name : [];
  });
  const states = answers(moment).filter((it) => it.kind === "state").map((it) => it.text);
  const text = `${inputs.join(" ") || "all 0"} → ${states.join(", ")}`;
  return element("li", { value: at, className: at > run.at ? "undone" : "" }, text);
}

function show(unsettled) {
  const moment = run.moments[run.at];
  const fired = moment.parts.flatMap((part) => part.rule ?? []);
  const rows = [{ name: "step", text: String(run.at), kind: "step" }, ...answers(moment)];
  const row = ({ name, text, kind }) => [element("dt", {}, name), element("dd", { className: kind }, text)];
  byId("now").replaceChildren(...rows.flatMap(row));

  const isForbidden = fired.some((rule) => rule.isForbidden);
  const [overflowed] = moment.parts.flatMap((part) => part.overflows ?? []);
  const overflow = overflowed ? `An overflow: "${overflowed}" stops at the end of its range.` : "";
  const alarm = unsettled?.message ?? (isForbidden ? "This step is forbidden." : overflow);
  Object.assign(byId("notice"), { textContent: alarm || run.notice, className: alarm ? "alarm" : "" });

  const last = Math.min(run.moments.length - 1, run.at + SHOWN_STEPS / 2);
  const shown = Array.from({ length: Math.min(last, SHOWN_STEPS) }, (_, back) => last - back);
  byId("history").replaceChildren(...shown.map(historyItem));
  // A disabled button would lose the keyboard's focus.
  byId("undo").ariaDisabled = String(run.at === 0);
  byId("redo").ariaDisabled = String(run.at === run.moments.length - 1);
  light(moment, unsettled?.rules ?? fired);
}

function light(moment, rules) {
  const drawn = data.figures.flatMap(({ part, prefix, states, edges }) => {
    const index = run.machine.parts.findIndex((it) => it.name === part);
    if (index < 0) return [];
    const now = moment.parts[index];
    const { name } = run.machine.tables[run.machine.parts[index].table].states[now.state];
    // Other parameter values may number the rules differently.
    const edge = run.machine === data.machines[0] ? edges[now.transition] : undefined;
    return [`${prefix}e${edge}`, `${prefix}n${states.indexOf(name)}`];
  });
  for (const lit of document.querySelectorAll(".lit")) lit.classList.remove("lit");
  // What is revealed last stays in view: the state, and a rule's first cell.
  const cells = rules.flatMap((rule) => rule.cells).reverse();
  for (const lit of [...drawn, ...cells].flatMap((id) => byId(id) ?? [])) {
    lit.classList.add("lit");
    reveal(lit);
  }
}

/** Scrolls a table or a diagram to an element, and leaves the page where it is. */
function reveal(target) {
  const frame = target.closest(".scroll");
  const [inner, outer] = [target, frame].map((it) => it.getBoundingClientRect());
  const offset = (low, high) =>
    inner[low] < outer[low] + 60 || inner[high] > outer[high]
      ? (inner[low] + inner[high] - outer[low] - outer[high]) / 2
      : 0;
  frame.scrollBy(offset("left", "right"), offset("top", "bottom"));
}

if (data.machines.length > 0) {
  byId("simulator").hidden = false;
  byId("controls").onsubmit = (event) => {
    event.preventDefault();
    takeSteps(byId("times").valueAsNumber);
  };
  byId("undo").onclick = () => goTo(run.at - 1);
  byId("redo").onclick = () => goTo(run.at + 1);
  byId("reset").onclick = reset;
  for (const button of document.querySelectorAll("[data-replay]")) {
    button.hidden = false;
    button.onclick = () => {
      replay(data.replays[button.dataset.replay]);
      byId("diagram")?.scrollIntoView();
    };
  }
  reset();
}
