import type { App } from '../../app.ts';
import type { Config } from '../../config.ts';
import { readinessOf } from '../../features/alerts/readiness.ts';
import type { Diagnostic } from '../../lib/diagnostic.ts';
import { UserError } from '../../lib/errors.ts';
import { scrub } from '../../runtime/log.ts';
import { renderDiagnostic, screenOf } from '../terminal/render.ts';
import { checkDatabase, checkJobs, checkKey } from './doctor-storage.ts';
import type { Program, Run } from './program.ts';

const failure = (error: unknown): Diagnostic => ({
  status: 'fail',
  text: error instanceof Error ? error.message : String(error),
});

async function checkAlerts({ services }: App): Promise<Diagnostic[]> {
  const { canFire, text } = await readinessOf(services);
  return [{ status: canFire === 'yes' ? 'ok' : 'warn', text }];
}

async function checkApi(config: Config): Promise<Diagnostic[]> {
  if (!config.DISCOVERY_API_PORT) return [];
  (await import('../rest/tokens.ts')).signingKey(config);
  return [{ status: 'ok', text: `REST: its secret is strong, and its port is ${config.DISCOVERY_API_PORT}.` }];
}

async function checkModel(config: Config): Promise<Diagnostic[]> {
  if (!config.hasModel)
    return [
      {
        status: 'warn',
        text: 'Model: none, so cards have no analysis and /ask reads only plain questions.',
        fix: 'Set OPENAI_API_KEY or OPENAI_BASE_URL.',
      },
    ];
  return [await (await import('../../agent/probe.ts')).probeModel(config)];
}

async function examine(call: Run): Promise<Diagnostic[]> {
  const app = await call.app();
  const { config, market } = app.services;
  const adapters = await app.adapters();
  const checks = [
    checkDatabase(app.services),
    checkKey(app.services),
    checkJobs(app.services),
    checkApi(config),
    ...market.providers.map((provider) => provider.check(call.words.includes('--lists'))),
    checkAlerts(app),
    checkModel(config),
    ...adapters.map((adapter) => adapter.check()),
  ];
  const diagnostics = (
    await Promise.all(checks.map((check) => check.catch((error: unknown) => [failure(error)])))
  ).flat();
  const idle: Diagnostic = {
    status: 'warn',
    text: 'Chat: no platform is set up, so aplus opens the terminal chat.',
    fix: 'Set DISCORD_TOKEN, or SLACK_BOT_TOKEN and SLACK_APP_TOKEN.',
  };
  return [
    { status: 'ok', text: 'Settings: all are valid.' },
    ...diagnostics.map((each) => ({ ...each, text: scrub(each.text, config.secrets) })),
    ...(config.serves ? [] : [idle]),
  ];
}

export const run: Program = async (call) => {
  if (call.words.some((word) => word !== '--lists')) throw new UserError('Usage: aplus doctor [--lists]');
  const diagnostics = await examine(call).catch((error: unknown) => [failure(error)]);
  const lines = diagnostics.map((each) => renderDiagnostic(each, screenOf(call.stdout)));
  call.stdout.write(call.json ? `${JSON.stringify(diagnostics, null, 2)}\n` : lines.join(''));
  return diagnostics.some(({ status }) => status === 'fail') ? 1 : 0;
};
