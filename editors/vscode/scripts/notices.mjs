// Gathers the licences of the libraries that ship. Run as a program, it prints those of the server.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';

const repository = path.join(import.meta.dirname, '..', '..', '..');

function notice(name, folder) {
  const files = fs.readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
  if (files.length === 0) {
    throw new Error(`${name} has no licence file in ${folder}.`);
  }
  const texts = files.map((file) => fs.readFileSync(path.join(folder, file), 'utf8'));
  return `==== ${name}\n\n${texts.join('')}\n`;
}

/** Returns the licence of each module that is linked into the server, for the GOOS and GOARCH of an environment. */
export function serverNotices(env) {
  const format = '{{with .Module}}{{if not .Main}}{{.Path}}\t{{.Dir}}{{end}}{{end}}';
  const listed = execFileSync('go', ['list', '-deps', '-f', format, './cmd/bibls'], { cwd: repository, env, encoding: 'utf8' });
  const modules = [...new Set(listed.split('\n').filter(Boolean))].sort();
  return modules.map((line) => notice(...line.split('\t'))).join('');
}

/** Returns the licence of each npm package that some of a bundle's input files belong to. */
export function bundleNotices(inputs) {
  const folders = inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []);
  return [...new Set(folders)]
    .sort()
    .map((folder) => notice(folder.replace(/^.*node_modules\//, ''), folder))
    .join('');
}

if (fs.realpathSync(process.argv[1]) === import.meta.filename) {
  process.stdout.write(serverNotices(process.env));
}
