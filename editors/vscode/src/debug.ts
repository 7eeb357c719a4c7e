// Starts `fmc dap`, with or without a launch.json.

import * as vscode from "vscode";
import { findProgram } from "./program";
import { outlineSubterm } from "./subterm";

export function debugging(extensionPath: string): vscode.Disposable {
  return vscode.Disposable.from(
    outlineSubterm(),
    vscode.debug.registerDebugConfigurationProvider("fmc", {
      resolveDebugConfiguration: (_folder, given) => complete(given),
    }),
    vscode.debug.registerDebugAdapterDescriptorFactory("fmc", {
      async createDebugAdapterDescriptor() {
        const program = await findProgram(extensionPath);
        return new vscode.DebugAdapterExecutable(program.path, ["dap"]);
      },
    }),
  );
}

/** Without a launch.json the configuration is empty, and means the file in the editor. */
async function complete(
  given: vscode.DebugConfiguration,
): Promise<vscode.DebugConfiguration | undefined> {
  if (given.program) return given;
  const document = vscode.window.activeTextEditor?.document;
  if (document?.languageId !== "fmc" || document.isUntitled || !(await saved(document))) {
    void vscode.window.showErrorMessage("To debug, open an .fmc file and save it.");
    return undefined;
  }
  // With nowhere to stop, the run would be over before there was anything to see.
  const stopOnEntry = !given.noDebug && !vscode.debug.breakpoints.some(stopsInFmc);
  return {
    stopOnEntry,
    ...given,
    type: "fmc",
    request: "launch",
    name: given.name || "Debug the FMC file",
    program: document.fileName,
  };
}

async function saved(document: vscode.TextDocument): Promise<boolean> {
  return !document.isDirty || document.save();
}

function stopsInFmc(breakpoint: vscode.Breakpoint): boolean {
  return (
    breakpoint.enabled &&
    breakpoint instanceof vscode.SourceBreakpoint &&
    breakpoint.location.uri.path.endsWith(".fmc")
  );
}
