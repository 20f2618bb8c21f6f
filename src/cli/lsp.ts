import { createRequire } from "node:module";
import { UserError } from "../base/errors.js";
import type { ServerOptions } from "../lsp/disk.js";
import { EXIT } from "./output.js";

export function run(options: ServerOptions): number {
  if (options.kubeconfig !== undefined)
    throw new UserError(
      "the language server asks no cluster",
      "first run `velagate def pull --kubeconfig FILE --into FOLDER`, then pass that folder with -d",
    );
  // In a file of its own, the server adds nothing to what other commands load.
  const { serve }: typeof import("../lsp/server.js") = createRequire(import.meta.url)("./lsp.js");
  serve(options);
  return EXIT.passed;
}
