import * as fs from 'node:fs';
import * as path from 'node:path';
import { expect } from '@playwright/test';
import { test } from './workbench';

test.use({ trustEverything: false });

test('only a trusted workspace chooses the binary', async ({ code, codeServer, page }) => {
  const toasts = page.locator('.notifications-toasts');
  const program = path.join(code.folder, 'other-bibls');
  const writeProgram = (script: string) => fs.writeFileSync(program, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  code.configure({ 'bibls.server.path': program });

  await test.step('untrusted, the bundled server runs', async () => {
    await code.start('refs.bib');
    await expect(code.statusBar).toContainText('Restricted Mode');
    await expect(code.statusBar).toContainText('short');
  });

  await test.step('trusted, a missing binary gets a helpful message', async () => {
    await code.command('Workspaces: Manage Workspace Trust');
    await page.getByRole('button', { name: /^Trust\b/ }).first().click();
    await expect(toasts).toContainText(/bibls.server.path is .*no such program/);
  });

  await test.step('so does a program that is not bibls, whose words stay text', async () => {
    await page.getByRole('button', { name: 'Close Modal Editor' }).click();
    writeProgram('echo "wrong [one](command:bibls.showLog)" >&2; exit 1');
    await code.command('bibls: Restart Server');
    await expect(toasts).toContainText('other-bibls does not run as bibls: wrong [one] (command:bibls.showLog)');
  });

  await test.step('a restart runs the chosen binary, and the log says so', async () => {
    writeProgram(`exec "${codeServer.home}"/extensions/bibls*/bin/bibls "$@"`);
    await code.command('bibls: Restart Server');
    await code.command('bibls: Show Log');
    await expect(page.locator('.output-view')).toContainText(/Starting.bibls.*other-bibls/);
  });
});
