import * as vscode from 'vscode';
import { debug, registerDebugger } from './debug';
import { type CommandArgument, subjectOf } from './documents';
import { registerEmbeddedFiles } from './embedded';
import { openExample } from './example';
import { registerExplanations, showExplanation } from './explanations';
import { exportCited } from './export';
import { registerKeyProposals } from './keys';
import { PreviewPanel } from './preview/panel';
import { Server } from './server';
import { StyleStatus } from './status';
import { selectStyle } from './styles';
import { chooseProvider, registerChoice } from './workshop/choice';

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = new Server(context);
  running = server;
  const { registerCommand } = vscode.commands;
  context.subscriptions.push(
    new StyleStatus(server),
    registerEmbeddedFiles(server),
    registerExplanations(server),
    registerKeyProposals(),
    registerChoice(context),
    registerDebugger(server, context.extensionPath),
    registerCommand('bibls.showPreview', (argument: CommandArgument) =>
      PreviewPanel.show(server, context.extensionUri, subjectOf(argument)),
    ),
    registerCommand('bibls.debug', (argument: CommandArgument) => debug(server, argument)),
    registerCommand('bibls.selectStyle', () => selectStyle(server)),
    registerCommand('bibls.exportCited', (argument: CommandArgument) => exportCited(server, argument)),
    registerCommand('bibls.showExplanation', (name?: string) => showExplanation(server, name)),
    registerCommand('bibls.openExample', (name?: string) => openExample(context, name)),
    registerCommand('bibls.chooseProvider', () => chooseProvider(context.extension.id)),
    registerCommand('bibls.restart', () => server.restart()),
    registerCommand('bibls.showLog', () => server.log.show()),
  );
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
