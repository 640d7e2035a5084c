import * as path from 'node:path';
import * as vscode from 'vscode';
import { canonical, editorOf, kindOf, languages, type Kind } from '../documents';
import { showError } from '../notify';
import type { Location, Subject } from '../protocol';
import type { Server } from '../server';
import { pickStyle } from '../styles';
import type { FromPage, ToPage } from './messages';
import { pageHtml } from './page';
import { fetchView, pageSize, scopes, sourcesOf, type Query } from './query';

/** Keystrokes closer together than this cause one run of the style. */
const debounceMs = 60;

/** The one preview panel. It decides what to show; the page in src/webview draws it. */
export class PreviewPanel {
  private static current?: PreviewPanel;

  private readonly panel: vscode.WebviewPanel;
  private query: Query;
  private sources = new Set<string>();
  private timer?: NodeJS.Timeout;
  private request?: vscode.CancellationTokenSource;
  /** Set while a click moves the cursor, which must not change what is shown. */
  private revealing = false;

  static async show(server: Server, extension: vscode.Uri, subject: Subject): Promise<void> {
    const kind = kindOf(await vscode.workspace.openTextDocument(vscode.Uri.parse(subject.uri)));
    if (!kind) {
      throw new Error('Only databases, styles and documents have a preview.');
    }
    PreviewPanel.current ??= new PreviewPanel(server, extension, subject, kind);
    const preview = PreviewPanel.current;
    preview.retarget(subject, kind);
    preview.panel.reveal(undefined, true);
  }

  private constructor(
    private readonly server: Server,
    extension: vscode.Uri,
    subject: Subject,
    kind: Kind,
  ) {
    this.query = { ...subject, kind, scope: scopes[kind][0], styles: [undefined], raw: false, limit: pageSize };
    const assets = vscode.Uri.joinPath(extension, 'dist');
    this.panel = vscode.window.createWebviewPanel(
      'bibls.preview',
      'Preview',
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, enableForms: false, enableFindWidget: true, localResourceRoots: [assets] },
    );
    this.panel.webview.html = pageHtml(this.panel.webview, assets);

    const subscriptions = vscode.Disposable.from(
      this.panel.webview.onDidReceiveMessage(async (message: FromPage) => {
        try {
          await this.receive(message);
        } catch (error) {
          void showError(error);
        }
      }),
      server.onDidChange(() => this.update()),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length > 0 && kindOf(document)) {
          this.update();
        }
      }),
      vscode.workspace.onDidSaveTextDocument(() => this.query.changes && this.update()),
      vscode.window.onDidChangeActiveTextEditor((editor) => editor && this.followEditor(editor)),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => this.followCursor(textEditor)),
    );
    this.panel.onDidDispose(() => {
      subscriptions.dispose();
      clearTimeout(this.timer);
      this.request?.cancel();
      PreviewPanel.current = undefined;
    });
  }

  private retarget({ uri, bibliography, keys, database }: Subject, kind: Kind): void {
    const { scope, styles } = this.query;
    this.panel.title = `Preview ${path.basename(vscode.Uri.parse(uri).path)}`;
    this.update({
      uri,
      bibliography,
      keys,
      database,
      kind,
      position: positionIn(editorOf(uri)),
      scope: kind === this.query.kind ? scope : scopes[kind][0],
      styles: kind === 'style' ? [undefined, ...styles.slice(1)] : styles,
      limit: pageSize,
    });
  }

  /** Shows the file just entered, unless the output came from it: one can then edit it and watch. */
  private followEditor(editor: vscode.TextEditor): void {
    const uri = editor.document.uri.toString();
    const kind = kindOf(editor.document);
    const unrelated = uri !== this.query.uri && !this.sources.has(uri);
    if (!this.revealing && unrelated && (kind === 'database' || kind === 'style')) {
      this.retarget({ uri }, kind);
    }
    this.followCursor(editor);
  }

  private followCursor(editor: vscode.TextEditor): void {
    const uri = editor.document.uri.toString();
    const position = positionIn(editor);
    if (!position || !languages.has(editor.document.languageId)) {
      return;
    }
    this.post({ type: 'cursor', cursor: { uri, position } });
    if (this.revealing || uri !== this.query.uri) {
      return;
    }
    this.query.position = position;
    if (this.query.scope === 'cursor') {
      this.update({ keys: undefined });
    }
  }

  private receive(message: FromPage): Thenable<void> | void {
    const { uri, database, styles, limit } = this.query;
    switch (message.type) {
      case 'ready':
        return this.update();
      case 'reveal':
        return this.reveal(message.location);
      case 'scope':
        return this.update({ scope: message.scope, keys: undefined, limit: pageSize });
      case 'bibliography':
        return this.update({ bibliography: message.bibliography, keys: undefined, limit: pageSize });
      case 'raw':
        return this.update({ raw: message.raw, changes: false });
      case 'changes':
        return this.update({ changes: message.changes, raw: false });
      case 'copyStyle':
        return this.copyStyle();
      case 'more':
        return this.update({ limit: limit + pageSize });
      case 'pickStyle':
        return this.pickStyle(message.column);
      case 'closeComparison':
        return this.update({ styles: styles.slice(0, 1) });
      case 'closeWitness':
        return this.update({ database: undefined, keys: undefined });
      case 'debugWitness':
        return vscode.commands.executeCommand('bibls.debug', { uri, database });
    }
  }

  private async pickStyle(column: number): Promise<void> {
    const style = await (column === 0
      ? pickStyle(this.server, this.query.uri, 'Preview with', "the file's own style")
      : pickStyle(this.server, this.query.uri, 'Compare with'));
    if (style !== undefined) {
      const styles = [...this.query.styles];
      styles[column] = style === '' ? undefined : style;
      this.update({ styles });
    }
  }

  private async copyStyle(): Promise<void> {
    const { uri } = await this.server.copyStyle(this.query.uri);
    const start = { line: 0, character: 0 };
    await this.reveal({ uri, range: { start, end: start } });
    // The installed style, if that was the previewed file, is no longer the one to watch.
    this.update(this.query.kind === 'style' ? { uri: canonical(uri) } : {});
  }

  private async reveal({ uri, range: { start, end } }: Location): Promise<void> {
    const beside = editorOf(uri) ?? editorOf(this.query.uri) ?? vscode.window.visibleTextEditors[0];
    const selection = new vscode.Selection(start.line, start.character, end.line, end.character);
    this.revealing = true;
    try {
      const viewColumn = beside?.viewColumn ?? vscode.ViewColumn.Beside;
      await vscode.window.showTextDocument(vscode.Uri.parse(uri), { viewColumn, selection, preview: false });
    } finally {
      this.revealing = false;
    }
  }

  private update(change: Partial<Query> = {}): void {
    Object.assign(this.query, change);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.refresh(), debounceMs);
  }

  private async refresh(): Promise<void> {
    // A hidden page is discarded, and says "ready" when it is shown again.
    if (!this.panel.visible) {
      return;
    }
    this.request?.cancel();
    this.request = new vscode.CancellationTokenSource();
    const { token } = this.request;
    const view = await fetchView(this.server, this.query, token);
    if (!token.isCancellationRequested) {
      this.sources = sourcesOf(view);
      this.post({ type: 'view', view });
    }
  }

  private post(message: ToPage): void {
    void this.panel.webview.postMessage(message);
  }
}

function positionIn(editor: vscode.TextEditor | undefined): Query['position'] {
  return editor && { line: editor.selection.start.line, character: editor.selection.start.character };
}
