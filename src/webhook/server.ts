// HTTPS: routes, limits and status codes.
import type { SecureContextOptions } from "node:tls";
import Fastify, { type FastifyError, type FastifyInstance, type FastifyReply } from "fastify";
import type { Logger } from "pino";
import type { KeyPair } from "./certificates/x509.js";
import { timeAllowed } from "./deadline.js";
import type { Metrics } from "./metrics.js";
import { NoVerdict } from "./no-verdict.js";
import { traceOf } from "./record.js";
import { writeFailure } from "./reply.js";
import { KUBEVELA_KINDS, MalformedReview } from "./request.js";

export interface ServerOptions {
  readonly credentials: KeyPair;
  readonly log: Logger;
  readonly metrics: Metrics;
  /** The reply to an AdmissionReview, due at `deadline` on the clock of `performance.now()`. */
  answer(body: Buffer, deadline: number): Promise<string>;
  /** Why no traffic should come here, if so. */
  unreadiness(): string | undefined;
  isStopping(): boolean;
}

/** An object may have 3 MiB, and the review of an update holds two and an envelope. */
const BODY_LIMIT = 7 * 1024 * 1024;

/** Longer than the 90 seconds for which the API server keeps an idle connection, so that we never close one under it. */
const KEEP_ALIVE_MS = 95_000;

const ROUTES = [
  "/validate",
  ...KUBEVELA_KINDS.map((kind) => `/validating-core-oam-dev-v1beta1-${kind.toLowerCase()}s`),
  "/validating-core-oam-dev-v1alpha1-workflowruns",
];

export function tlsOptions({ cert, key }: KeyPair): SecureContextOptions {
  return { cert, key, minVersion: "TLSv1.2" };
}

export function createServer(options: ServerOptions): FastifyInstance {
  const { credentials, log, metrics } = options;
  const server = Fastify({
    https: tlsOptions(credentials),
    bodyLimit: BODY_LIMIT,
    keepAliveTimeout: KEEP_ALIVE_MS,
    requestTimeout: 30_000,
    return503OnClosing: false,
  });

  function send(reply: FastifyReply, code: number, body: string, type = "application/json"): void {
    // Clients that reconnect now reach another replica, and none is left to find its connection closed.
    if (options.isStopping()) reply.header("connection", "close");
    reply.code(code).type(type).send(body);
  }

  function fail(reply: FastifyReply, error: Error): void {
    const { code, reason, message } = classify(error);
    metrics.failures.inc({ reason });
    if (reason === "internal") log.error({ fault: traceOf(error) }, "internal fault");
    else log.warn({ reason, cause: message }, "no verdict");
    send(reply, code, writeFailure(code, message));
  }

  // Large bodies are parsed in a worker.
  server.removeAllContentTypeParsers();
  server.addContentTypeParser(["application/json"], { parseAs: "buffer" }, (_, body, done) => done(null, body));
  server.setErrorHandler((error: Error, _, reply) => fail(reply, error));

  for (const route of ROUTES) {
    server.post<{ Body?: Buffer; Querystring: { timeout?: unknown } }>(route, (request, reply) => {
      const started = performance.now();
      options.answer(request.body ?? Buffer.alloc(0), started + timeAllowed(request.query.timeout)).then(
        (body) => {
          send(reply, 200, body);
          metrics.duration.observe((performance.now() - started) / 1000);
        },
        (error) => fail(reply, error),
      );
    });
  }
  server.get("/healthz", (_, reply) => send(reply, 200, "ok\n", "text/plain"));
  server.get("/readyz", (_, reply) => {
    const cause = options.unreadiness();
    send(reply, cause === undefined ? 200 : 503, `${cause ?? "ok"}\n`, "text/plain");
  });
  server.get("/metrics", async (_, reply) => {
    send(reply, 200, await metrics.registry.metrics(), metrics.registry.contentType);
    return reply;
  });
  return server as unknown as FastifyInstance;
}

function classify(error: Error): { code: number; reason: string; message: string } {
  const { message, statusCode = 500 } = error as FastifyError;
  if (error instanceof NoVerdict) return { code: 503, reason: error.reason, message };
  if (error instanceof MalformedReview) return { code: 400, reason: "malformed", message };
  if (statusCode === 413) return { code: 413, reason: "malformed", message: "the body is larger than 7 MiB" };
  if (statusCode === 415)
    return { code: 415, reason: "malformed", message: "the content type must be application/json" };
  if (statusCode < 500) return { code: statusCode, reason: "malformed", message };
  return { code: 500, reason: "internal", message: "velagate met an internal fault; its log has the details" };
}
