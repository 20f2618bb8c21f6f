// What TypeScript knows of a reference. None of this exists at run time, where a reference is a proxy.

declare const IS_ALWAYS_PRESENT: unique symbol;
declare const PERHAPS: unique symbol;
declare const SOMETIMES: unique symbol;
declare const ITEMS: unique symbol;

// These are classes with accessors because TypeScript leaves those out when an object is spread.

/** A value of type `T` that exists only when KubeVela renders the definition. */
export declare class Reference<T> {
  get [IS_ALWAYS_PRESENT](): T;
  get [PERHAPS](): T;
}

/** A reference to what an Application may leave out. */
export declare class MayBeAbsent<T> {
  get [PERHAPS](): T;
  readonly "guard it with ifSet or orElse"?: symbol;
}

/** A field or list item that a condition may drop. It is no operand. */
export declare class MayBeDropped<T> {
  get [SOMETIMES](): T;
}

/** The items of a list, as `...` puts them into another list. */
export declare class Items<T> {
  get [ITEMS](): T;
}

/** A reference into an object whose schema the kit does not know. `never` makes it fit every operand. */
export interface Untyped extends Reference<never> {
  readonly [field: string]: Untyped;
}

export type Scalar = string | number | boolean | null;

export type Operand<T> = T | Reference<T>;

/** All that a template may hold. A field that is `undefined` is left out. */
export type Value =
  Scalar | bigint | Reference<unknown> | MayBeDropped<unknown> | readonly (Value | Items<unknown>)[] | Fields;

export type Fields = { readonly [key: string]: Value | undefined };

type KeysOf<T> = T extends unknown ? keyof T : never;
type At<T, Key> = T extends unknown ? (Key extends keyof T ? Exclude<T[Key], undefined> : never) : never;
type IsMap<T> = [T] extends [readonly unknown[]] ? true : string extends KeysOf<T> ? true : false;

type Spreadable<T> = [T] extends [readonly (infer Item)[]] ? Iterable<Items<Item>> : unknown;

/** A field of only some alternatives of a union may be absent. The keys of a map are read with `at`. */
type Members<T> = [T] extends [object]
  ? IsMap<T> extends true
    ? Spreadable<T>
    : { readonly [Key in KeysOf<T>]: [T] extends [Record<Key, unknown>] ? Ref<At<T, Key>> : OptionalRef<At<T, Key>> }
  : unknown;

type OptionalMembers<T> = [T] extends [object]
  ? IsMap<T> extends true
    ? unknown
    : { readonly [Key in KeysOf<T>]: OptionalRef<At<T, Key>> }
  : unknown;

/** A reference, with the fields of its type. */
export type Ref<T> = [T] extends [never] ? Untyped : Reference<T> & Members<T>;

export type OptionalRef<T> = MayBeAbsent<T> & ([T] extends [never] ? unknown : OptionalMembers<T>);

export type Conditional<T> = MayBeDropped<T> & ([T] extends [never] ? unknown : Spreadable<T>);

/** What `ifSet`, `orElse` and `isSet` take. */
export type Present<T> = Reference<T> | MayBeAbsent<T>;

export type Widened<T> = T extends string
  ? string
  : T extends number | bigint
    ? number
    : T extends boolean
      ? boolean
      : T;

type Droppable<V> = { [Key in keyof V]: V[Key] extends MayBeDropped<unknown> | undefined ? Key : never }[keyof V];

/** The type of the data that a value stands for. */
export type DataOf<V> = V extends Reference<infer T> | MayBeDropped<infer T> | Items<infer T>
  ? T
  : V extends readonly (infer Item)[]
    ? DataOf<Item>[]
    : V extends object
      ? { [Key in Exclude<keyof V, Droppable<V>>]: DataOf<V[Key]> } & { [Key in Droppable<V>]?: DataOf<V[Key]> }
      : Widened<V>;

export type ItemOf<C> = C extends readonly (infer Item)[] ? Item : C[keyof C];

export type KeyOf<C> = C extends readonly unknown[] ? number : string;
