import * as path from 'node:path';
import * as vscode from 'vscode';
import { type CommandArgument, subjectOf } from './documents';
import { showWarning } from './notify';
import type { Server } from './server';

/** Asks for a file, and writes the entries that the document cites to it. */
export async function exportCited(server: Server, argument: CommandArgument): Promise<void> {
  const { uri } = subjectOf(argument);
  const output = await vscode.window.showSaveDialog({
    title: 'Export Cited Entries',
    defaultUri: vscode.Uri.joinPath(vscode.Uri.parse(uri), '..', 'cited.bib'),
    filters: { BibTeX: ['bib'] },
  });
  if (!output) {
    return;
  }
  const { problems } = await server.export(uri, output.toString());
  await vscode.window.showTextDocument(output);
  if (problems.length > 0) {
    showWarning(`Wrote ${path.basename(output.path)}, but ${problems.join('; ')}.`);
  }
}
