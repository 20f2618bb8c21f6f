/**
 * Why a document cannot be read. `unsupported` is well-formed YAML that kubectl has no JSON for, and `template` is
 * text that Helm or a similar tool has yet to fill in.
 */
export type FaultKind = "syntax" | "unsupported" | "template" | "limit";

export class YamlFault extends Error {
  constructor(
    message: string,
    /** Where in the document's text. */
    readonly offset: number,
    readonly help?: string,
    readonly kind: FaultKind = "syntax",
  ) {
    super(message);
  }
}
