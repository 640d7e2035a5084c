import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import * as vscode from 'vscode';

const fileName = process.platform === 'win32' ? 'bibls.exe' : 'bibls';

/**
 * Returns the server to run: the one in the settings, else the one on PATH,
 * else the one inside the extension. Throws an error that says what to do.
 */
export function findBinary(extensionPath: string): string {
  // The manifest restricts this setting, so an untrusted workspace's value never arrives here.
  const chosen = vscode.workspace.getConfiguration('bibls').get('server.path', '').trim();
  if (chosen) {
    const found = candidates(chosen).find(isExecutable);
    if (!found) {
      throw new Error(`The setting bibls.server.path is "${chosen}", but there is no such program.`);
    }
    return found;
  }
  const found = [...onPath(fileName), path.join(extensionPath, 'bin', fileName)].find(isExecutable);
  if (!found) {
    throw new Error(
      'The bibls server is neither on PATH nor inside this extension. Install the .vsix for ' +
        `${process.platform}-${process.arch}, or run "go install ./cmd/bibls" in a clone and set bibls.server.path.`,
    );
  }
  return found;
}

/** Asks a binary for its version. One that cannot say would fail as a server, over and over and less clearly. */
export function versionOf(binary: string): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = execFile(binary, ['version'], { timeout: 30_000, cwd: os.tmpdir() }, (error, stdout, stderr) => {
      if (!error && stdout.startsWith('bibls ')) {
        resolve(stdout.trim());
      } else {
        const said = (stderr || stdout).trim().split('\n', 1).join('');
        reject(new Error(`${binary} does not run as bibls${said ? `: ${said}` : '.'}`));
      }
    });
    child.stdin?.end();
  });
}

function candidates(chosen: string): string[] {
  const file = chosen.replace(/^~(?=[/\\])/, () => os.homedir());
  if (path.isAbsolute(file)) {
    return [file];
  }
  if (path.basename(file) === file) {
    return onPath(file);
  }
  const folders = vscode.workspace.isTrusted ? (vscode.workspace.workspaceFolders ?? []) : [];
  return folders.map((folder) => path.join(folder.uri.fsPath, file));
}

/** Relative folders on PATH are left out, since they could lead into the workspace. */
function onPath(name: string): string[] {
  return (process.env.PATH ?? '')
    .split(path.delimiter)
    .filter((folder) => path.isAbsolute(folder))
    .map((folder) => path.join(folder, name));
}

function isExecutable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}
