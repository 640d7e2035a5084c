import * as vscode from 'vscode';
import { kindOf } from './documents';
import { messageOf } from './notify';
import type { Server } from './server';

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
