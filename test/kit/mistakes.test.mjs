// What TypeScript would refuse fails in JavaScript too, when the definition is made.
import { expect, test } from "vitest";
import {
  component,
  each,
  eq,
  ifSet,
  keyed,
  kube,
  lib,
  match,
  named,
  p,
  step,
  str,
  trait,
  when,
} from "../../dist/kit.js";

const parameters = {
  image: p.string(),
  port: p.int().optional(),
  owner: p.object({ team: p.string() }),
  env: p.list(p.object({ name: p.string() })),
  disk: p.object({ type: p.enum(["claim", "empty"]) }),
};

const withOutput = (make) => () =>
  component("thing", { parameters, template: (scope) => ({ output: make(scope.params, scope.context) }) });

function leaking(capture) {
  return withOutput((params) => {
    let kept;
    const inside = capture(params, (value) => {
      kept = value;
      return value;
    });
    return { inside, outside: kept };
  });
}

test.each([
  ["a misspelt parameter", withOutput((params) => params.imgae), "`params` has no `imgae`; did you mean `image`?"],
  ["a misspelt nested parameter", withOutput((params) => params.owner.taem), "`params.owner` has no `taem`"],
  [
    "a misspelt field of an item",
    withOutput(({ env }) => each(env, (item) => item.nmae)),
    "`params.env[]` has no `nmae`",
  ],
  [
    "a misspelt field of a made item",
    withOutput(({ env }) =>
      each(
        each(env, ({ name }) => ({ key: name })),
        (item) => item.name,
      ),
    ),
    "no `name`",
  ],
  ["a misspelt field of the context", withOutput((_, context) => context.appname), "did you mean `appName`?"],
  ["a misspelt variant", withOutput(({ disk }) => match(disk, "type", { clam: () => 1 })), "did you mean `claim`?"],
  [
    "a misspelt function of the library",
    withOutput(({ image }) => lib.strings.ToLowr(image)),
    "did you mean `ToLower`?",
  ],
  [
    "a misspelt argument of a callback",
    () => component("a", { template: ({ parms }) => parms }),
    "did you mean `params`?",
  ],
  ["a misspelt option", () => trait("a", { apliesTo: [] }), "did you mean `appliesTo`?"],
  [
    "a misspelt part of a template",
    () => component("a", { template: () => ({ ouput: {} }) }),
    "did you mean `output`?",
  ],
  ["the workload in a trait's health", () => trait("a", { health: ({ output }) => output.ok }), "has no `output`"],
  ["an untagged template string", withOutput(({ image }) => `${image}:1`), "`params.image` has no value until"],
  ["JavaScript's arithmetic", withOutput(({ port }) => port + 1), "`params.port` has no value until"],
  ["a reference as a key", withOutput(({ image }) => ({ [image]: 1 })), "field() for a key"],
  ["JSON.stringify", withOutput(({ owner }) => JSON.stringify({ owner })), "`params.owner` has no value until"],
  ["a method of arrays", withOutput(({ env }) => env.map(() => 1)), "`params.env` has no `map`; use the kit's"],
  [
    "a loop of JavaScript's",
    withOutput(({ env }) => Array.from(env, (item) => item.name)),
    "`params.env` has no value until",
  ],
  [
    "an item outside its loop",
    leaking(({ env }, keep) => each(env, (item) => keep(item.name))),
    "an item of `params.env` is used outside",
  ],
  [
    "a value outside its guard",
    leaking(({ port }, keep) => ifSet(port, keep)),
    "`params.port`, as a callback was given it, is used outside",
  ],
  [
    "a named value outside its callback",
    leaking(({ env }, keep) => each(env, () => keep(named("x", 1)))),
    "named `x` is used outside",
  ],
  ["an operand that may be dropped", withOutput(({ port }) => eq(ifSet(port), 1)), "give it an alternative"],
  ["a condition that is no boolean", withOutput(({ owner }) => when(owner, 1)), "`params.owner` is neither"],
  ["an object in text", withOutput(({ owner }) => str`${owner}`), "`params.owner` is none"],
  ["a marker on a list item", withOutput(({ env }) => [keyed("name", env)]), "can only mark the value of a field"],
  ["a function as a value", withOutput(() => ({ a: [() => 1] })), "`template.output.a[0]` is a function"],
  ["a number that CUE lacks", withOutput(() => ({ a: Number.NaN })), "`template.output.a` is NaN"],
  ["half of a character", withOutput(() => "\ud83d"), "half of a character"],
  ["a template that returns nothing", () => component("a", { template: () => {} }), "needs parentheses"],
  [
    "a parameter that is no schema",
    () => component("a", { parameters: { image: p.string } }),
    "`image` must be a schema",
  ],
  ["a modifier of another type", () => p.boolean().min(1), ".min() is for"],
  [
    "a default below its bound",
    () => trait("a", { parameters: { n: p.int().min(1).default(0) } }),
    "default of `params.n`, 0,",
  ],
  [
    "a default outside its enum",
    () => trait("a", { parameters: { n: p.enum(["a"]).default("b") } }),
    "default of `params.n`",
  ],
  [
    "a call that is no field",
    () => step("a", { template: () => ({ name: kube.read({ value: {} }).value }) }),
    "would never be made",
  ],
  [
    "a misspelt argument of a call",
    () => step("a", { template: () => ({ a: kube.apply({ vaule: {} }) }) }),
    "did you mean `value`?",
  ],
  [
    "a misspelt result of a call",
    () => step("a", { template: () => ({ a: kube.apply({ value: {} }).valeu }) }),
    "did you mean `value`?",
  ],
])("%s", (_, make, message) => {
  expect(make).toThrow(message);
});

test("the parameters of one definition mean nothing in another", () => {
  let image;
  withOutput((params) => {
    image = params.image;
    return image;
  })();
  expect(withOutput(() => image)).toThrow("`params` is used outside");
});

test("a modifier returns a copy", () => {
  const shared = p.int();
  shared.default(1).immutable();
  expect(trait("a", { parameters: { n: shared } }).toCue()).toContain("parameter: n: int\n");
});
