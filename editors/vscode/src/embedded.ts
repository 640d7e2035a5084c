import * as vscode from 'vscode';
import type { Server } from './server';

/** The scheme of the style and the sample database that live inside the server. */
const embeddedScheme = 'bibls';

/** Lets the embedded files be opened, read-only. */
export function registerEmbeddedFiles(server: Server): vscode.Disposable {
  return vscode.workspace.registerTextDocumentContentProvider(embeddedScheme, {
    provideTextDocumentContent: async (uri) => (await server.source(uri.toString())).text,
  });
}
