// Bundles the extension into dist/, with the licences of the libraries in it.
import fs from "node:fs";
import { build } from "esbuild";
import { licenceNotices } from "../../scripts/licence-notices.mjs";

const { metafile } = await build({
  entryPoints: ["extension.js"],
  outdir: "dist",
  bundle: true,
  minify: true,
  platform: "node",
  target: "node18",
  external: ["vscode"],
  metafile: true,
});
fs.writeFileSync("dist/THIRD-PARTY-NOTICES.txt", licenceNotices([metafile]));
fs.copyFileSync("../../LICENSE", "LICENSE");
