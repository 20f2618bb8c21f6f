// Requests about what Applications use: definitions, Policies and Workflows.
import { describe, expect, test } from "vitest";
import { fail } from "../client/api-server.mjs";
import { deploying, external, override, serveCluster, withWorkflow } from "./in-cluster.mjs";
import { application, component, DEFINITIONS, eventually, FORCE, serve } from "./support.mjs";

const shop = (metadata) => withWorkflow(application({ image: "a", tenant: "acme" }, metadata), deploying("tuned"));
const TUNED = override({ tenant: "acme" });
const deny = (plural) => (request, reply) => request.plural === plural && fail(reply, 403, `${plural} is forbidden`);

test("the impact of a definition names the place and the rule, and no value of another namespace", async () => {
  const user = application({ password: "made-up" }, { type: "vault", namespace: "team-b" });
  const { webhook } = await serveCluster([component("vault", "password: string"), user], {
    args: ["--log-level", "debug"],
  });
  const response = await webhook.review(component("vault", "password: int"), component("vault", "password: string"));
  expect(response.warnings).toEqual([
    "this change would break 1 running Application: team-b/shop",
    "team-b/shop: spec.components[0].properties.password [invalid-parameter]",
  ]);
  expect(JSON.stringify([response, webhook.log])).not.toContain("made-up");
});

describe("the impact of a definition includes its objects", () => {
  const secret = (fields) => {
    const { spec, ...rest } = component("vault", "");
    const template = `output: {apiVersion: "v1", kind: "Secret", ${fields}}\nparameter: {}`;
    return { ...rest, spec: { ...spec, schematic: { cue: { template } } } };
  };
  test.each([
    ['metadata: name: "Vault"', "invalid-object"],
    ['type: "example.com/other"', "immutable-object"],
    ['stringData: a: "b"', undefined],
  ])("%s", async (fields, rule) => {
    const { webhook } = await serveCluster([secret(""), application({}, { type: "vault" })]);
    const { allowed, warnings } = await webhook.review(secret(fields), secret(""));
    expect([allowed, warnings?.at(-1)]).toEqual([true, rule && `default/shop: spec.components[0].type [${rule}]`]);
  });
});

describe("an edit of a Policy", () => {
  test("is an update of each Application that uses it", async () => {
    const others = [shop({ name: "blog" }), shop({ namespace: "other" }), application({}, { name: "unrelated" })];
    const { webhook } = await serveCluster([TUNED, shop(), ...others]);
    const { status } = await webhook.review(override({ tenant: "other" }), TUNED);
    expect(status.details.causes).toHaveLength(1);
    expect(status.message).toContain('immutable field cannot be changed (current: "acme", new: "other")');
    expect(status.message).toContain("(in Applications `shop`, `blog`)");

    const mistyped = await webhook.review(override({ tenant: "acme", image: 5 }), TUNED);
    expect(mistyped.status.details.causes).toMatchObject([
      { reason: "invalid-parameter", field: "properties.components[0].properties.image" },
    ]);
    expect(await webhook.review(override({ tenant: "acme", image: "b" }), TUNED)).not.toHaveProperty("warnings");
    expect((await webhook.review(override({ image: 5 }, "unused"))).allowed).toBe(true);

    const held = (policy) => ({
      ...policy,
      metadata: { ...policy.metadata, deletionTimestamp: "2026-01-01T00:00:00Z" },
    });
    expect((await webhook.review(held(override({ tenant: "other" })), held(TUNED))).allowed).toBe(false);
  });

  test("passes by the Application's force annotation, for those who may force", async () => {
    const { webhook } = await serveCluster([TUNED, shop({ annotations: FORCE })], {
      config: { force: { users: ["lead"] } },
    });
    const edit = (username) => webhook.review(override({ tenant: "other" }), TUNED, { userInfo: { username } });
    expect(await edit("lead")).toMatchObject({ allowed: true, auditAnnotations: { forced: expect.any(String) } });
    expect((await edit("guest")).allowed).toBe(false);
  });

  test("cannot be disguised as a deletion and a creation", async () => {
    const changed = override({ tenant: "first" });
    const { api, webhook } = await serveCluster([changed, shop()]);
    api.remove(changed);
    await eventually(async () => expect((await webhook.review(shop({ name: "new" }))).allowed).toBe(false));
    expect((await webhook.review(override({ tenant: "second" }))).status.message).toContain('current: "first"');
    expect((await webhook.review(changed)).allowed).toBe(true);
    const without = withWorkflow(shop(), deploying());
    expect((await webhook.review(without, shop())).status.message).toContain('(current: "first", new: "acme")');
  });

  test("is not held up by a fault that the Application has anyway", async () => {
    const broken = withWorkflow(application({ tenant: "acme" }), deploying("tuned"));
    const { webhook } = await serveCluster([TUNED, broken]);
    expect((await webhook.review(override({ tenant: "acme", notes: "b" }), TUNED)).allowed).toBe(true);
  });

  test("gets no verdict if Applications cannot be listed, and a note without a cluster", async () => {
    const { api, webhook } = await serveCluster([TUNED, shop()]);
    api.intercept = deny("applications");
    await expect(webhook.review(override({}), TUNED)).rejects.toThrow(
      /503.*which Applications use Policy default\/tuned/,
    );
    const alone = await (await serve()).review(override({}), TUNED);
    expect(alone).toMatchObject({ allowed: true, auditAnnotations: { notes: expect.stringContaining("not-checked") } });
  });
});

test("an edit of a Workflow is reviewed with the Policies that it comes to list", async () => {
  const flow = (...policies) => external("Workflow", "flow", deploying(...policies));
  const user = withWorkflow(shop(), { ref: "flow" });
  const { webhook } = await serveCluster([flow(), override({ tenant: "other" }), user]);
  expect((await webhook.review(flow("tuned"), flow())).status.message).toContain("immutable field cannot be changed");
  expect((await webhook.review(flow("absent"), flow())).status.details.causes).toMatchObject([
    { field: "steps[0].properties.policies[0]" },
  ]);
});

describe("a deletion", () => {
  const remove = (webhook, object) => webhook.review(null, object, { operation: "DELETE" });
  const [SITE, CUBE] = DEFINITIONS;

  test("of what is in use is admitted with a warning that names the users", async () => {
    const hidden = [component("site", "", { namespace: "team" }), application({}, { namespace: "team" })];
    const leaving = application({}, { name: "leaving", deletionTimestamp: "2026-01-01T00:00:00Z" });
    const { webhook } = await serveCluster([TUNED, shop(), leaving, ...hidden]);
    expect(await remove(webhook, SITE)).toMatchObject({
      allowed: true,
      warnings: [expect.stringMatching(/"site" is used by default\/shop; .*\[definition-in-use\]/)],
    });
    expect((await remove(webhook, TUNED)).warnings[0]).toContain('Policy "tuned" is used by default/shop');
    expect(await remove(webhook, CUBE)).not.toHaveProperty("warnings");
  });

  test("is refused where the rule is an error, but never on a guess, and never for an Application", async () => {
    const config = {
      rules: { "definition-in-use": "error" },
      types: { cube: { rules: { "definition-in-use": "off" } } },
    };
    const { api, webhook } = await serveCluster([shop()], { config });
    expect((await remove(webhook, SITE)).allowed).toBe(false);
    expect((await remove(webhook, shop())).allowed).toBe(true);
    api.intercept = deny("applications");
    expect(await remove(webhook, SITE)).toMatchObject({
      allowed: true,
      warnings: [expect.stringContaining("cannot tell whether it is in use")],
    });
    expect(await remove(webhook, CUBE)).not.toHaveProperty("warnings");
  });
});
