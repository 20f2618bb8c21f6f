// The provider calls of a component, trait or policy. Their results are in the template from the start, as unknowns.
import type { Vertex } from "../cue/eval/vertex.js";
import { MissingFunction } from "../oam/providers/index.js";
import { argumentsOf, CallFault } from "./arguments.js";
import { CallSearch } from "./calls.js";

/** The first call that would fail, or else a function that the template names and its package lacks. */
export function checkCalls(root: Vertex): CallFault | MissingFunction | undefined {
  let fault: CallFault | undefined;
  const search = new CallSearch((call) => {
    const args = argumentsOf(call);
    if (args instanceof CallFault) fault = args;
    return !fault;
  });
  search.through(root);
  return fault ?? search.losses.map(({ error }) => error).find((error) => error instanceof MissingFunction);
}
