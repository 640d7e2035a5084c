import * as fs from 'node:fs/promises';
import * as path from 'node:path';
import * as vscode from 'vscode';

/** Opens a file of the walkthrough's example, in a copy that keeps the user's changes. */
export async function openExample(context: vscode.ExtensionContext, name = 'refs.bib'): Promise<void> {
  const folder = path.join(context.globalStorageUri.fsPath, 'example');
  await fs.cp(context.asAbsolutePath('example'), folder, { recursive: true, force: false });
  const file = vscode.Uri.file(path.join(folder, path.basename(name)));
  // The second column leaves the walkthrough in sight.
  await vscode.window.showTextDocument(file, { viewColumn: vscode.ViewColumn.Two, preview: false });
}
