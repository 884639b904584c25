const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const command = workspace.getConfiguration("cspec").get("path");
  client = new LanguageClient("cspec", "cspec", { command, args: ["lsp"] }, {
    documentSelector: [{ language: "cspec" }],
    synchronize: { fileEvents: workspace.createFileSystemWatcher("**/*.cspec") },
  });
  return client.start();
};

exports.deactivate = () => client?.stop();
