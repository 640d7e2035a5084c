// Follows docs/styles/tutorial.md. The tests of cmd/bibls run its commands for the terminal.
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { expect } from '@playwright/test';
import { test } from './workbench';

const tutorial = fs.readFileSync(path.join(__dirname, '..', '..', '..', 'docs', 'styles', 'tutorial.md'), 'utf8');

test('the tutorial', async ({ code, codeServer, page }) => {
  const { keyboard } = page;
  const variables = page.locator('.debug-variables');
  const frame = page.locator('.debug-call-stack .stack-frame').first();

  async function expectPreview(text: string): Promise<void> {
    expect(tutorial).toContain(`\n[1] ${text}\n`);
    await expect(code.preview.locator('.entry .text')).toHaveText(text);
  }

  async function replace(old: string, replacement: string): Promise<void> {
    await code.goTo('mine.bst', old);
    for (let left = old.length; left > 0; left--) {
      await keyboard.press('Delete');
    }
    await keyboard.insertText(replacement);
  }

  async function save(): Promise<void> {
    const before = code.read('mine.bst');
    await keyboard.press('Control+s');
    await expect.poll(() => code.read('mine.bst')).not.toBe(before);
  }

  /** Takes one step, and asserts before which token of the style it ends. */
  async function step(button: string, token: string): Promise<void> {
    const style = code.read('mine.bst');
    const lines = style.slice(0, style.indexOf(token)).split('\n');
    await page.locator('.debug-toolbar').getByRole('button', { name: button }).click();
    await expect(frame).toContainText(`${lines.length}:${(lines.at(-1) ?? '').length + 1}`);
  }

  await test.step('start a style', async () => {
    for (const name of fs.readdirSync(code.folder)) {
      fs.rmSync(path.join(code.folder, name));
    }
    const commands = /```sh\n(.*?)```/s.exec(tutorial)?.[1] ?? '';
    const onPath = `PATH=$(echo "${codeServer.home}"/extensions/bibls*/bin):$PATH`;
    execFileSync('sh', ['-ec', `${onPath}\n${commands}`], { cwd: code.folder });
    // The test inserts text with its closing braces.
    code.configure({ 'editor.autoClosingBrackets': 'never' });
    await code.start('refs.bib');
    await expect(code.statusBar).toContainText('mine');
    await keyboard.press('Control+k');
    await keyboard.press('v');
    await expectPreview('Ina Moss, Teo Brook and Rui Fenn (2022). Slack Water.');
  });

  await test.step('find the code that prints the names', async () => {
    await code.run(/^ and $/).click();
    await expect(code.editor).toHaveAttribute('data-uri', /mine\.bst$/);
    await expect(code.preview.locator('footer')).toContainText('next.name');
    await replace('{ff }{vv~}{ll}{, jj}', '{vv~}{ll}{, f.}{, jj}');
    await expectPreview('Moss, I., Brook, T. and Fenn, R. (2022). Slack Water.');
    await save();
  });

  await test.step('make a mistake', async () => {
    await replace('{ " and " } { ", " }', `{ " and " } 'skip$`);
    await expectPreview('and Fenn, R. (2022). Slack Water.');
    await expect(code.preview.locator('.messages')).toContainText('`*` finds the stack empty in name.list for entry trio');
    await expect(code.editor.locator('.squiggly-warning')).toHaveCount(1);
    await save();
  });

  await test.step('follow it in the debugger', async () => {
    await keyboard.press('F5');
    await expect(variables).toContainText('"Moss, I.Brook, T."');
    await step('Step Back', 'next.name *');
    await expect(variables).toContainText('"Moss, I."');
    await step('Step Into', 'people position "{ff}');
    await keyboard.press('Shift+F5');
    await expect(page.locator('.debug-toolbar')).toBeHidden();
  });

  await test.step('mend it', async () => {
    await replace(`{ " and " } 'skip$`, '{ " and " } { "; " }');
    await expectPreview('Moss, I.; Brook, T. and Fenn, R. (2022). Slack Water.');
  });
});
