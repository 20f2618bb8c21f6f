// The standard library as the compiler sees it.
import { Unknown } from "../../base/data.js";
import { CURRENT_DIALECT, type Dialect, lacks } from "../dialect.js";
import { known, listArgument, pureBuiltin } from "../eval/call.js";
import { compile, type Package } from "../eval/compile.js";
import { toConcrete } from "../eval/export.js";
import { constant, dataExpression, type Expression } from "../eval/expression.js";
import { nameOf } from "../eval/label.js";
import { expressionOf } from "../eval/synthesis.js";
import { findConflict } from "../eval/validate.js";
import { Bottom, Builtin, conflict, incomplete, isScalar, Kind, type Value } from "../eval/value.js";
import { vertexOf } from "../eval/vertex.js";
import { parse } from "../syntax/parser.js";
import { PureFunction } from "./builtin.js";
import { listBuiltins, listSchemas, structBuiltins } from "./collections.js";
import { isStandardPackage, isUnimplemented, purePackage } from "./index.js";
import { isFinal } from "./matching.js";

/** A package of which nothing can be known, such as one whose calls act on a cluster. */
export function opaquePackage(path: string): Package {
  return { member: (label) => constant(new Unknown(`${path}.${nameOf(label)}`)) };
}

/** `json.Validate` and its kin: decodes a text, and unifies each document with a schema. */
function textValidator(path: string, name: string): Builtin {
  const isYaml = path === "encoding/yaml";
  const decode = pureBuiltin(name, purePackage(path)?.[isYaml ? "UnmarshalStream" : "Unmarshal"] as PureFunction);
  const validate = ([text, schema]: readonly Value[]): Value => {
    const decoded = decode.run([text]);
    for (const document of isYaml ? listArgument(decoded) : [decoded]) {
      const both = vertexOf(expressionOf(document), expressionOf(schema));
      const result = name === "yaml.Validate" ? toConcrete(both) : findConflict(both);
      if (result instanceof Bottom) return conflict(() => `${name}: ${result.message}`);
      known(result);
      if (!isYaml && !isFinal(both)) return incomplete(`${name}: a required field is not set`);
    }
    return true;
  };
  return new Builtin(name, 2, 2, validate, Kind.String | Kind.Bytes);
}

function findMember(path: string, name: string): Expression | undefined {
  const fullName = `${path.slice(path.lastIndexOf("/") + 1)}.${name}`;
  const builtin = [...listBuiltins, ...structBuiltins].find((each) => each.name === `${path}.${name}`);
  if (builtin) return constant(builtin);
  if (path === "list" && Object.hasOwn(listSchemas, name))
    return compile(parse(listSchemas[name]), { importPackage: standardPackage });
  if (/^(?:json\.Validate|yaml\.Validate(?:Partial)?)$/.test(fullName)) return constant(textValidator(path, fullName));
  const members = purePackage(path);
  if (members && Object.hasOwn(members, name)) {
    const member = members[name];
    if (member instanceof PureFunction) return constant(pureBuiltin(fullName, member));
    return isScalar(member) ? constant(member) : dataExpression(member);
  }
  return isUnimplemented(path, name) ? constant(new Unknown(`${path}.${name}`)) : undefined;
}

/** Bounded, since only members that exist are kept. */
const members = new Map<string, Expression>();

export function standardPackage(path: string, dialect: Dialect = CURRENT_DIALECT): Package | undefined {
  if (!isStandardPackage(path) || lacks(dialect, path)) return undefined;
  if (path !== "list" && path !== "struct" && !purePackage(path)) return opaquePackage(path);
  return {
    member(label: string): Expression {
      const key = `${path}.${nameOf(label)}`;
      if (lacks(dialect, key)) return constant(conflict(`${key} does not exist in this version of CUE`));
      const member = members.get(key) ?? findMember(path, nameOf(label));
      if (member) members.set(key, member);
      return member ?? constant(conflict(`${key} does not exist`));
    },
  };
}
