// How a file was read, and its notes: the same before and after it is submitted.
import { h } from "./dom.js";
import { notice } from "./ui.js";

/** @param {Reading} file */
export const readingOf = ({ notes, reading }) => [
  notes.map((note) => notice("warn", note)),
  reading.length > 0 &&
    h(
      "details",
      h("summary", "How the file was read"),
      h(
        "ul",
        reading.map((line) => h("li", line)),
      ),
    ),
];
