export type Severity = "error" | "warning" | "note";

/** Files that show a rule. The types that they use are those of test/fixtures/definitions. */
export interface Example {
  /** The YAML file that is checked. */
  readonly manifest: string;
  /** Its earlier version, for a rule about updates. */
  readonly old?: string;
  /** A `.cue` definition that is checked beside it. */
  readonly definition?: string;
  /** The config file that it is checked with. */
  readonly config?: string;
}

/** What other code has to know of a rule, so that no list of codes is kept elsewhere. */
export type Tag =
  /** The Application cannot be rendered, as opposed to rendering something wrong. */
  | "stopsRendering"
  /** Only an update can be reported. */
  | "aboutUpdates"
  /** It holds even if a misspelt field nearby hides part of the Application. */
  | "aboutWhatIsWritten"
  /** It is about one property, so the planner and the template may both find it. */
  | "aboutAValue"
  /** When the planner reports it, the template's view of the same property adds nothing. */
  | "refusesAValue"
  /** Its cure is, or may be, a change to the definition, so the finding names the definition's file. */
  | "aboutTheDefinition"
  /** A value from elsewhere could cure it. */
  | "aboutAbsence";

export interface Rule {
  /** Unless the config says otherwise. */
  readonly severity: Severity;
  readonly tags?: readonly Tag[];
  /** The rule that used to cover this cause. Configs and ignore comments that name that rule still reach this one. */
  readonly splitFrom?: string;
  /** One line. */
  readonly summary: string;
  /** Markdown. */
  readonly explanation: string;
  /** Only a rule that takes a cluster to report has no examples. */
  readonly failing?: Example;
  readonly passing?: Example;
}

/** A whole Application, from the lines below its `spec`. */
export function application(spec: string, metadata: string = "name: shop"): string {
  return `apiVersion: core.oam.dev/v1beta1\nkind: Application\nmetadata:\n  ${metadata}\nspec:${spec}\n`;
}

/** An Application with one working component, `web`, and these lines after it. */
export function withWeb(rest: string): string {
  return application(`
  components:
    - {name: web, type: site, properties: {image: nginx}}${rest}`);
}

/** A component definition called `greeter`, from the lines of its template, and an Application that uses it. */
export function greeter(template: string): Example {
  return {
    manifest: application(`
  components:
    - {name: hello, type: greeter}`),
    definition: `greeter: {
  type: "component"
  attributes: workload: type: "autodetects.core.oam.dev"
}
template: {${template}
}
`,
  };
}
