// Tells the user of failures, in plain text.
import * as vscode from 'vscode';

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Resolves to the action that the user chose, if any. */
export function showError(error: unknown, ...actions: string[]): Thenable<string | undefined> {
  return vscode.window.showErrorMessage(asText(messageOf(error)), ...actions);
}

export function showWarning(message: string): void {
  void vscode.window.showWarningMessage(asText(message));
}

/** A notification makes a link of `[label](target)`, which a key or a file's name could spell. */
function asText(message: string): string {
  return message.replaceAll('](', '] (');
}
