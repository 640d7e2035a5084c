import * as fs from 'node:fs';
import * as path from 'node:path';
import { expect } from '@playwright/test';
import { test } from './workbench';

test('the extension holds the licences of its libraries', ({ codeServer }) => {
  const extensions = path.join(codeServer.home, 'extensions');
  const installed = fs.readdirSync(extensions).find((name) => name.startsWith('bibls.')) ?? '';
  const notices = fs.readFileSync(path.join(extensions, installed, 'NOTICES'), 'utf8');
  expect(notices).toMatch(/==== vscode-languageclient\n\n[^=]*Microsoft/);
  expect(notices).toMatch(/==== github.com\/spf13\/cobra\n\n[^=]*Apache License/);
});
