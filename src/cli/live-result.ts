import type { DataObject } from "../base/data.js";
import { isValid, type Result } from "../report/result.js";
import type { Finding } from "../review/index.js";
import { refOf } from "../sources/cluster/kinds.js";

/** The result for an object of a cluster, which has a name in place of a file, and no lines. */
export function liveResult(object: DataObject, found: readonly Finding[]): Result {
  const { kind, name, namespace } = refOf(object);
  const findings = found.map(({ rule, severity, path, place, message, help }) => {
    const file = place.object && `${namespace}/${place.object.kind}/${place.object.name}`;
    return { rule, severity, path, file, message, help };
  });
  return { file: `${namespace}/${kind}/${name}`, kind, name, namespace, valid: isValid(findings), findings };
}
