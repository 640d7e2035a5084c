import * as path from 'node:path';
import * as vscode from 'vscode';
import { subjectOf } from './documents';
import type { Server } from './server';

/** Asks for a style. Resolves to its name, to '' for the automatic choice, or to undefined. */
export async function pickStyle(
  server: Server,
  uri: string,
  title: string,
  automatic?: string,
): Promise<string | undefined> {
  const { current, source, dialect, styles } = await server.styles(uri);
  const items = styles.map((style) => ({
    style: style.name,
    label: style.name,
    description: style.name === current ? `in use: ${source}` : folderOf(style.uri),
  }));
  items.sort((a, b) => Number(b.style === current) - Number(a.style === current));
  if (automatic) {
    items.unshift({ style: '', label: 'Automatic', description: automatic });
  }
  const placeHolder =
    dialect === 'biblatex' ? 'Type the name of a style for previews and hovers; biber formats the real list' : 'Type the name of a style';
  return (await vscode.window.showQuickPick(items, { title, placeHolder }))?.style;
}

function folderOf(uri: string | undefined): string {
  return uri?.startsWith('file:') ? path.dirname(vscode.workspace.asRelativePath(vscode.Uri.parse(uri), true)) : 'built in';
}

/** Asks for the style that checks and previews use, and keeps it in the settings. */
export async function selectStyle(server: Server): Promise<void> {
  const { uri } = subjectOf(undefined);
  const style = await pickStyle(server, uri, 'Check and preview with', 'the style that the project names');
  if (style !== undefined) {
    const global = vscode.workspace.workspaceFolders === undefined;
    await vscode.workspace.getConfiguration('bibls').update('style', style === '' ? undefined : style, global);
  }
}
