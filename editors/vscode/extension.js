// Starts `velagate lsp`. All that the user sees comes from that server.
const fs = require("node:fs");
const path = require("node:path");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const documentSelector = ["file", "untitled"].flatMap((scheme) =>
  ["yaml", "json", "cue", "helm"].map((language) => ({ scheme, language })),
);

/** On Windows, npm installs a command as a batch file, which only a shell runs. The script beside it needs none. */
function foldersOfWindowsPath() {
  const folders = process.platform === "win32" ? (process.env.PATH ?? "").split(path.delimiter) : [];
  return folders.filter((folder) => path.isAbsolute(folder));
}

function findServer() {
  const settings = vscode.workspace.getConfiguration("velagate");
  const folders = (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath);
  const installed = [...folders, ...foldersOfWindowsPath()]
    .map((folder) => path.join(folder, "node_modules/velagate/dist/cli.js"))
    .find((file) => fs.existsSync(file));
  const program = settings.get("path") || installed || "velagate";
  const args = ["lsp", "--stdio", ...settings.get("arguments")];
  const options = { cwd: folders[0] };
  return program.endsWith(".js")
    ? { command: "node", args: [program, ...args], options }
    : { command: program, args, options };
}

let client;
let restarted = Promise.resolve();

async function stop() {
  if (client?.isRunning()) await client.stop();
}

function restart(outputChannel) {
  restarted = restarted.then(async () => {
    try {
      await stop();
      client = new LanguageClient("velagate", findServer(), { documentSelector, outputChannel });
      await client.start();
    } catch (error) {
      const advice = "Install velagate, or name it in the setting velagate.path.";
      vscode.window.showErrorMessage(`velagate did not start: ${error.message ?? error} ${advice}`);
    }
  });
  return restarted;
}

function showActiveObjects() {
  const uri = vscode.window.activeTextEditor?.document.uri.toString();
  return uri && client?.isRunning() && vscode.commands.executeCommand("velagate.showObjects", uri);
}

exports.activate = ({ subscriptions }) => {
  const output = vscode.window.createOutputChannel("velagate");
  subscriptions.push(
    output,
    vscode.commands.registerCommand("velagate.restart", () => restart(output)),
    vscode.commands.registerCommand("velagate.showActiveObjects", showActiveObjects),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("velagate") && restart(output)),
  );
  return restart(output);
};

exports.deactivate = stop;
