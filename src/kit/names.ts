// Spells the bindings in scope, so that no label or loop variable ever hides what a reference means.
import { KitError } from "./error.js";
import { type Binding, mentionsIn } from "./syntax.js";

const KEYWORDS = /^(?:for|in|if|let|null|true|false|package|import|func|div|mod|quo|rem)$/;

/** Whether a regular field of this name may be written without quotes. */
export function isIdentifier(name: string): boolean {
  return /^[A-Za-z$][\w$]*$/.test(name) && !KEYWORDS.test(name);
}

export class Names {
  constructor(private readonly spellings: ReadonlyMap<Binding, string> = new Map()) {}

  with(binding: Binding, name: string = binding.name): Names {
    return new Names(new Map(this.spellings).set(binding, name));
  }

  find(binding: Binding): string | undefined {
    return binding.options.isGlobal ? binding.name : this.spellings.get(binding);
  }

  /** @throws KitError if the binding is not in scope. */
  of(binding: Binding): string {
    const name = this.find(binding);
    if (name !== undefined) return name;
    const { title = `\`${binding.name}\`` } = binding.options;
    throw new KitError(`${title} is used outside the callback or group that it belongs to, where it means nothing`);
  }

  /** The names by which a node refers to what is in scope. A declaration around the node must not take any of them. */
  usedIn(node: object): Set<string> {
    const visible = [...mentionsIn(node)].filter((binding) => this.find(binding) && !binding.options.standsFor);
    return new Set(visible.map((binding) => this.of(binding)));
  }

  /** Declares a binding under its own name, or with a number if that is taken. */
  declare(binding: Binding, taken: ReadonlySet<string>, wanted: string = binding.name): Names {
    // CUE forbids an alias and a field of one name even in nested scopes. Ours begin with `_`, as no bare label does.
    const avoided = wanted.startsWith("_") ? new Set(this.spellings.values()) : taken;
    let name = wanted;
    for (let number = 2; avoided.has(name); number++) name = `${wanted}${number}`;
    return this.with(binding, name);
  }
}
