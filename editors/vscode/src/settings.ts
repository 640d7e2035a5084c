import * as vscode from 'vscode';

/**
 * Returns the server's settings as far as the user has set them. Defaults are
 * left out, so that they do not override bibls.toml.
 */
export function serverSettings(): Record<string, unknown> {
  return explicit(vscode.workspace.getConfiguration('bibls'), '') ?? {};
}

function explicit(config: vscode.WorkspaceConfiguration, prefix: string): Record<string, unknown> | undefined {
  const section = prefix ? config.get<object>(prefix, {}) : config;
  const settings: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(section) as [string, unknown][]) {
    const key = prefix ? `${prefix}.${name}` : name;
    if (typeof value === 'function') {
      continue;
    }
    const isTable = typeof value === 'object' && value !== null && !Array.isArray(value);
    const set = isTable ? explicit(config, key) : userValue(config, key);
    if (set !== undefined && set !== '') {
      settings[name] = set;
    }
  }
  return Object.keys(settings).length > 0 ? settings : undefined;
}

function userValue(config: vscode.WorkspaceConfiguration, key: string): unknown {
  const values = config.inspect(key);
  return values?.workspaceValue ?? values?.globalValue;
}
