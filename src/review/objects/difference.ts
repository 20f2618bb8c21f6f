import { type Data, getOwn, isDataObject, type Path, UNKNOWN_REST, Unknown } from "../../base/data.js";

/** The first path at which two values are sure to differ. A null is as good as no value. */
export function firstDifference(a: Data | undefined, b: Data | undefined): Path | undefined {
  if ((a ?? null) === (b ?? null) || a instanceof Unknown || b instanceof Unknown) return undefined;
  if (Array.isArray(a) && Array.isArray(b)) {
    for (let index = 0; index < Math.max(a.length, b.length); index++) {
      const inner = firstDifference(a[index], b[index]);
      if (inner) return [index, ...inner];
    }
    return undefined;
  }
  if (!isDataObject(a) || !isDataObject(b)) return [];
  for (const key of Object.keys({ ...b, ...a })) {
    const inner = firstDifference(getOwn(a, key) ?? a[UNKNOWN_REST], getOwn(b, key) ?? b[UNKNOWN_REST]);
    if (inner) return [key, ...inner];
  }
  return undefined;
}

const isStamp = (key: string): boolean => /^(app|workload|trait)\.oam\.dev\//.test(key);

function unstamped(object: Data): Data {
  if (!isDataObject(object) || !isDataObject(object.metadata)) return object;
  const { namespace: _, labels, annotations, ...rest } = object.metadata;
  const own = (map: Data | undefined): Data =>
    isDataObject(map) ? Object.fromEntries(Object.entries(map).filter(([key]) => !isStamp(key))) : (map ?? {});
  return { ...object, metadata: { ...rest, labels: own(labels), annotations: own(annotations) } };
}

/** Where two versions of one object differ, apart from the labels by which KubeVela marks their makers. */
export function differenceInContent(a: Data, b: Data): Path | undefined {
  return firstDifference(unstamped(a), unstamped(b));
}
