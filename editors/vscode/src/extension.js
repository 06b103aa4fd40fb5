// Starts `reach lsp`, and starts it again when a setting changes.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** @returns {Promise<void>} */
async function start() {
  const settings = vscode.workspace.getConfiguration("reach");
  const command = settings.get("path", "reach");
  client = new LanguageClient(
    "reach",
    "Reach",
    { command, args: ["lsp"] },
    {
      documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "alloy" })),
      initializationOptions: { timeout: settings.get("timeout"), unroll: settings.get("unroll") },
    },
  );
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage("Cannot run `reach lsp`. Install Reach, or give its place in the setting reach.path.");
  }
}

/** @returns {Promise<void>} */
async function deactivate() {
  if (client?.isRunning()) await client.dispose();
  client = undefined;
}

/**
 * @param {vscode.ExtensionContext} context
 * @returns {Promise<void>}
 */
function activate(context) {
  // One start at a time, since two clients cannot both register the server's commands.
  let started = start();
  context.subscriptions.push(
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("reach")) started = started.then(deactivate).then(start, start);
    }),
  );
  return started;
}

module.exports = { activate, deactivate };
