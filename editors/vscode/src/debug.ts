// Starts the debugger, with or without a launch.json.

import * as vscode from "vscode";
import type { FindBackend } from "./backend";
import { fmcEditor } from "./editor";
import { pathOf, resolve } from "./paths";
import { outlineSubterm } from "./subterm";

export function debugging(findBackend: FindBackend): vscode.Disposable {
  return vscode.Disposable.from(
    outlineSubterm(),
    vscode.commands.registerCommand("fmc.debug", startFromSource),
    vscode.debug.registerDebugConfigurationProvider("fmc", {
      resolveDebugConfiguration: (_folder, given) =>
        // What a program prints goes to the console, which VS Code opens only for the first session.
        complete({ internalConsoleOptions: "openOnSessionStart", ...given }),
      resolveDebugConfigurationWithSubstitutedVariables: withFolder,
    }),
    vscode.debug.registerDebugAdapterDescriptorFactory("fmc", {
      createDebugAdapterDescriptor: async () => (await findBackend()).adapter(),
    }),
    vscode.debug.registerDebugAdapterTrackerFactory("fmc", {
      createDebugAdapterTracker: () => ({ onDidSendMessage: focusConsoleForInput }),
    }),
  );
}

/** F5 in the live view, where VS Code has no language to choose a debugger by. */
async function startFromSource(how: "start" | "run" = "start"): Promise<void> {
  const editor = fmcEditor();
  if (editor) await vscode.window.showTextDocument(editor.document, editor.viewColumn);
  await vscode.commands.executeCommand(`workbench.action.debug.${how}`);
}

/** With no program or `${file}`, the FMC file is meant, even if launch.json has the keyboard. */
async function complete(
  given: vscode.DebugConfiguration,
): Promise<vscode.DebugConfiguration | undefined> {
  if (given.program && given.program !== "${file}") return given;
  const document = fmcEditor()?.document;
  if (!document || document.isUntitled || !(await saved(document))) {
    void vscode.window.showErrorMessage("To debug, open an .fmc file and save it.");
    return undefined;
  }
  return {
    // With nowhere to stop, the run would be over before there was anything to see.
    ...(given.program ? {} : { stopOnEntry: "auto" }),
    ...given,
    type: "fmc",
    request: "launch",
    name: given.name || "Debug the FMC file",
    program: pathOf(document.uri),
  };
}

async function saved(document: vscode.TextDocument): Promise<boolean> {
  return !document.isDirty || document.save();
}

/** A relative `program` starts from `cwd`, and that from the workspace folder. */
function withFolder(
  folder: vscode.WorkspaceFolder | undefined,
  given: vscode.DebugConfiguration,
): vscode.DebugConfiguration {
  const base = (folder ?? vscode.workspace.workspaceFolders?.[0])?.uri;
  const [cwd, program] = [given.cwd ?? ".", given.program] as unknown[];
  if (!base || typeof cwd !== "string") return given;
  const start = resolve(base, cwd);
  // A variable such as `${workspaceFolder}` stands for a path, even where that needs a scheme.
  const isVirtual = start.scheme !== "file" && typeof program === "string";
  return {
    ...given,
    cwd: pathOf(start),
    ...(isVirtual && { program: pathOf(resolve(start, program)) }),
  };
}

/** The adapter keeps the keyboard out of the source only when it stops for input. */
function focusConsoleForInput(message: { event?: string; body?: { preserveFocusHint?: boolean } }) {
  if (message.event === "stopped" && message.body?.preserveFocusHint) {
    void vscode.commands.executeCommand("workbench.debug.action.focusRepl");
  }
}
