import * as vscode from 'vscode';
import {
  DidChangeConfigurationNotification,
  DidChangeWatchedFilesNotification,
  ExecuteCommandRequest,
  LanguageClient,
  RevealOutputChannelOn,
  State,
  type LanguageClientOptions,
} from 'vscode-languageclient/node';
import { findBinary, versionOf } from './binary';
import { markupFiles, ownFiles } from './documents';
import { linkCodes } from './explanations';
import { MarkupAttachment } from './markup/attachment';
import { leaveMarkupToOthers } from './markup/features';
import { messageOf, showError } from './notify';
import type { Diff, Preview, PreviewParams, Styles } from './protocol';
import { serverSettings } from './settings';
import { withoutDuplicates } from './workshop/duplicates';

/** The language server's process, and the commands it answers. */
export class Server {
  readonly log = vscode.window.createOutputChannel('bibls', { log: true });

  private readonly changed = new vscode.EventEmitter<void>();
  /** Fires when answers may differ although no buffer was edited. */
  readonly onDidChange = this.changed.event;

  private readonly markup = new MarkupAttachment();
  private client?: LanguageClient;
  /** Starts and stops wait in line here, so that two never overlap. */
  private lifecycle = Promise.resolve();

  constructor(private readonly context: vscode.ExtensionContext) {
    context.subscriptions.push(
      this.log,
      this.changed,
      vscode.workspace.onDidChangeConfiguration((event) => this.reconfigure(event)),
      vscode.workspace.onDidSaveTextDocument(() => this.attachMarkup()),
      this.onDidChange(() => this.attachMarkup()),
    );
  }

  restart(): Promise<void> {
    this.lifecycle = this.stop()
      .then(() => this.start())
      .catch((error: unknown) => void this.reportFailure(error));
    return this.lifecycle;
  }

  stop(): Promise<void> {
    this.lifecycle = this.lifecycle.then(async () => {
      const client = this.client;
      this.client = undefined;
      await client?.dispose().catch((error: unknown) => this.log.warn(messageOf(error)));
    });
    return this.lifecycle;
  }

  preview(params: PreviewParams, token: vscode.CancellationToken): Promise<Preview> {
    return this.execute('bibls.preview', params, token);
  }

  diff(params: PreviewParams, token: vscode.CancellationToken): Promise<Diff> {
    return this.execute('bibls.diff', params, token);
  }

  copyStyle(uri: string): Promise<{ uri: string }> {
    return this.execute('bibls.copyStyle', { uri });
  }

  styles(uri: string): Promise<Styles> {
    return this.execute('bibls.styles', { uri });
  }

  source(uri: string): Promise<{ text: string }> {
    return this.execute('bibls.source', { uri });
  }

  export(uri: string, output: string): Promise<{ problems: string[] }> {
    return this.execute('bibls.export', { uri, output });
  }

  explain(name: string): Promise<{ markdown: string }> {
    return this.execute('bibls.explain', { name });
  }

  private async execute<T>(command: string, argument: object, token?: vscode.CancellationToken): Promise<T> {
    await this.lifecycle;
    if (!this.client?.isRunning()) {
      throw new Error('The server is not running. Run "bibls: Show Log" to see why.');
    }
    return (await this.client.sendRequest(ExecuteCommandRequest.type, { command, arguments: [argument] }, token)) as T;
  }

  private async start(): Promise<void> {
    const command = findBinary(this.context.extensionPath);
    this.log.info(`Starting ${await versionOf(command)} at ${command}`);
    this.client = new LanguageClient('bibls', 'bibls', { command, args: ['serve'] }, this.clientOptions());
    leaveMarkupToOthers(this.client);
    this.client.onDidChangeState(({ newState }) => {
      if (newState !== State.Starting) {
        this.changed.fire();
      }
    });
    await this.client.start();
  }

  private clientOptions(): LanguageClientOptions {
    return {
      documentSelector: [...ownFiles, markupFiles],
      outputChannel: this.log,
      revealOutputChannelOn: RevealOutputChannelOn.Never,
      initializationOptions: () => serverSettings(),
      middleware: {
        ...withoutDuplicates(),
        handleDiagnostics: (uri, diagnostics, next) => next(uri, linkCodes(diagnostics)),
        workspace: { configuration: ({ items }) => items.map(() => serverSettings()) },
        // Null is the protocol's empty answer to every request about a document.
        sendRequest: (type, params, token, next) => (this.markup.withholds(params) ? Promise.resolve(null as never) : next(type, params, token)),
        sendNotification: async (type, next, params) => {
          if (this.markup.admits(typeof type === 'string' ? type : type.method, params)) {
            await next(type, params);
          }
          if (type === DidChangeWatchedFilesNotification.type) {
            this.changed.fire();
          }
        },
      },
    };
  }

  private async attachMarkup(): Promise<void> {
    if (this.client?.isRunning()) {
      await this.markup.attachNew(this.client);
    }
  }

  private async reconfigure(event: vscode.ConfigurationChangeEvent): Promise<void> {
    if (event.affectsConfiguration('bibls.server')) {
      await this.restart();
    } else if (event.affectsConfiguration('bibls') && this.client?.isRunning()) {
      const settings = { bibls: serverSettings() };
      await this.client.sendNotification(DidChangeConfigurationNotification.type, { settings });
      this.changed.fire();
    }
  }

  private async reportFailure(error: unknown): Promise<void> {
    this.log.error(messageOf(error));
    this.changed.fire();
    if (await showError(error, 'Open Settings')) {
      await vscode.commands.executeCommand('workbench.action.openSettings', 'bibls.server.path');
    }
  }
}
