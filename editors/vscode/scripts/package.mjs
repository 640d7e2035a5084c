// Builds .vsix files with the server inside.
//
//   npm run package -- [--target PLATFORM|all]... [--out FOLDER] [--ldflags FLAGS] [--base-url URL] [--dev]
//
// --base-url is where the repository's files are published, for the README's pictures.
// --dev builds the server as a plain `go build` does, which reuses that build's cache.
import { execFileSync } from 'node:child_process';
import console from 'node:console';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import { parseArgs } from 'node:util';
import { createVSIX } from '@vscode/vsce';
import { build } from 'esbuild';
import { bundleNotices, serverNotices } from './notices.mjs';

const extension = path.dirname(import.meta.dirname);
const repository = path.join(extension, '..', '..');

/** VS Code's platforms, with their GOOS and GOARCH. */
const platforms = {
  'linux-x64': ['linux', 'amd64'],
  'linux-arm64': ['linux', 'arm64'],
  'darwin-x64': ['darwin', 'amd64'],
  'darwin-arm64': ['darwin', 'arm64'],
  'win32-x64': ['windows', 'amd64'],
  'win32-arm64': ['windows', 'arm64'],
};

/** VS Code and the marketplaces take a README's pictures from the web only, so without an address they are left out. */
function readme(baseUrl) {
  const text = fs.readFileSync(path.join(extension, 'README.md'), 'utf8');
  const published = (_, caption, name) => `![${caption}](${baseUrl.replace(/\/$/, '')}/${name})\n\n`;
  return text.replace(/^!\[(.*)\]\(\.\.\/\.\.\/(.*)\)\n\n/gm, baseUrl ? published : '');
}

/** Copies the manual's pictures that the walkthrough shows, and the example that it opens. */
function stageWalkthrough(folder) {
  const manifest = JSON.parse(fs.readFileSync(path.join(extension, 'package.json'), 'utf8'));
  for (const { media } of manifest.contributes.walkthroughs[0].steps) {
    fs.cpSync(path.join(repository, 'docs', 'images', path.basename(media.image)), path.join(folder, media.image));
  }
  fs.cpSync(path.join(extension, '..', 'testdata', 'paper'), path.join(folder, 'example'), { recursive: true });
}

/** Fills a folder with everything that ships, but for the server. Returns the licences of the bundled libraries. */
async function stage(folder, baseUrl) {
  const bundle = (entry, name, options) =>
    build({
      entryPoints: [path.join(extension, 'src', entry)],
      outfile: path.join(folder, 'dist', name),
      bundle: true,
      minify: true,
      target: 'es2022',
      ...options,
    });
  const { metafile } = await bundle('extension.ts', 'extension.js', { platform: 'node', external: ['vscode'], metafile: true });
  await bundle('webview/main.ts', 'preview.js');
  await bundle('webview/style.css', 'preview.css');
  for (const name of ['package.json', 'media/icon.png', 'syntaxes']) {
    fs.cpSync(path.join(extension, name), path.join(folder, name), { recursive: true });
  }
  fs.writeFileSync(path.join(folder, 'README.md'), readme(baseUrl));
  stageWalkthrough(folder);
  fs.copyFileSync(path.join(repository, 'LICENSE'), path.join(folder, 'LICENSE'));
  fs.writeFileSync(path.join(folder, '.vscodeignore'), '');
  return bundleNotices(Object.keys(metafile.inputs));
}

/** Builds the server into a folder, and returns the licences of its libraries. */
function buildServer(folder, target, { ldflags, dev }) {
  const [GOOS, GOARCH] = platforms[target];
  const env = { ...process.env, GOOS, GOARCH, ...(dev ? {} : { CGO_ENABLED: '0' }) };
  const bin = path.join(folder, 'bin');
  fs.rmSync(bin, { recursive: true, force: true });
  execFileSync('go', ['build', `-trimpath=${!dev}`, `-ldflags=${ldflags}`, '-o', bin + path.sep, './cmd/bibls'], {
    cwd: repository,
    env,
    stdio: 'inherit',
  });
  return serverNotices(env);
}

const { values: flags } = parseArgs({
  options: {
    target: { type: 'string', multiple: true, default: [`${process.platform}-${process.arch}`] },
    out: { type: 'string', default: path.join(extension, 'dist') },
    ldflags: { type: 'string', default: '-s -w' },
    'base-url': { type: 'string' },
    dev: { type: 'boolean', default: false },
  },
});
const targets = flags.target.includes('all') ? Object.keys(platforms) : flags.target;
const unknown = targets.find((target) => !Object.hasOwn(platforms, target));
if (unknown) {
  console.error(`Unknown platform ${unknown}. Choose all, ${Object.keys(platforms).join(', ')}.`);
  process.exit(2);
}

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'bibls-vsix-'));
try {
  const ofBundle = await stage(folder, flags['base-url']);
  fs.mkdirSync(flags.out, { recursive: true });
  for (const target of targets) {
    const ofServer = buildServer(folder, target, flags);
    fs.writeFileSync(path.join(folder, 'NOTICES'), ofServer + ofBundle);
    const packagePath = path.resolve(flags.out, `bibls-${target}.vsix`);
    const options = { dependencies: false, allowMissingRepository: true, rewriteRelativeLinks: false };
    await createVSIX({ cwd: folder, target, packagePath, ...options });
  }
} finally {
  fs.rmSync(folder, { recursive: true });
}
