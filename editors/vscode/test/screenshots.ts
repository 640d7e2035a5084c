// Takes the pictures under docs/images, and renders the icon: `npm run screenshots`.
// Needs TeX Live's styles, tmux, Neovim and pngquant.
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { expect, type Page } from '@playwright/test';
import { AnsiUp } from 'ansi_up';
import { test, type Workbench } from './workbench';

const repository = path.join(__dirname, '..', '..', '..');

async function shoot(page: Page, name: string): Promise<void> {
  await page.waitForTimeout(1000); // Fades and scroll bars come to rest.
  const input = await page.screenshot();
  const small = execFileSync('pngquant', ['--strip', '--nofs', '256', '-'], { input });
  fs.mkdirSync(path.join(repository, 'docs', 'images'), { recursive: true });
  fs.writeFileSync(path.join(repository, 'docs', 'images', `${name}.png`), small);
}

function useStyle(code: Workbench, style: string): void {
  code.write('paper.tex', code.read('paper.tex').replace('{short}', `{${style}}`));
}

async function start(code: Workbench, file: string, theme: 'Dark' | 'Light'): Promise<void> {
  code.configure({
    'workbench.colorTheme': `${theme} Modern`,
    'workbench.activityBar.location': 'hidden',
    'breadcrumbs.enabled': false,
    'editor.fontSize': 13,
    'editor.occurrencesHighlight': 'off',
    'debug.internalConsoleOptions': 'neverOpen',
  });
  await code.start(file);
  await code.page.keyboard.press('Control+b');
}

async function previewAll(code: Workbench): Promise<void> {
  await code.command('bibls: Open Preview to the Side');
  await code.preview.getByRole('button', { name: 'All', exact: true }).click();
  await expect(code.preview.locator('.entry')).toHaveCount(5);
}

test.use({ viewport: { width: 1200, height: 620 }, deviceScaleFactor: 1.5 });

test('the icon', async ({ page }) => {
  const media = path.join(__dirname, '..', 'media');
  await page.setContent(fs.readFileSync(path.join(media, 'icon.svg'), 'utf8'));
  await page.locator('svg').screenshot({ path: path.join(media, 'icon.png'), omitBackground: true, scale: 'css' });
});

test('a fault', async ({ code, page }) => {
  useStyle(code, 'plain');
  code.write('refs.bib', code.read('refs.bib').replace(/ *journal = \{Publ.*\n/, ''));
  code.write('chapter.tex', 'Typeset as in \\cite{knuth48}.\n');
  code.write('paper.tex', code.read('paper.tex').replace('See', '\\input{chapter}\nSee'));
  await start(code, 'refs.bib', 'Light');
  await page.keyboard.press('Control+Shift+m');
  await expect(page.locator('.markers-panel')).toContainText('knuth48');
  await code.goTo('refs.bib', 'rdos59');
  await code.showCodeAction('Insert journal');
  await shoot(page, 'vscode-fix');
});

test('a stop of LaTeX', async ({ code, page }) => {
  useStyle(code, 'plain');
  const pasted = String.raw`@article{velra31,
  author  = {Odo Velra},
  title   = {Uptake of β-carotene in <i>Sphagnum</i>},
  journal = {\apj},
  year    = 2031,
}

`;
  code.write('refs.bib', pasted + code.read('refs.bib'));
  code.write('paper.tex', code.read('paper.tex').replace('See', '\\cite{velra31} See'));
  await start(code, 'refs.bib', 'Dark');
  await code.command('bibls: Open Preview to the Side');
  await code.preview.getByRole('button', { name: 'Cited', exact: true }).click();
  await expect(code.preview.locator('.fault')).toHaveCount(2);
  await page.keyboard.press('Control+Shift+m');
  await expect(page.locator('.markers-panel')).toContainText('apj');
  await code.goTo('refs.bib', 'apj');
  await code.showCodeAction('Clean up this entry');
  await shoot(page, 'vscode-stop');
});

test('a citation', async ({ code, page }) => {
  useStyle(code, 'plainnat');
  code.write('paper.tex', code.read('paper.tex').replace('\\begin', '\\usepackage[round]{natbib}\n\\begin'));
  await start(code, 'paper.tex', 'Dark');
  await code.command('bibls: Open Preview to the Side');
  await expect(code.preview.locator('.entry')).toHaveCount(2);
  await code.goTo('paper.tex', '\\bibliographystyle');
  await page.keyboard.type('\n');
  await page.keyboard.press('ArrowUp');
  await page.keyboard.type('\\citet{');
  await expect(page.locator('.suggest-widget.visible')).toContainText('Random Graphs');
  await page.mouse.move(0, 0);
  await shoot(page, 'vscode-cite');
});

test('click to source', async ({ code, page }) => {
  useStyle(code, 'plain');
  await start(code, 'refs.bib', 'Dark');
  await previewAll(code);
  await code.run(/^, $/).click();
  await expect(code.editor).toHaveAttribute('data-uri', /plain\.bst$/);
  await shoot(page, 'vscode-preview');
});

test('two styles', async ({ code, page }) => {
  useStyle(code, 'IEEEtran');
  await start(code, 'refs.bib', 'Light');
  await previewAll(code);
  await code.preview.getByRole('button', { name: 'Compare…' }).click();
  await code.pick('ACM-Reference-Format');
  await expect(code.preview.locator('.entry')).toHaveCount(10);
  await code.goTo('refs.bib', 'Random');
  await code.command('Decrease Editor Width');
  await page.mouse.move(0, 0);
  await shoot(page, 'vscode-compare');
});

test('the debugger', async ({ code, page }) => {
  code.write('short.bst', code.read('short.bst').replace('title or.blank *', 'title *'));
  await start(code, 'short.bst', 'Dark');
  await expect(code.editor.locator('.squiggly-warning')).toHaveCount(1);
  await code.goTo('short.bst', 'title *');
  await code.codeAction('Debug');
  await expect(page.locator('.debug-variables')).toContainText('missing');
  await page.getByRole('button', { name: 'Watch Section' }).click();
  // Drag the side bar wider.
  await page.mouse.move(302, 300);
  await page.mouse.down();
  await page.mouse.move(420, 300);
  await page.mouse.up();
  await page.mouse.move(0, 0);
  await shoot(page, 'vscode-debug');
});

test('Neovim', async ({ code, page }) => {
  useStyle(code, 'alpha');
  code.write('refs.bib', code.read('refs.bib').replace('  year    = 1959,\n', ''));
  const binary = path.join(code.folder, '..', 'bibls');
  execFileSync('go', ['build', '-o', binary, './cmd/bibls'], { cwd: repository });
  const socket = path.join(code.folder, '..', 'tmux');
  const tmux = (...args: string[]) =>
    execFileSync('tmux', ['-u', '-f', '/dev/null', '-S', socket, ...args], { cwd: code.folder, encoding: 'utf8' });
  const screen = () => tmux('capture-pane', '-p', '-e', '-N');
  const setup = [
    `vim.opt.rtp:append([[${path.join(repository, 'editors', 'nvim')}]])`,
    `require('bibls').setup({ binary = [[${binary}]] })`,
    'vim.o.termguicolors = true',
    'vim.diagnostic.config({ virtual_text = true })',
  ];
  tmux('new', '-d', '-x', '132', '-y', '28', 'nvim', '--clean', '-n', '-c', `lua ${setup.join(' ')}`, 'refs.bib');
  try {
    await expect.poll(screen).toContain('■');
    tmux('send-keys', ':BiblsPreview', 'Enter', 'C-w', 'l', 'aa');
    await expect.poll(screen).toContain('Shannon.');
    tmux('send-keys', '/147', 'Enter', ':nohlsearch', 'Enter', 'h');
    await expect.poll(screen).toContain('alpha.bst:');
    const look = 'margin:0;background:#14161b;color:#e0e2ea;font:15px/20px DejaVu Sans Mono;width:max-content';
    await page.setContent(`<body style="margin:0"><pre style="${look}">${new AnsiUp().ansi_to_html(screen())}</pre>`);
    await page.setViewportSize({ width: 1192, height: 560 });
    await shoot(page, 'neovim-preview');
  } finally {
    tmux('kill-server');
  }
});
