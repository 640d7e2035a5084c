import * as path from 'node:path';
import * as vscode from 'vscode';
import { findBinary } from './binary';
import { kindOf, type CommandArgument, subjectOf } from './documents';
import type { Subject } from './protocol';
import type { Server } from './server';
import { serverSettings } from './settings';

/** Connects the debug type `bibls` to `bibls dap`, and makes F5 work with no launch.json. */
export function registerDebugger(server: Server, extensionPath: string): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.debug.registerDebugAdapterDescriptorFactory('bibls', {
      createDebugAdapterDescriptor: () => new vscode.DebugAdapterExecutable(findBinary(extensionPath), ['dap']),
    }),
    // VS Code shows the stack by itself only at a breakpoint, and a run also stops at an error.
    vscode.debug.onDidStartDebugSession(async ({ type }) => {
      if (type === 'bibls') {
        await vscode.commands.executeCommand('workbench.debug.action.focusVariablesView');
      }
    }),
    vscode.debug.registerDebugConfigurationProvider('bibls', {
      resolveDebugConfiguration: async (folder, given) => ({
        cwd: folder?.uri.fsPath,
        ...(given.request ? given : await configurationFor(server, subjectOf(undefined))),
      }),
    }),
  );
}

/** Debugs the style of a file, on a witness if the argument carries one. */
export async function debug(server: Server, argument: CommandArgument): Promise<void> {
  const subject = subjectOf(argument);
  const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.parse(subject.uri));
  const configuration = await configurationFor(server, subject);
  await vscode.debug.startDebugging(folder, configuration);
}

async function configurationFor(server: Server, subject: Subject): Promise<vscode.DebugConfiguration> {
  const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(subject.uri));
  // The adapter is a process of its own, which reads the disk.
  if (document.isUntitled || (document.isDirty && !(await document.save()))) {
    throw new Error('Save the file before debugging it.');
  }
  const file = document.uri.fsPath;
  const kind = kindOf(document);
  const style = kind === 'style' ? file : await styleOf(server, subject.uri);
  const databases = serverSettings().databases ?? (kind === 'database' ? [file] : undefined);
  return {
    type: 'bibls',
    request: 'launch',
    name: path.basename(style),
    cwd: vscode.workspace.getWorkspaceFolder(document.uri)?.uri.fsPath ?? path.dirname(file),
    style,
    keys: subject.keys,
    ...(subject.database ? { database: subject.database } : { databases }),
  };
}

async function styleOf(server: Server, uri: string): Promise<string> {
  const { current, styles } = await server.styles(uri);
  const found = styles.find((style) => style.name === current)?.uri;
  return found?.startsWith('file:') ? vscode.Uri.parse(found).fsPath : current;
}
