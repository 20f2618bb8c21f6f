import { component, ifSet, p, presets } from "velagate/kit";
import { podMetadata, podParameters, podSpec, resourcesOf, text } from "./pod.js";

const count = p.int().min(0);

export default component("cron-task", {
  description: "Runs a container to its end, on a schedule.",
  workload: { apiVersion: "batch/v1", kind: "CronJob" },
  parameters: {
    ...podParameters,
    schedule: text.usage("When to run, in the format of cron"),
    count: count.default(1).short("c").usage("How many pods each run has"),
    restart: p.enum(["Never", "OnFailure"]).default("Never"),
    suspend: p.boolean().default(false),
    concurrencyPolicy: p
      .enum(["Allow", "Forbid", "Replace"])
      .default("Allow")
      .usage("What to do while the last run goes on"),
    successfulJobsHistoryLimit: count.default(3),
    failedJobsHistoryLimit: count.default(1),
    backoffLimit: count.default(6).usage("How often to try again"),
    startingDeadlineSeconds: count.optional(),
    activeDeadlineSeconds: count.optional(),
    ttlSecondsAfterFinished: count.optional(),
  },
  template: ({ params, context }) => {
    const { schedule, suspend, concurrencyPolicy, successfulJobsHistoryLimit, failedJobsHistoryLimit } = params;
    const metadata = podMetadata(params, context);
    const job = {
      parallelism: params.count,
      completions: params.count,
      backoffLimit: params.backoffLimit,
      activeDeadlineSeconds: ifSet(params.activeDeadlineSeconds),
      ttlSecondsAfterFinished: ifSet(params.ttlSecondsAfterFinished),
      template: {
        metadata,
        spec: { restartPolicy: params.restart, ...podSpec(params, context.name, resourcesOf(params)) },
      },
    };
    return {
      output: {
        apiVersion: "batch/v1",
        kind: "CronJob",
        spec: {
          ...{ schedule, suspend, concurrencyPolicy, successfulJobsHistoryLimit, failedJobsHistoryLimit },
          startingDeadlineSeconds: ifSet(params.startingDeadlineSeconds),
          jobTemplate: { metadata, spec: job },
        },
      },
    };
  },
  ...presets.cronJob,
});
