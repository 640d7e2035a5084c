// The manual's articles, which come from the server and so need no network.
import * as vscode from 'vscode';
import type { Server } from './server';

const scheme = 'bibls-manual';

export function registerExplanations(server: Server): vscode.Disposable {
  return vscode.workspace.registerTextDocumentContentProvider(scheme, {
    provideTextDocumentContent: async ({ path }) => (await server.explain(path.slice('/'.length, -'.md'.length))).markdown,
  });
}

/** Shows the article on a diagnostic code or a built-in, and asks for the name if none is given. */
export async function showExplanation(server: Server, given?: string): Promise<void> {
  const name = given ?? (await vscode.window.showInputBox({ prompt: 'A diagnostic code or a built-in, such as missing-field' }));
  if (name) {
    await server.explain(name); // An unknown name fails here, with the server's suggestion.
    await vscode.commands.executeCommand('markdown.showPreviewToSide', vscode.Uri.from({ scheme, path: `/${name}.md` }));
  }
}

/** Makes each diagnostic's code a link to its explanation. */
export function linkCodes(diagnostics: vscode.Diagnostic[]): vscode.Diagnostic[] {
  for (const diagnostic of diagnostics) {
    const { code } = diagnostic;
    if (typeof code === 'string') {
      const target = vscode.Uri.from({ scheme: 'command', path: 'bibls.showExplanation', query: JSON.stringify([code]) });
      diagnostic.code = { value: code, target };
    }
  }
  return diagnostics;
}
