/**
 * We could not decide. This leaves as an HTTP error and never as a refusal, so that the operator's `failurePolicy`
 * settles the request.
 */
export class NoVerdict extends Error {
  constructor(
    readonly reason: "not-ready" | "overloaded" | "deadline" | "lookup",
    message: string,
  ) {
    super(message);
  }
}
