import { SourceError } from "../syntax/source-error.js";
import type { Binding } from "./expression.js";

export type Meaning =
  | { readonly type: "field"; readonly label: string; readonly isAlias: boolean }
  | { readonly type: "let" | "dynamic"; readonly binding: Binding }
  | { readonly type: "key" | "value" };

export interface Name {
  readonly meaning: Meaning;
  readonly offset: number;
  isUsed: boolean;
}

function isAlias({ meaning }: Name): boolean {
  return meaning.type === "field" ? meaning.isAlias : meaning.type === "let" || meaning.type === "dynamic";
}

/** The names of one scope while it is compiled. Each scope is one `Env` at run time. */
export class Scope {
  readonly depth: number;
  private readonly names = new Map<string, Name>();

  constructor(
    readonly up: Scope | undefined,
    readonly isInDefinition: boolean = up?.isInDefinition ?? false,
  ) {
    this.depth = up ? up.depth + 1 : 0;
  }

  declare(text: string, meaning: Meaning, offset: number): void {
    const name: Name = { meaning, offset, isUsed: false };
    if (text === "_") {
      if (isAlias(name)) throw new SourceError("`_` cannot be a let or alias", offset);
      return;
    }
    const earlier = this.find(text);
    if (earlier && meaning.type !== "key" && meaning.type !== "value") {
      const isVariable = earlier.name.meaning.type === "key" || earlier.name.meaning.type === "value";
      if (!isVariable && isAlias(earlier.name) !== isAlias(name)) {
        throw new SourceError(`\`${text}\` cannot be both a field and a let or alias`, offset);
      }
      if (earlier.scope === this && isAlias(name)) throw new SourceError(`\`${text}\` is declared twice`, offset);
    }
    this.names.set(text, name);
  }

  at(up: number): Scope {
    return up > 0 && this.up ? this.up.at(up - 1) : this;
  }

  find(text: string): { name: Name; scope: Scope } | undefined {
    for (let scope: Scope | undefined = this; scope; scope = scope.up) {
      const name = scope.names.get(text);
      if (name) return { name, scope };
    }
    return undefined;
  }

  checkUsed(): void {
    for (const [text, name] of this.names) {
      if (isAlias(name) && !name.isUsed)
        throw new SourceError(`the let or alias \`${text}\` is never used`, name.offset);
    }
  }
}
