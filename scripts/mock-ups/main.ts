// Draws the real Discord and Slack payload of every command at phone width, and fails if a default card is too tall.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { photograph } from './browser.ts';
import { type Answered, answerAll, openScratchApp } from './calls.ts';
import { discordHtml } from './discord.ts';
import { type Phone, SCREEN, sheet } from './sheet.ts';
import { slackHtml } from './slack.ts';
import { playWeek } from './week.ts';

const DRAW = { discord: discordHtml, slack: slackHtml };
const NAMES = { discord: 'Discord', slack: 'Slack' };

/** The pictures of the guide, which `--docs` writes. */
const PICTURES: Readonly<Record<string, [Phone['platform'], string][]>> = {
  'guide-cards': [
    ['discord', '/score AAPL'],
    ['discord', '/market'],
    ['slack', '/discover stock pe<20 yield>3% sort=yield'],
  ],
  'guide-portfolio': [
    ['discord', '/portfolio show'],
    ['discord', '/portfolio improve'],
    ['slack', '/portfolio plan 5000'],
  ],
};

const { values } = parseArgs({
  options: { out: { type: 'string', default: 'mock-ups' }, docs: { type: 'boolean' } },
});
const folder = resolve(values.out);
mkdirSync(folder, { recursive: true });

function draw(name: string, phones: Phone[], screenHeight?: number, into: string = folder): number[] {
  const { html, width, height } = sheet(phones, screenHeight);
  const page = join(folder, `${name}.html`);
  writeFileSync(page, html);
  return photograph(page, join(into, `${name}.png`), width, height);
}

async function phoneOf(platform: Phone['platform'], theme: Phone['theme'], answer: Answered): Promise<Phone> {
  return { platform, theme, caption: answer.said, html: await DRAW[platform](answer) };
}

/** The first drawing measures the messages, and the second ends below the tallest. */
async function drawPicture(name: string, shown: [Phone['platform'], Answered][]): Promise<void> {
  const phones = await Promise.all(
    shown.map(async ([platform, answer]) => ({
      ...(await phoneOf(platform, platform === 'discord' ? 'dark' : 'light', answer)),
      caption: `${answer.said} (mock-up of ${NAMES[platform]})`,
    })),
  );
  draw(name, phones, Math.max(...draw(name, phones)), values.docs ? resolve('docs') : folder);
}

const app = await openScratchApp();
const answered = { discord: await answerAll(app, 'discord'), slack: await answerAll(app, 'slack') };
await app.close();
for (const platform of ['discord', 'slack'] as const) {
  const answers = answered[platform];
  for (const theme of ['dark', 'light'] as const) {
    const heights = draw(
      `${platform}-${theme}`,
      await Promise.all(answers.map((each) => phoneOf(platform, theme, each))),
    );
    for (const [i, { said, isDefault }] of answers.entries()) {
      const height = heights[i] as number;
      const tooTall = isDefault && height > SCREEN.height;
      if (tooTall) process.exitCode = 1;
      const note = tooTall ? ` OVER ${SCREEN.height}` : isDefault ? '' : ' (may scroll)';
      console.log(`${platform}-${theme} ${String(height).padStart(5)}  ${said}${note}`);
    }
  }
}
for (const [name, calls] of Object.entries(PICTURES))
  await drawPicture(
    name,
    calls.map(([platform, call]) => [platform, answered[platform].find(({ said }) => said === call) as Answered]),
  );
await drawPicture(
  'week',
  (await playWeek()).map((post) => ['discord', post]),
);
console.log(`The pictures are in ${folder}.`);
