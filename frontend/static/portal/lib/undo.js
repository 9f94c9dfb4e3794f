// Undo and redo, over whole states. What is typed into one cell without a break is one change.
import { h } from "./dom.js";

const MOST_STATES = 200;

/** @template T
 * @param {T} first
 * @param {(state: T) => void} restore
 * @param {AbortSignal} alive */
export function undoHistory(first, restore, alive) {
  const states = [JSON.stringify(first)];
  let at = 0;
  /** @type {unknown} */
  let typingIn = null;

  /** @param {number} by */
  function move(by) {
    if (!states[at + by]) return;
    [at, typingIn] = [at + by, null];
    showButtons();
    restore(JSON.parse(states[at]));
  }
  const undo = h("button", { onclick: () => move(-1), title: "Ctrl+Z" }, "Undo");
  const redo = h("button", { onclick: () => move(1), title: "Ctrl+Y" }, "Redo");
  const showButtons = () => ([undo.disabled, redo.disabled] = [at === 0, !states[at + 1]]);
  showButtons();

  /** @param {KeyboardEvent} event */
  function shortcut(event) {
    const { ctrlKey, metaKey, shiftKey, altKey, key, code, target } = event;
    // On a Greek keyboard the key is no Latin letter.
    const letter = /^[a-z]$/i.test(key) ? key.toUpperCase() : code.replace("Key", "");
    const inAField =
      target instanceof HTMLInputElement && !target.closest(".steps, .sheet, .undone");
    if (!(ctrlKey || metaKey) || altKey || !["Y", "Z"].includes(letter)) return;
    if (inAField || document.querySelector("dialog")) return;
    event.preventDefault();
    move(letter === "Y" || shiftKey ? 1 : -1);
  }
  document.addEventListener("keydown", shortcut, { signal: alive });

  return {
    buttons: [undo, redo],
    /** @type {(state: T, cell?: unknown) => void} */
    record(state, cell) {
      if (!cell || cell !== typingIn) at += 1;
      typingIn = cell ?? null;
      states.splice(at, Infinity, JSON.stringify(state));
      if (states.length > MOST_STATES) (states.shift(), (at -= 1));
      showButtons();
    },
  };
}
