import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";

/** State that is read when Prometheus asks. */
export interface Readings {
  isReady(): boolean;
  cacheAges(): Iterable<[kind: string, seconds: number]>;
  certificateExpiries(): { serving?: number; ca?: number };
  workers(): { threads: number; tasks: number };
}

/** No label takes its value from a request, so the number of series is bounded. */
export class Metrics {
  readonly registry = new Registry();
  readonly reviews = this.counter("reviews", "Requests that got a verdict", ["kind", "verdict"]);
  readonly findings = this.counter("findings", "Findings, by what was done with them", ["rule", "action"]);
  readonly failures = this.counter("failures", "Requests that got an HTTP error in place of a verdict", ["reason"]);
  readonly forced = this.counter("forced_changes", "Updates that changed an immutable field by force", ["dry_run"]);
  readonly exemptions = this.counter("exemptions", "Requests from exempt users and groups", ["dry_run"]);
  readonly watchFailures = this.counter("watch_failures", "Lists and watches that had to start again", ["kind"]);
  readonly certificateFailures = this.counter("certificate_failures", "Failed attempts to load a certificate", []);
  readonly duration = new Histogram({
    name: "velagate_review_duration_seconds",
    help: "Time from a request's last byte to its reply",
    buckets: [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10],
    registers: [this.registry],
  });

  observe(readings: Readings): void {
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: 100 });
    this.gauge("ready", "Whether /readyz answers 200", [], (gauge) => gauge.set(Number(readings.isReady())));
    this.gauge("cache_age_seconds", "Time since the API server last confirmed our copy", ["kind"], (gauge) => {
      for (const [kind, seconds] of readings.cacheAges()) gauge.set({ kind }, seconds);
    });
    this.gauge("certificate_expiry_timestamp_seconds", "When a certificate expires", ["certificate"], (gauge) => {
      for (const [certificate, expiry] of Object.entries(readings.certificateExpiries())) {
        if (expiry !== undefined) gauge.set({ certificate }, expiry / 1000);
      }
    });
    this.gauge("worker_threads", "Worker threads now alive", [], (gauge) => gauge.set(readings.workers().threads));
    this.gauge("worker_tasks", "Reviews in or waiting for a worker", [], (gauge) =>
      gauge.set(readings.workers().tasks),
    );
  }

  private counter(name: string, help: string, labelNames: string[]): Counter {
    return new Counter({ name: `velagate_${name}_total`, help, labelNames, registers: [this.registry] });
  }

  private gauge(name: string, help: string, labelNames: string[], read: (gauge: Gauge) => void): void {
    const collect = (): void => read(gauge);
    const gauge: Gauge = new Gauge({ name: `velagate_${name}`, help, labelNames, registers: [this.registry], collect });
  }
}
