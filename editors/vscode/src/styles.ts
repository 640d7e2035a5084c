import * as path from 'node:path';
import * as vscode from 'vscode';
import { kindOf, subjectOf } from './documents';
import { messageOf, type Server } from './server';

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

/** The status bar item that names the style of the active database. */
export class StyleStatus {
  private readonly item = vscode.window.createStatusBarItem('style', vscode.StatusBarAlignment.Right, 100);
  private readonly subscriptions: vscode.Disposable;
  private updates = 0;

  constructor(private readonly server: Server) {
    this.item.name = 'BibTeX Style';
    const update = () => void this.update();
    this.subscriptions = vscode.Disposable.from(
      this.item,
      server.onDidChange(update),
      vscode.window.onDidChangeActiveTextEditor(update),
      vscode.workspace.onDidOpenTextDocument(update),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private async update(): Promise<void> {
    // Answers can overtake each other, and only that of the last update counts.
    this.updates++;
    const update = this.updates;
    const document = vscode.window.activeTextEditor?.document;
    if (!document || kindOf(document) !== 'database') {
      this.item.hide();
      return;
    }
    const appearance = await this.describe(document.uri.toString());
    if (update === this.updates) {
      Object.assign(this.item, appearance).show();
    }
  }

  private async describe(uri: string): Promise<Pick<vscode.StatusBarItem, 'text' | 'tooltip' | 'command'>> {
    try {
      const { current, source, dialect } = await this.server.styles(uri);
      return {
        text: `$(book) ${dialect === 'biblatex' ? `biblatex (preview: ${current})` : current}`,
        tooltip: `Style: ${current} (${source})\nDialect: ${dialect}\nClick to select another style.`,
        command: 'bibls.selectStyle',
      };
    } catch (error) {
      return { text: '$(warning) bibls', tooltip: messageOf(error), command: 'bibls.showLog' };
    }
  }
}
