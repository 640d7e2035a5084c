import * as vscode from 'vscode';
import { DidCloseTextDocumentNotification, DidOpenTextDocumentNotification, type LanguageClient } from 'vscode-languageclient/node';
import { markupFiles } from '../documents';
import { hasDatabase } from './database';

/**
 * Keeps the Markdown and Typst files that have no database from the server. A client
 * selects its documents by name alone, so the messages about the others are dropped.
 */
export class MarkupAttachment {
  private readonly attached = new Set<vscode.TextDocument>();
  private readonly withheld = new Map<string, vscode.TextDocument>();

  /** Reports whether a message is about a document that the server does not get. */
  withholds(params: unknown): boolean {
    return this.withheld.has(uriOf(params));
  }

  /** Follows the opening and closing of documents, and reports whether a notification is to be sent. */
  admits(method: string, params: unknown): boolean {
    const uri = uriOf(params);
    if (method === DidOpenTextDocumentNotification.method) {
      this.open(uri);
    }
    const admitted = !this.withheld.has(uri);
    if (method === DidCloseTextDocumentNotification.method) {
      this.withheld.delete(uri);
    }
    return admitted;
  }

  /** Opens the documents in the server that have got a database since they were opened in the editor. */
  async attachNew(client: LanguageClient): Promise<void> {
    for (const [uri, document] of this.withheld) {
      if (!document.isClosed && hasDatabase(document)) {
        this.withheld.delete(uri);
        await client.sendNotification(DidOpenTextDocumentNotification.type, client.code2ProtocolConverter.asOpenTextDocumentParams(document));
      }
    }
  }

  private open(uri: string): void {
    this.withheld.delete(uri);
    const document = vscode.workspace.textDocuments.find((each) => each.uri.toString() === uri);
    if (!document || vscode.languages.match(markupFiles, document) === 0) {
      return;
    }
    if (hasDatabase(document)) {
      this.attached.add(document);
    } else {
      this.withheld.set(uri, document);
    }
    this.offerCommands();
  }

  /** The manifest offers the commands for documents in the files that this context names. */
  private offerCommands(): void {
    for (const document of this.attached) {
      if (document.isClosed) {
        this.attached.delete(document);
      }
    }
    const paths = [...this.attached].map(({ uri }) => uri.fsPath);
    void vscode.commands.executeCommand('setContext', 'bibls.markupFiles', paths);
  }
}

function uriOf(params: unknown): string {
  return (params as { textDocument?: { uri: string } } | undefined)?.textDocument?.uri ?? '';
}
