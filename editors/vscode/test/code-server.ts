import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { buildSync } from 'esbuild';

const vsix = path.join(__dirname, '..', 'dist', `bibls-${process.platform}-${process.arch}.vsix`);

const userSettings = {
  'workbench.startupEditor': 'none',
  'workbench.tips.enabled': false,
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.layoutControl.enabled': false,
  'chat.disableAIFeatures': true,
  'editor.minimap.enabled': false,
  'editor.stickyScroll.enabled': false,
  'files.autoSave': 'off',
  'files.hotExit': 'off',
  'git.enabled': false,
  'security.workspace.trust.startupPrompt': 'never',
};

export interface Profile {
  trustEverything: boolean;
  /** Adds the extension in test/workshop. */
  withWorkshop: boolean;
}

export interface CodeServer {
  url: string;
  stop(): Promise<void>;
}

/** Installs the packaged extension into a fresh VS Code under `home`, and serves it on loopback. */
export async function startCodeServer(home: string, { trustEverything, withWorkshop }: Profile): Promise<CodeServer> {
  const installed = process.env.CODE_SERVER;
  if (!installed || !fs.existsSync(vsix)) {
    throw new Error('Run "npm run package", then "npm test".');
  }
  fs.mkdirSync(path.join(home, 'User'), { recursive: true });
  fs.writeFileSync(path.join(home, 'User', 'settings.json'), JSON.stringify(userSettings));

  const node = path.join(installed, 'node', 'bin', 'node');
  const common = [
    path.join(installed, 'package', 'out', 'node', 'entry.js'),
    `--config=${path.join(home, 'config.yaml')}`,
    `--user-data-dir=${home}`,
    `--extensions-dir=${path.join(home, 'extensions')}`,
  ];
  const env = { ...process.env, EXTENSIONS_GALLERY: '{}', XDG_DATA_HOME: home, PATH: pathWithoutServer() };
  if (withWorkshop) {
    // The first installation lists the folders that it finds, so this one has to be there before.
    buildWorkshop(path.join(home, 'extensions', 'james-yu.latex-workshop-0.0.0'));
  }
  execFileSync(node, [...common, `--install-extension=${vsix}`], { env });

  const flags = ['--bind-addr=127.0.0.1:0', '--auth=none', '--disable-telemetry', '--disable-update-check'];
  flags.push('--disable-proxy', ...(trustEverything ? ['--disable-workspace-trust'] : []));
  const child = spawn(node, [...common, ...flags], { env, detached: true, stdio: ['ignore', 'pipe', 'ignore'] });
  const exited = once(child, 'exit');
  const url = await new Promise<string>((resolve, reject) => {
    let output = '';
    child.stdout.on('data', (chunk: Buffer) => {
      output += chunk.toString();
      const found = /listening on (http:\S+)/.exec(output)?.[1];
      if (found) {
        resolve(found);
      }
    });
    void exited.then(() => reject(new Error(`code-server ended:\n${output}`)));
  });
  return {
    url,
    async stop() {
      process.kill(-Number(child.pid), 'SIGKILL');
      await exited;
    },
  };
}

function buildWorkshop(folder: string): void {
  const source = path.join(__dirname, 'workshop');
  fs.cpSync(path.join(source, 'package.json'), path.join(folder, 'package.json'));
  buildSync({ entryPoints: [path.join(source, 'extension.ts')], outdir: folder, format: 'cjs' });
}

/** A bibls on PATH would take the place of the one under test. */
function pathWithoutServer(): string {
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  return folders.filter((folder) => !fs.existsSync(path.join(folder, 'bibls'))).join(path.delimiter);
}
