// Compiles modules with the published types, and compares each error with the comment on its line.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { folder, ROOT } from "../cli/support.mjs";

const MODULE = `import { add, at, component, each, eq, gt, ifSet, kube, len, lib, match, orElse, p, step, str, trait, when } from "velagate/kit";

const parameters = {
  image: p.string().usage("What to run").min(1),
  replicas: p.int().default(2).min(1),
  tier: p.enum(["gold", "basic"]),
  port: p.int().optional().min(1),
  limits: p.object({ cpu: p.string() }).optional(),
  labels: p.map(p.string()).optional(),
  env: p.list(p.object({ name: p.string(), value: p.string().optional() })),
  disk: p.object({ type: p.enum(["claim", "empty"]) }).variants("type", { claim: { name: p.string() } }),
};

p.boolean().min(1); // error: 'this' context
p.int().default("2"); // error: 'string' is not assignable to parameter of type 'number'
p.enum(["a"]).default("b"); // error: '"b"' is not assignable

component("sound", {
  parameters,
  template: ({ params, context }) => ({
    output: {
      a: add(params.replicas, orElse(params.port, 80)),
      b: ifSet(params.limits, ({ cpu }) => str\`\${cpu} for \${context.name}\`),
      c: { ...ifSet(params.labels), ...when(eq(params.tier, "gold"), { gold: true }), d: ifSet(at(params.labels, "d")) },
      e: [...each(params.env, ({ name, value }, i) => [name, orElse(value, ""), add(i, 1)]), 1],
      f: match(params.disk, "type", { claim: ({ name }) => lib.strings.ToLower(name) }),
      g: gt(len(params.env), 0),
    },
  }),
  health: ({ output, params }) => eq(orElse(output.status.readyReplicas, 0), params.replicas),
});

component("faulty", {
  parameters,
  template: ({ params, context }) => {
    params.imgae; // error: Property 'imgae' does not exist .* Did you mean 'image'
    context.appname; // error: Did you mean 'appName'
    each(params.env, (item) => item.nmae); // error: Property 'nmae' does not exist
    add(params.image, 1); // error: 'Reference<string>' is not assignable to parameter of type 'Operand<number>'
    eq(params.replicas, "2"); // error: '"2"' is not assignable
    eq(params.tier, "glod"); // error: '"glod"' is not assignable
    when(params.image, 1); // error: 'Reference<string>' is not assignable to parameter of type 'Operand<boolean>'
    lib.strings.ToLower(params.replicas); // error: 'Reference<number>' is not assignable
    each(params.image, () => 1); // error: 'string' is not assignable to type 'object'
    add(when(true, 1), 1); // error: MayBeDropped<number>
    add(params.port, 1); // error: 'MayBeAbsent<number>' is not assignable
    str\`\${params.limits.cpu}\`; // error: 'MayBeAbsent<string>' is not assignable
    str\`\${params.disk.name}\`; // error: 'MayBeAbsent<string>' is not assignable
    each(params.labels, () => 1); // error: MayBeAbsent<Record<string, string>>
    return { output: {} };
  },
});

component("unguarded", {
  parameters,
  template: ({ params }) => ({ output: { spec: { port: params.port } } }), // error: port: MayBeAbsent<number>
  health: ({ params }) => params.image, // error: 'Reference<string>' is not assignable to type 'Operand<boolean>'
});

trait("spread", {
  parameters,
  template: ({ params }) => ({ patch: { ...params.labels } }), // error: guard it with ifSet or orElse
});

step("call", {
  template: () => ({ read: kube.read({ vaule: {} }) }), // error: 'vaule' does not exist
});
`;

function errorsIn(project) {
  const tsc = path.join(ROOT, "node_modules/typescript/bin/tsc");
  const { stdout } = spawnSync(process.execPath, [tsc, "-p", project, "--pretty", "false"], { encoding: "utf8" });
  return stdout.split(/\n(?=\S)/).filter(Boolean);
}

test("a misspelt parameter, a wrong operand and an unguarded optional do not compile", () => {
  const root = folder({
    "module.mts": MODULE,
    "tsconfig.json": fs.readFileSync(path.join(ROOT, "examples/kit/tsconfig.json")),
  });
  fs.mkdirSync(path.join(root, "node_modules"));
  fs.symlinkSync(ROOT, path.join(root, "node_modules/velagate"), "junction");
  const wanted = MODULE.split("\n").flatMap((line, at) => {
    const message = / \/\/ error: (.*)/.exec(line)?.[1];
    return message ? [expect.stringMatching(new RegExp(`module.mts\\(${at + 1},.*${message}`, "s"))] : [];
  });
  expect(errorsIn(root)).toEqual(wanted);
});

test("the examples compile under strict", () => {
  expect(errorsIn(path.join(ROOT, "examples/kit"))).toEqual([]);
});
