// The editor of a Greek offer, or of an update to one.
import { processOf, subjectOf } from "../lib/offers.js";
import { openDesk } from "./desk.js";
import { greekLayout } from "./greek-layout.js";
import { offerJob } from "./requests.js";
import { updateJob } from "./updates.js";

/** @param {Route} route */
export default async function editor(route) {
  const subject = subjectOf(route);
  const job = await (processOf(subject.kind) ? updateJob : offerJob)(subject);
  return openDesk(route, job, (desk) => greekLayout(desk, job));
}
