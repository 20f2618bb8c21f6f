// The routes by which a value reaches a cluster without an edit of the component's own properties.
import { describe, expect, test } from "vitest";
import { parseJson } from "../../src/base/large-integers.js";
import {
  application,
  apply,
  brief,
  definition,
  deploy,
  emit,
  external,
  findingsOf,
  MAYBE,
  override,
  PROBE,
  put,
  read,
  replication,
  spec,
  step,
  taking,
  topology,
  update,
  vault,
  zone,
} from "./support.mjs";

const [OPS, DEV] = [{ owner: "ops" }, { owner: "dev" }];
const REFUSED = ["immutable-field owner"];
const WARNED = ["possible-mutation owner"];
const FORCE = { "app.oam.dev/force-param-mutations": "true" };
const OR_FORCE = 'or force the change with the annotation `app.oam.dev/force-param-mutations: "true"`';
const verdict = (...args) => brief(update(...args));
const messages = (...args) => update(...args).map(({ message }) => message);
const mayChange = (why) => `immutable field \`owner\` may change (current: "ops", new: "dev"), since ${why}`;

describe("wording", () => {
  test("of a change", () => {
    expect(update(spec(vault(OPS)), spec(vault(DEV)))).toEqual([
      {
        rule: "immutable-field",
        severity: "error",
        type: "vault",
        path: "spec.components[0].properties[owner]",
        place: { path: ["spec", "components", 0, "properties", "owner"] },
        message: 'Forbidden: immutable field cannot be changed (current: "ops", new: "dev")',
        help: `restore \`owner\`, ${OR_FORCE}`,
      },
    ]);
  });

  test("of a removal", () => {
    expect(update(spec(vault(OPS)), spec(vault({})))).toMatchObject([
      {
        path: "spec.components[0].properties[owner]",
        message: 'Forbidden: immutable field cannot be removed (current: "ops")',
      },
    ]);
  });

  test("of a forced change", () => {
    expect(update(spec(vault(OPS)), spec(vault(DEV)), { annotations: FORCE })).toMatchObject([
      {
        severity: "warning",
        message: 'immutable field `owner` is changed by force (current: "ops", new: "dev")',
        help: "remove the annotation `app.oam.dev/force-param-mutations` once this is applied",
      },
    ]);
  });

  test("of a default that is left", () => {
    expect(update(spec(vault({})), spec(vault({ class: "fast" })))).toMatchObject([
      {
        rule: "immutable-default",
        message:
          'immutable field `class` has had its default so far, and now gets another value (current: "standard", new: "fast")',
        help: 'set it to "standard" to keep what is deployed',
      },
    ]);
  });

  const storage = (value) => spec({ name: "a", type: "account", properties: { storage: value } });

  test("of maps and lists, whose keys are sorted", () => {
    expect(messages(storage({ zones: ["x", "y"], size: 1 }), storage({ zones: ["x"], size: 1 }))).toEqual([
      'Forbidden: immutable field cannot be changed (current: {"size":1,"zones":["x","y"]}, new: {"size":1,"zones":["x"]})',
    ]);
  });

  test("of a long value, which is cut", () => {
    const [fits, long] = ["x".repeat(398), "y".repeat(399)];
    expect(messages(spec(vault({ owner: fits })), spec(vault({ owner: long })))).toEqual([
      `Forbidden: immutable field cannot be changed (current: "${fits}", new: "${long}...)`,
    ]);
  });

  test("of a component that goes to several places", () => {
    const where = [topology("eu", { clusters: ["paris", "rome"], namespace: "shop" })];
    expect(update(spec(vault(OPS), where), spec(vault(DEV), where))).toMatchObject([
      {
        help: `restore \`owner\` as it is deployed by step "deploy-eu" to cluster "paris", namespace "shop", ${OR_FORCE}`,
      },
    ]);
  });
});

describe("large integers", () => {
  const beside = [
    definition(
      "Component",
      "counter",
      'parameter: {\n// +immutable\nid?: _, other?: _}\noutput: {apiVersion: "v1", kind: "ConfigMap"}',
    ),
  ];
  const counter = (json) => vault(parseJson(json), { type: "counter" });
  const [LOW, HIGH] = ["9007199254740992", "9007199254740993"];
  const changed = (from, to) => [`Forbidden: immutable field cannot be changed (current: ${from}, new: ${to})`];

  test.each([["N"], ["[N]"], ['{"n":N}']])("differ in their last digit, in %s", (shape) => {
    const [from, to] = [LOW, HIGH].map((digits) => shape.replace("N", digits));
    const [old, edited] = [from, to].map((id) => spec(counter(`{"id": ${id}}`)));
    expect(messages(old, edited, { beside })).toEqual(changed(from, to));
    expect(messages(edited, spec(counter(`{"id": ${to}, "other": 1}`)), { beside })).toEqual([]);
  });

  test("keep their digits through an override", () => {
    const overridden = (json) => spec(counter(`{"id": ${LOW}}`), [override("o", parseJson(json))]);
    const old = spec(counter(`{"id": ${LOW}}`));
    expect(messages(old, overridden(`{"id": ${HIGH}}`), { beside })).toEqual(changed(LOW, HIGH));
    expect(messages(old, overridden(`{"other": ${HIGH}}`), { beside })).toEqual([]);
  });
});

describe("versions of a definition", () => {
  const first = (properties) => spec(vault(properties, { type: "vault@v1.0.0" }));
  const standard = { class: "standard" };

  test("a marker on either version counts", () => {
    expect(verdict(spec(vault(OPS)), first({ ...DEV, ...standard }))).toEqual(REFUSED);
    expect(verdict(first({ ...OPS, ...standard }), spec(vault(DEV)))).toEqual([...REFUSED, "immutable-field class"]);
    expect(verdict(first(OPS), first(DEV))).toEqual([]);
  });

  test("another version may bring another default", () => {
    expect(verdict(spec(vault(OPS)), first(OPS))).toEqual(["immutable-default class"]);
    expect(verdict(spec(vault(OPS)), first({ ...OPS, ...standard }))).toEqual([]);
  });

  const withDefault = (value, marker = "// +immutable") => [
    definition(
      "Component",
      "thing",
      `parameter: {\n${marker}\na: ${value}, b: *0 | int}\noutput: {apiVersion: "v1", kind: "ConfigMap"}`,
    ),
  ];
  const thing = (properties, more) => spec(vault(properties, { type: "thing", ...more }));

  test("a change that takes the marker off the definition does not take it off the update", () => {
    const options = { oldBeside: withDefault("int"), beside: withDefault("int", "") };
    expect(verdict(thing({ a: 1 }), thing({ a: 2 }), options)).toEqual(["immutable-field a"]);
  });

  test("a default may follow another parameter", () => {
    expect(verdict(thing({}), thing({ b: 1 }), { beside: withDefault("*b | int") })).toEqual(["immutable-default a"]);
    expect(verdict(thing({ a: 0 }), thing({ a: 0, b: 1 }), { beside: withDefault("*b | int") })).toEqual([]);
  });

  test("a default may follow an annotation", () => {
    const beside = withDefault("*context.appAnnotations.team | string");
    const options = { beside, oldAnnotations: { team: "x" } };
    expect(verdict(thing({}), thing({}), { ...options, annotations: { team: "y" } })).toEqual(["immutable-default a"]);
    expect(verdict(thing({}), thing({}), { ...options, annotations: { team: "x" } })).toEqual([]);
  });

  test("a default may follow a label", () => {
    const beside = withDefault("*context.appLabels.team | string");
    const labelled = (team) => ({ ...application(thing({})), metadata: { name: "app", labels: { team } } });
    expect(brief(findingsOf(labelled("y"), { old: labelled("x"), beside }))).toContain("immutable-default a");
  });

  test("a default that follows the cluster or the namespace is the same in each", () => {
    for (const field of ["cluster", "namespace"]) {
      const beside = withDefault(`*context.${field} | string`);
      expect(verdict(thing({}), thing({ b: 1 }), { beside })).toEqual([]);
      expect(messages(thing({}), thing({ a: "x" }), { beside })).toEqual([
        `immutable field \`a\` may change (current: "<run time: context.${field}>", new: "x"), since a value arrives at run time`,
      ]);
    }
  });

  test("a parameter that one version leaves without a value has no default to compare", () => {
    const options = { beside: withDefault("int"), mayFail: true };
    expect(verdict(thing({}), thing({ a: 1 }), options)).toEqual([]);
    expect(verdict(thing({}), thing({}), { ...options, oldBeside: withDefault("*1 | int") })).toEqual([]);
  });

  test("another type that takes over the workload gets a warning", () => {
    const account = (properties) => spec(vault(properties, { type: "account" }));
    expect(messages(spec(vault(OPS)), account(DEV))).toEqual([
      mayChange("`account` takes over the workload that `vault` made"),
    ]);
    expect(verdict(spec(vault(OPS)), account(OPS))).toEqual([]);
    expect(verdict(spec(vault({ ...OPS, name: "elsewhere" })), account(DEV))).toEqual([]);
  });
});

describe("traits", () => {
  const traits = (properties, ...list) => spec(vault(properties, { traits: list }));

  test("the last of two traits of one type decides", () => {
    expect(update(traits({}, zone("x")), traits({}, zone("x"), zone("y")))).toMatchObject([
      {
        path: "spec.components[0].traits[1].properties[zone]",
        message: expect.stringContaining('changed (current: "x", new: "y")'),
      },
    ]);
    expect(verdict(traits({}, zone("x"), zone("y")), traits({}, zone("x")))).toEqual(["immutable-field zone"]);
    expect(verdict(traits({}, zone("x"), zone("y")), traits({}, zone("y"), zone("x")))).toEqual([
      "immutable-field zone",
    ]);
    expect(verdict(traits({}, zone("x"), zone("y")), traits({}, zone("y")))).toEqual([]);
    expect(verdict(traits({}, zone("y")), traits({}, zone("x"), zone("y")))).toEqual([]);
  });

  test("a trait may come and go as a whole", () => {
    expect(verdict(traits(OPS), traits(OPS, zone("x")))).toEqual([]);
    expect(verdict(traits(OPS, zone("x")), traits(OPS))).toEqual([]);
  });

  test("an edit in place is reported once", () => {
    expect(verdict(traits({}, zone("x")), traits({}, zone("y")))).toEqual(["immutable-field zone"]);
  });

  test("a trait of another type may not write over the value, and is the place of the finding", () => {
    expect(update(traits(OPS), traits(OPS, zone("x"), put(DEV), put({ other: "1" })))).toMatchObject([
      {
        rule: "immutable-field",
        type: "vault",
        path: "spec.components[0].traits[1]",
        message: 'Forbidden: immutable field cannot be changed (current: "ops", new: "dev")',
        help: `trait \`put\` writes over what \`owner\` renders; restore it, ${OR_FORCE}`,
      },
    ]);
    expect(update(traits({}, zone("x")), traits({}, put({ a: "1" }), zone("x"), put({ zone: "y" })))).toMatchObject([
      { type: "zone", path: "spec.components[0].traits[2]" },
    ]);
  });

  test("nor remove it", () => {
    expect(messages(traits(OPS), traits(OPS, put({ owner: null })))).toEqual([
      'Forbidden: immutable field cannot be removed (current: "ops")',
    ]);
  });

  test("nor stop writing over it", () => {
    expect(update(traits(OPS, put(DEV)), traits(OPS))).toMatchObject([
      {
        path: "spec.components[0].properties[owner]",
        message: expect.stringContaining('(current: "dev", new: "ops")'),
      },
    ]);
  });

  test("it may write other fields, the same value, or a field that had no marked value", () => {
    expect(verdict(traits(OPS), traits(OPS, put({ size: "large", ...OPS })))).toEqual([]);
    expect(verdict(traits({}), traits({}, put(DEV)))).toEqual([]);
    expect(verdict(traits({}, put(OPS)), traits(DEV))).toEqual([]);
    expect(verdict(traits(OPS, put({ owner: null })), traits(OPS))).toEqual([]);
  });

  test("writing over a default gets a warning", () => {
    expect(messages(traits({}), traits({}, put({ class: "fast" })))).toEqual([
      'immutable field `class` may change (current: "standard", new: "fast"), since trait `put` writes over what `class` renders',
    ]);
    expect(messages(traits({}, put({ class: "fast" })), traits({}))).toEqual([
      'immutable field `class` may change (current: "fast", new: "standard"), since a trait wrote over what it renders',
    ]);
  });

  test("a changed value and a trait that writes over another are both reported", () => {
    const findings = update(
      traits({ ...OPS, class: "fast" }),
      traits({ ...DEV, class: "fast" }, put({ class: "slow" })),
    );
    expect(findings.map(({ path }) => path)).toEqual([
      "spec.components[0].properties[owner]",
      "spec.components[0].traits[0]",
    ]);
  });

  const custom = (parameter, spec) => [
    definition(
      "Component",
      "thing",
      `parameter: {\n// +immutable\n${parameter}}\noutput: {apiVersion: "example.com/v1", kind: "Thing", spec: ${spec}}`,
    ),
  ];
  const patched = (properties, ...patches) =>
    spec(
      vault(properties, {
        type: "thing",
        traits: patches.map((each) => ({ type: "put", properties: { spec: each } })),
      }),
    );
  const rules = (...args) => update(...args).map(({ rule }) => rule);

  test("writing over what a template computes from the value gets a warning", () => {
    const beside = custom("id: string", '{url: "https://\\(parameter.id)"}');
    expect(rules(patched({ id: "x" }), patched({ id: "x" }, { url: "y" }), { beside })).toEqual(["possible-mutation"]);
  });

  test("list items go by their names", () => {
    const beside = custom("id: string", '{items: [{name: "main", id: parameter.id}]}');
    const items = (id) => ({
      items: [
        { name: "side", id: "z" },
        { name: "main", id },
      ],
    });
    expect(rules(patched({ id: "x" }), patched({ id: "x" }, items("x")), { beside })).toEqual([]);
    expect(rules(patched({ id: "x" }), patched({ id: "x" }, items("y")), { beside })).toEqual(["immutable-field"]);
  });

  test("list items without names go by their positions", () => {
    const beside = custom("id: string", '{args: ["--id", parameter.id]}');
    expect(rules(patched({ id: "x" }), patched({ id: "x" }, { args: ["-i", "x"] }), { beside })).toEqual([]);
    expect(rules(patched({ id: "x" }), patched({ id: "x" }, { args: ["x", "y"] }), { beside })).toEqual([
      "immutable-field",
    ]);
  });

  test("a trait may add to what a marked map renders, and not change it", () => {
    const beside = custom("tags: [string]: string", "{tags: parameter.tags}");
    const tags = { tags: { a: "1" } };
    expect(rules(patched(tags), patched(tags, { tags: { b: "2" } }), { beside })).toEqual([]);
    expect(rules(patched(tags), patched(tags, { tags: { a: "2" } }), { beside })).toEqual(["immutable-field"]);
  });

  test("what a marked value only switches on is not its own", () => {
    const beside = custom("id: string", '{tags: [{k: "v"}, {k: "w"}][len(parameter.id) - 1]}');
    expect(rules(patched({ id: "x" }), patched({ id: "x" }, { tags: { k: "other" } }), { beside })).toEqual([]);
  });

  test("a trait may write in one cluster only", () => {
    const beside = [
      definition(
        "Trait",
        "in-rome",
        'parameter: {}\n// +patchStrategy=jsonMergePatch\npatch: {if context.cluster == "rome" {data: owner: "dev"}}',
      ),
    ];
    const where = [topology("eu", { clusters: ["paris", "rome"] })];
    const edited = spec(vault(OPS, { traits: [{ type: "in-rome" }] }), where);
    expect(update(spec(vault(OPS), where), edited, { beside })).toMatchObject([
      { help: expect.stringContaining('cluster "rome"') },
    ]);
  });

  test("traits that make objects of their own are told apart by those", () => {
    const mirror = (suffix, zone) => ({ type: "mirror", properties: { suffix, zone } });
    expect(verdict(traits(OPS, mirror("s", "x")), traits(OPS, mirror("s", "x"), mirror("t", "y")))).toEqual([]);
  });

  test("a new version that does not render has removed nothing", () => {
    expect(verdict(traits(OPS), traits(OPS, { type: "zone" }), { mayFail: true })).toEqual([]);
  });

  test("a second trait whose value arrives at run time gets a warning", () => {
    const late = spec(
      vault({}, { traits: [zone("x"), zone("x")] }),
      [],
      [read("m"), apply("go", taking("traits[1].properties.zone"))],
    );
    expect(verdict(traits({}, zone("x")), late)).toEqual(["possible-mutation zone"]);
  });
});

describe("inputs", () => {
  const fed = (source, more) => spec(vault({}, more), [], [source, apply("go", taking("owner"))]);

  test("a known value is compared like a written one, and the finding is at the input", () => {
    expect(update(fed(emit("ops")), fed(emit("dev")))).toMatchObject([
      {
        rule: "immutable-field",
        path: "spec.components[0].properties[owner]",
        place: { path: ["spec", "workflow", "steps", 1, "inputs", 0, "parameterKey"] },
      },
    ]);
    expect(verdict(spec(vault(OPS)), fed(emit("dev")))).toEqual(REFUSED);
    expect(verdict(spec(vault(OPS)), fed(emit("ops")))).toEqual([]);
    expect(verdict(fed(emit("ops")), spec(vault(OPS)))).toEqual([]);
  });

  test("a run-time value is taken to stay as long as its source does", () => {
    expect(verdict(fed(read("m")), fed(read("m"), { traits: [zone("x")] }))).toEqual([]);
    expect(update(fed(read("m")), fed(read("n")))).toMatchObject([
      {
        severity: "warning",
        message:
          'immutable field `owner` may change (current: "<run time: input \\"who\\">", new: "<run time: input \\"who\\" after this update>"), since a value arrives at run time',
        help: "make sure that the deployed value stays",
      },
    ]);
    const otherField = { ...read("m"), outputs: [{ name: "who", valueFrom: "output.$returns.value.data.other" }] };
    expect(verdict(fed(read("m")), fed(otherField))).toEqual(WARNED);
    expect(verdict(fed(read("m")), fed({ ...read("m"), name: "renamed" }))).toEqual([]);
  });

  test("a run-time value may replace or be replaced by a written one, but not be dropped", () => {
    expect(verdict(spec(vault(OPS)), fed(read("m")))).toEqual(WARNED);
    expect(verdict(fed(read("m")), spec(vault(OPS)))).toEqual(WARNED);
    expect(verdict(fed(read("m")), spec(vault({})))).toEqual(REFUSED);
    expect(verdict(spec(vault({})), fed(read("m")))).toEqual([]);
  });

  test("an edit anywhere up a chain of sources counts", () => {
    const chain = (name) => {
      const first = {
        ...read(name),
        name: "first",
        outputs: [{ name: "next", valueFrom: "output.$returns.value.data.next" }],
      };
      return spec(
        vault({}),
        [],
        [first, { ...read("m"), inputs: [{ from: "next", parameterKey: "name" }] }, apply("go", taking("owner"))],
      );
    };
    expect(verdict(chain("m"), chain("m"))).toEqual([]);
    expect(verdict(chain("m"), chain("n"))).toEqual(WARNED);
  });

  test("so does an edit of the component that offers the value, of its place or of its definition", () => {
    const source = (properties, cluster = "local") =>
      spec(
        [
          vault({}, taking("owner")),
          vault(properties, { name: "b", outputs: [{ name: "who", valueFrom: "output.metadata.uid" }] }),
        ],
        [],
        [step("b", "apply-component", { component: "b", cluster }), apply("a")],
      );
    expect(verdict(source({}), source({}))).toEqual([]);
    expect(verdict(source({}), source({ size: "large" }))).toEqual(WARNED);
    expect(verdict(source({}), source({}, "paris"))).toEqual(WARNED);

    const reading = (kind) => [
      definition(
        "WorkflowStep",
        "peek",
        `import "vela/kube"\nparameter: name: string\noutput: kube.#Read & {$params: value: {apiVersion: "v1", kind: "${kind}", metadata: name: parameter.name}}`,
      ),
    ];
    const peeking = fed({ ...read("m"), type: "peek" });
    expect(verdict(peeking, peeking, { oldBeside: reading("Secret"), beside: reading("ConfigMap") })).toEqual(WARNED);
  });

  test("a workflow variable may be set by any step", () => {
    const remembered = (name) => fed(step("keep", "remember", { name }));
    expect(verdict(remembered("who"), remembered("who"))).toEqual([]);
    expect(verdict(remembered("who"), remembered("else"))).toEqual(WARNED);
  });

  test.each([
    ["context.appRevision", WARNED],
    ["context.stepSessionID", WARNED],
    ["context.spanID", WARNED],
    ["context.namespace", []],
  ])("%s", (from, expected) => {
    const same = spec(vault({}), [], [apply("go", taking("owner", from))]);
    expect(verdict(same, same)).toEqual(expected);
  });

  test("an input may bring all the properties", () => {
    const whole = (source) => spec(vault({}), [], [source, apply("go", taking("properties"))]);
    expect(verdict(whole(read("m")), whole(read("m")))).toEqual([]);
    expect(verdict(whole(read("m")), whole(read("n")))).toEqual([...WARNED, "possible-mutation class"]);
    expect(verdict(spec(vault(OPS)), whole(read("m")))).toContain(WARNED[0]);
    expect(verdict(spec(vault(OPS)), whole(emit(DEV)))).toEqual(REFUSED);
  });

  const account = (properties, source, key) =>
    spec(vault(properties, { type: "account" }), [], [source, apply("go", key && taking(key))]);

  test.each([
    ["governance", { governance: { tenant: "x" } }, "governance.tenant"],
    ["disks", { disks: [{ name: "d", gigabytes: 1 }] }, "disks[0].gigabytes"],
  ])("an input may bring the parent of a marked field: %s", (key, properties, field) => {
    const [written, late] = [account(properties, read("m")), account({}, read("m"), key)];
    for (const old of [written, account({}, read("n"), key)])
      expect(verdict(old, late)).toEqual([`possible-mutation ${field}`]);
    expect(verdict(late, written)).toEqual([`possible-mutation ${field}`]);
  });

  test("an input may bring a part of a marked struct", () => {
    const part = (source, size) => account({ storage: { size, zones: ["x"] } }, source, "storage.zones[0]");
    expect(verdict(part(read("m"), 1), part(read("m"), 1))).toEqual([]);
    expect(verdict(part(read("m"), 1), part(read("n"), 1))).toEqual(["possible-mutation storage"]);
    expect(verdict(part(read("m"), 1), part(read("n"), 2))).toEqual(["immutable-field storage"]);
  });

  test("a value that travels may be known in part", () => {
    const outputs = [{ name: "who", valueFrom: "{size: 1, zones: [output.$returns.value.data.zone]}" }];
    const partial = (name) => account({}, { ...read(name), outputs }, "storage");
    expect(verdict(partial("m"), partial("m"))).toEqual([]);
    expect(verdict(partial("m"), partial("n"))).toEqual(["possible-mutation storage"]);
  });

  test("a step's own marked parameter may be fed too", () => {
    const announced = (source) => spec([], [], [source, step("say", "announce", { message: "m" }, taking("channel"))]);
    expect(verdict(announced(emit("x")), announced(emit("y")))).toEqual(["immutable-field channel"]);
    expect(verdict(announced(read("m")), announced(read("n")))).toEqual(["possible-mutation channel"]);
  });
});

describe("places", () => {
  const placed = (properties, where) => spec(vault(properties), [topology("t", where)]);
  const selector = (labels) => ({ clusterLabelSelector: labels });
  const [PARIS, EU] = [{ clusters: ["paris"] }, selector({ region: "eu" })];

  test("a selector may pick a cluster that holds the old value", () => {
    expect(messages(placed(OPS, PARIS), placed(DEV, EU))).toEqual([
      mayChange(
        'the deployment to the clusters labelled region=eu (namespace "default") may reach what was deployed to "paris" (namespace "default")',
      ),
    ]);
  });

  test.each([
    ["one selector", EU, EU, REFUSED],
    ["a selector and then a name", EU, PARIS, WARNED],
    ["a narrower selector", EU, selector({ region: "eu", tier: "1" }), WARNED],
    ["a wider selector", selector({ region: "eu", tier: "1" }), EU, WARNED],
    [
      "selectors that exclude each other",
      selector({ region: "eu", tier: "1" }),
      selector({ region: "us", tier: "1" }),
      [],
    ],
    ["a selector in another namespace", PARIS, { ...EU, namespace: "shop" }, []],
    ["another cluster", PARIS, { clusters: ["rome"] }, []],
    ["another namespace", PARIS, { ...PARIS, namespace: "shop" }, []],
  ])("%s", (_, before, after, expected) => {
    expect(verdict(placed(OPS, before), placed(DEV, after))).toEqual(expected);
    expect(verdict(placed(OPS, before), placed(OPS, after))).toEqual([]);
  });

  const policies = [topology("paris", PARIS), topology("eu", EU), override("dev", DEV)];
  const [named, selected] = [deploy("named", ["paris"]), deploy("selected", ["eu", "dev"])];
  const flow = (...steps) => spec(vault(OPS), policies, [PROBE, ...steps]);

  test("an overlap that both versions have changes nothing, unless its order does", () => {
    expect(verdict(flow(selected, named), flow(selected, named))).toEqual([]);
    for (const edited of [
      flow(named, selected),
      flow(selected, { ...named, ...MAYBE }),
      flow(selected),
      spec(vault(OPS), policies, [selected, named], "DAG"),
    ])
      expect(verdict(flow(selected, named), edited)).toContain(WARNED[0]);
    const conditional = (text) => flow(selected, { ...named, if: text });
    expect(verdict(conditional(MAYBE.if), conditional(MAYBE.if))).toEqual([]);
    expect(verdict(conditional(MAYBE.if), conditional("status.probe.timeout"))).toContain(WARNED[0]);
  });

  test("a change that is certain in one place is not also possible in another", () => {
    const both = spec(vault(DEV), [topology("paris", PARIS), topology("eu", EU)]);
    expect(verdict(placed(OPS, PARIS), both)).toEqual(REFUSED);
  });

  const copies = (properties, ...keys) => spec(vault(properties), [replication("r", ...keys)], [deploy("go", ["r"])]);

  test("replicas are one object if the template ignores the key", () => {
    expect(verdict(spec(vault(OPS)), copies(DEV, "k"))).toEqual(REFUSED);
    expect(verdict(copies(OPS, "k"), spec(vault(DEV)))).toEqual(REFUSED);
    expect(verdict(copies(OPS, "k"), copies(DEV, "l"))).toEqual(REFUSED);
  });

  test("replicas that are named after their keys are compared key by key", () => {
    const [ops, dev] = [OPS, DEV].map((owner) => ({ ...owner, perReplica: true }));
    expect(verdict(copies(ops, "k"), copies(dev, "l"))).toEqual([]);
    expect(verdict(copies(ops, "k"), copies(dev, "l", "k"))).toEqual(REFUSED);
  });

  test("replicas whose objects are not known get a warning", () => {
    const broken = copies({ ...DEV, size: 1 }, "l");
    expect(messages(copies(OPS, "k"), broken, { mayFail: true })).toEqual([
      mayChange("the replicas may be one object"),
    ]);
    expect(verdict(broken, copies(OPS, "k"))).toEqual(WARNED);
  });

  test("a component that is renamed is new, unless it writes the same workload", () => {
    const renamed = (properties, where) => spec(vault(properties, { name: "b" }), where && [topology("t", where)]);
    expect(verdict(spec(vault(OPS)), renamed(DEV))).toEqual([]);
    expect(verdict(spec(vault(OPS)), renamed({ ...DEV, name: "a" }))).toEqual(REFUSED);
    expect(verdict(spec(vault(OPS)), renamed({ ...OPS, name: "a" }))).toEqual([]);
    expect(verdict(spec(vault(OPS)), renamed({ ...DEV, name: "a" }, PARIS))).toEqual([]);
    expect(verdict(spec(vault(OPS)), renamed({ ...DEV, name: "a" }, EU))).toEqual(WARNED);
    expect(verdict(spec(vault({ ...OPS, size: 1 })), renamed({ ...DEV, size: 1 }), { mayFail: true })).toEqual([]);
  });

  test("so is a component that is sent to another namespace", () => {
    const shop = { clusters: ["local"], namespace: "shop" };
    expect(verdict(spec(vault(OPS)), placed({ ...DEV, namespace: "default" }, shop))).toEqual(REFUSED);
    const beside = [
      definition(
        "Component",
        "space",
        'parameter: {\n// +immutable\nowner: string}\noutput: {apiVersion: "v1", kind: "Namespace"}',
      ),
    ];
    const space = (properties) => vault(properties, { type: "space" });
    expect(verdict(spec(space(OPS)), spec(space(DEV), [topology("t", shop)]), { beside })).toEqual(REFUSED);
  });
});

describe("several steps to one place", () => {
  const policies = [override("dev", DEV), override("qa", { owner: "qa" })];
  const [ops, dev, qa] = [deploy("ops"), deploy("dev", ["dev"]), deploy("qa", ["qa"])];
  const flow = (...steps) => spec(vault(OPS), policies, [PROBE, ...steps]);
  const race = (...steps) => spec(vault(OPS), policies, steps, "DAG");
  const maybe = (each) => ({ ...each, ...MAYBE });
  const skipped = step("skipped", "emit", { value: 1 }, { if: "false" });

  test.each([
    ["the same steps again", flow(dev, ops), flow(dev, ops), []],
    ["without the step that was overwritten", flow(dev, ops), flow(ops), []],
    ["in another order", flow(dev, ops), flow(ops, dev), REFUSED],
    ["in the order that dependsOn gives", flow(dev, ops), race({ ...ops, dependsOn: ["dev"] }, dev), []],
    ["a new value that a later step overwrites", flow(dev, ops), flow(qa, ops), REFUSED],
    ["a new value that a later step overwrites, under a condition", flow(ops), flow(maybe(qa), ops), WARNED],
    ["a new value in a parallel step", flow(ops), race(ops, dev), REFUSED],
    ["the same steps in parallel", flow(dev, ops), race(dev, ops), WARNED],
    ["a new step under a condition", flow(ops), flow(ops, maybe(dev)), WARNED],
    ["the only step under a condition", flow(ops), flow(maybe(dev)), REFUSED],
    ["a new step that never runs", flow(ops), flow(ops, { ...dev, if: 'context.name == "other"' }), []],
    ["the only step never runs", flow(ops), flow({ ...dev, if: "false" }), []],
    ["a new step whose condition holds", flow(ops), flow(ops, { ...dev, if: 'context.name == "app"' }), REFUSED],
    ["the last step under a condition", flow(dev, ops), flow(dev, maybe(ops)), WARNED],
    [
      "the last step waits for one that is skipped",
      flow(dev, ops),
      flow(skipped, dev, { ...ops, dependsOn: ["skipped"] }),
      REFUSED,
    ],
    // `#Break` ends only its own step, as a success. The engine goes on with the next.
    ["a step that breaks before the last step", flow(dev, ops), flow(dev, step("stop", "stop", {}), ops), []],
    ["the old value depended on a condition", flow(ops, maybe(dev)), flow(ops), WARNED],
    ["none of the old values", flow(ops, maybe(dev)), flow(qa), [...REFUSED, ...REFUSED]],
  ])("%s", (_, old, edited, expected) => {
    expect(verdict(old, edited)).toEqual(expected);
  });

  test("the warning says what decides", () => {
    expect(messages(flow(ops), flow(ops, maybe(dev)))).toEqual([
      mayChange("a condition or the timing of the steps decides which value is deployed"),
    ]);
  });

  test("each field is judged by itself", () => {
    const fast = (properties) =>
      spec(vault({ ...OPS, class: "fast" }), [override("o", properties)], [deploy("first", ["o"]), ops]);
    expect(verdict(fast(DEV), fast({ ...DEV, class: "slow" }))).toEqual(["immutable-field class"]);
  });
});

describe("a step that writes the component's object itself", () => {
  const call = (name, body) =>
    definition(
      "WorkflowStep",
      name,
      `import "vela/kube"\nparameter: {object: {...}, data: {...}, cluster: *"" | string}\nrun: ${body}`,
    );
  const beside = [
    call(
      "set",
      "kube.#Apply & {$params: {cluster: parameter.cluster, value: parameter.object & {data: parameter.data}}}",
    ),
    call("set-all", "kube.#ApplyInParallel & {$params: value: [parameter.object & {data: parameter.data}]}"),
    call("mend", "kube.#Patch & {$params: {value: parameter.object, patch: data: parameter.data}}"),
  ];
  const write = (type, data, metadata = { name: "a" }, more = {}) =>
    step(type, type, { object: { apiVersion: "v1", kind: "ConfigMap", metadata }, data, ...more });
  const flow = (...steps) => spec(vault(OPS), [], [apply("go"), ...steps]);

  test.each(["set", "set-all", "mend"])("gets a warning when it is new: %s", (type) => {
    expect(update(flow(), flow(write(type, DEV)), { beside })).toMatchObject([
      {
        type: "vault",
        path: "spec.workflow.steps[1]",
        message: mayChange(`step "${type}" writes over what \`owner\` renders`),
      },
    ]);
  });

  test("and when it takes over from a component that is gone", () => {
    expect(messages(flow(), spec([], [], [write("set", DEV)]), { beside })).toEqual([
      mayChange('step "set" takes over ConfigMap "a" from component "a"'),
    ]);
  });

  test("and when the source of what it writes is edited", () => {
    const from = (source) => flow(read(source), { ...write("set", {}), ...taking("data.owner") });
    expect(verdict(from("m"), from("n"), { beside })).toEqual(["possible-mutation"]);
    expect(verdict(from("m"), from("m"), { beside })).toEqual([]);
  });

  test.each(["data", "object.metadata.name", "object.metadata"])("and when its %s arrives at run time", (key) => {
    const edited = flow(read("m"), { ...write("set", DEV), ...taking(key) });
    expect(messages(flow(), edited, { beside })).toContainEqual(expect.stringMatching(/`owner` may change.*run time/));
    expect(verdict(edited, edited, { beside })).toEqual([]);
  });

  test("but not when an object of unknown name has no such field, or is of another kind", () => {
    const unnamed = (data, kind) => {
      const object = { apiVersion: "v1", kind, metadata: {} };
      return flow(read("m"), step("set", "set", { object, data }, taking("object.metadata.name")));
    };
    expect(verdict(flow(), unnamed({ colour: "red" }, "ConfigMap"), { beside })).toEqual([]);
    expect(verdict(flow(), unnamed({ owner: "ZGV2" }, "Secret"), { beside })).toEqual([]);
  });

  test("and when it is edited or removed", () => {
    expect(verdict(flow(write("mend", DEV)), flow(write("mend", { owner: "qa" })), { beside })).toEqual([
      "possible-mutation",
    ]);
    expect(update(flow(write("mend", DEV)), flow(), { beside })).toMatchObject([
      {
        path: "spec.components[0]",
        message: expect.stringContaining('(current: "dev", new: "ops"), since a step wrote over what it renders'),
      },
    ]);
  });

  test.each([
    ["stays as it is", flow(write("mend", DEV)), flow(write("mend", { ...DEV, size: "large" }))],
    ["writes the same value", flow(), flow(write("mend", OPS))],
    ["is followed by one that restores the value", flow(), flow(write("set", DEV), write("mend", OPS))],
    ["writes another object", flow(), flow(write("mend", DEV, { name: "b" }))],
    ["writes in another namespace", flow(), flow(write("mend", DEV, { name: "a", namespace: "shop" }))],
    ["writes in another cluster", flow(), flow(write("set", DEV, { name: "a" }, { cluster: "paris" }))],
    ["takes over the same value from a component that is gone", flow(), spec([], [], [write("set", OPS)])],
  ])("gets none if it %s", (_, old, edited) => {
    expect(verdict(old, edited, { beside })).toEqual([]);
  });
});

describe("Policy and Workflow objects", () => {
  const policy = (properties) => [
    external("Policy", "o", { type: "override", properties: override("o", properties).properties }),
  ];

  test("an edit of a Policy is an update of the Application that lists it", () => {
    const same = spec(vault({}), [], [deploy("go", ["o"])]);
    expect(update(same, same, { oldBeside: policy(OPS), beside: policy(DEV) })).toMatchObject([
      {
        rule: "immutable-field",
        path: "properties.components[0].properties[owner]",
        place: { object: { kind: "Policy", name: "o" } },
      },
    ]);
  });

  test("so is an edit of a Workflow", () => {
    const same = { ...spec(vault(OPS), [override("o", DEV)]), workflow: { ref: "flow" } };
    const workflow = (...listed) => [external("Workflow", "flow", { steps: [deploy("go", listed)] })];
    expect(verdict(same, same, { oldBeside: workflow(), beside: workflow("o") })).toEqual(REFUSED);
  });
});

describe("policies and steps", () => {
  const budget = (name, payer) => ({ name, type: "budget", properties: { cores: 1, payer } });
  const announce = (name, channel) => step(name, "announce", { message: "m", channel });
  const [policies, steps] = [(...list) => spec([], list), (...list) => spec([], [], list)];

  test.each([
    ["policies", policies, budget, "payer"],
    ["steps", steps, announce, "channel"],
  ])("%s pair by name, and those without a name by their values", (_, make, item, field) => {
    const refused = [`immutable-field ${field}`];
    expect(verdict(make(item("p", "x"), item("q", "y")), make(item("p", "y"), item("q", "x")))).toEqual([
      ...refused,
      ...refused,
    ]);
    expect(verdict(make(item("p", "x")), make(item("q", "y")))).toEqual([]);
    const others = Array.from({ length: 11 }, (_, index) => item(`other${index}`, "z"));
    expect(verdict(make(item(undefined, "x")), make(...others, item(undefined, "y")))).toEqual(refused);
    for (const name of ["p-auto-gen-1-x", "my-step-1", "step-1-x"])
      expect(verdict(make(item(name, "x")), make(item(undefined, "y")))).toEqual([]);
  });

  test("a step without a name may move into a group", () => {
    const group = step("g", "step-group", undefined, { subSteps: [announce(undefined, "y")] });
    expect(verdict(steps(announce(undefined, "x")), steps(group))).toEqual(["immutable-field channel"]);
  });
});
